"""An area in the kernel's terms: fastest paths, capacity vectors and the objective."""

from collections.abc import Mapping
from copy import copy
from datetime import date
from zoneinfo import ZoneInfo

from konsai import _kernel as kernel
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.vehicle import Vehicle
from konsai.problem.closures import Detours, closures_on
from konsai.problem.duty import Duty
from konsai.problem.scarcity import scarcities

_ANY_DATE = date(2030, 1, 1)
# The fleet search drives this much further to make a missed limit less likely by one in a thousand.
_METRES_PER_RISK = 30


class Network:
    """Finding all fastest paths takes seconds for the largest areas, so keep one for each area."""

    def __init__(self, area: Area) -> None:
        self.area = area
        self.index = area.stop_index
        self.roads = _roads(area)
        self.objective = _objective(area)
        names = {name for vehicle in area.vehicles for name in vehicle.capacity}
        self._kinds = {name: i for i, name in enumerate(sorted(names))}
        self._scarcities = scarcities(area.vehicles)
        self._check_breaks()
        self._closed: frozenset[str] = frozenset()
        self._open_roads, self._detours = self.roads, Detours(area, _roads)

    def on(self, day: date) -> "Network":
        """The same area, with the detours round the roads that are closed on that date."""
        closed = frozenset(closure.id for closure in closures_on(self.area, day))
        if closed == self._closed:
            return self
        network = copy(self)
        network._closed = closed
        network.roads = self._detours.roads(closed) if closed else self._open_roads
        return network

    def path(self, origin: str, destination: str) -> tuple[int, int] | None:
        """Seconds and metres of the fastest path, if both stops exist and there is one."""
        if origin not in self.index or destination not in self.index:
            return None
        return self.roads.path(self.index[origin], self.index[destination])

    def seconds(self, origin: str, destination: str) -> int:
        return (self.path(origin, destination) or (0, 0))[0]

    def stated_seconds(self, origin: str, destination: str) -> int:
        """The drive without the area's `travel_factor` and its slow stops."""
        if not (seconds := self.seconds(origin, destination)):
            return 0
        leaves, reaches = (self.area.stops[self.index[stop]] for stop in (origin, destination))
        return int((seconds - leaves.exit_s - reaches.approach_s) / self.area.travel_factor + 1e-6)

    def is_detour(self, origin: str, destination: str) -> bool:
        """Whether a road closure has changed the way."""
        ends = self.index[origin], self.index[destination]
        return self.roads.path(*ends) != self._open_roads.path(*ends)

    def metres(self, origin: str, destination: str) -> int:
        return (self.path(origin, destination) or (0, 0))[1]

    def mean_drive_to(self, stop: str) -> int:
        """In seconds, from the other stops. 0 if an edit has removed it."""
        return self.roads.mean_drive_to(self.index[stop]) if stop in self.index else 0

    def vector(self, amounts: Mapping[str, int]) -> list[int]:
        """A load or a capacity. The last entry gathers the kinds that no vehicle carries."""
        vector = [0] * (len(self._kinds) + 1)
        for name, amount in amounts.items():
            vector[self._kinds.get(name, -1)] += amount
        return vector

    def duty(self, vehicle: Vehicle, day: date, zone: ZoneInfo | None = None) -> Duty:
        capacity = self.vector(vehicle.capacity)
        scarcity = self._scarcities.get(vehicle.id, 0)
        return Duty(self.area, self.roads, vehicle, capacity, day, zone or self.area.zone, scarcity)

    def _check_breaks(self) -> None:
        for i, vehicle in enumerate(self.area.vehicles):
            if not self.duty(vehicle, _ANY_DATE, ZoneInfo("UTC")).idle_tour.possible:
                message = (
                    "the vehicle cannot take these breaks within its shift, given the roads "
                    f"and a step of {self.area.step_s} s"
                )
                raise InputError(Problem(message, f"vehicles[{i}].breaks"))


def _roads(area: Area) -> kernel.Roads:
    stated = stated_roads(area)
    exits, approaches = [s.exit_s for s in area.stops], [s.approach_s for s in area.stops]
    if area.travel_factor == 1 and not any(exits) and not any(approaches):
        return stated
    return stated.slowed(area.travel_factor, exits, approaches)


def stated_roads(area: Area) -> kernel.Roads:
    """By `travel` alone: no setting of the area stretches them, and no road is closed."""
    travel, index = area.travel, area.stop_index
    if travel.duration_s is not None and travel.distance_m is not None:
        return kernel.Roads.from_matrices(travel.duration_s, travel.distance_m)
    links = []
    for link in travel.links or ():
        a, b = index[link.origin], index[link.destination]
        for ends in [(a, b)] if link.oneway else [(a, b), (b, a)]:
            links.append((*ends, link.duration_s, link.distance_m))
    return kernel.Roads.from_links(len(index), links)


def _objective(area: Area) -> kernel.Objective:
    manners, per_risk = area.policy == "so", _METRES_PER_RISK if area.travel_spread else 0
    if area.objective == "total_cost":
        per_metre = round(area.tariff.cost_per_km / 1000 * kernel.COST_SCALE)
        return kernel.Objective(per_metre, own_costs=True, manners=manners, per_risk=per_risk)
    return kernel.Objective(
        riders=area.objective == "total_distance", manners=manners, per_risk=per_risk
    )
