"""A date's result at one moment, and the part of each route that has been driven by then."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from konsai.figures.trip import Trip
from konsai.model.result import Decision, LegState, Result, Route, Visit
from konsai.model.tariff import Tariff
from konsai.model.vehicle import Vehicle
from konsai.problem.network import Network

_STILL_TO_COME = {"pickup": ("planned",), "dropoff": ("planned", "aboard")}


class Drive(NamedTuple):
    """The way to a visit or, where `visit` is None, home."""

    visit: Visit | None
    metres: int
    loaded: bool


@dataclass
class DaySoFar:
    """`now` is in epoch seconds. `contacts` are by request, and only tell callers apart."""

    tariff: Tariff
    requests: Mapping[str, Trip]
    result: Result
    now: int
    contacts: Mapping[str, str] = field(default_factory=dict)
    fares_pending: bool = False

    @cached_property
    def decisions(self) -> dict[str, Decision]:
        return {decision.request: decision for decision in self.result.decisions}

    @property
    def has_begun(self) -> bool:
        return any(map(self.visits_made, self.result.routes))

    def state_at(self, visit: Visit) -> LegState | None:
        """The state of the leg that a visit belongs to, unless a change has taken it away."""
        decision = self.decisions.get(visit.request or "")
        if decision is None or decision.legs is None or visit.leg is None:
            return None
        return decision.legs[visit.leg].state if visit.leg < len(decision.legs) else None

    def visits_made(self, route: Route) -> list[Visit]:
        """Up to the last that has been made. Once no request is left, the rest counts too."""
        made = len(route.visits)
        while made and not self._is_made(route.visits[made - 1]):
            made -= 1
        if made and all(visit.request is None for visit in route.visits[made:]):
            return route.visits
        return route.visits[:made]

    def drives(self, route: Route, network: Network) -> Iterator[Drive]:
        """Those of a whole route add up to its distance."""
        visits, vehicle = self.visits_made(route), vehicle_of(network, route)
        here, driven, aboard = vehicle.start if vehicle else "", 0, set[str | None]()
        for visit in visits:
            metres = network.metres(here, visit.stop)
            yield Drive(visit, metres, loaded=bool(aboard))
            here, driven = visit.stop if visit.stop in network.index else here, driven + metres
            if visit.action in ("pickup", "dropoff"):
                (aboard.add if visit.action == "pickup" else aboard.discard)(visit.request)
        if visits and len(visits) == len(route.visits):
            yield Drive(None, route.distance_m - driven, loaded=False)

    def _is_made(self, visit: Visit) -> bool:
        state = self.state_at(visit)
        if state in _STILL_TO_COME.get(visit.action, ()):
            return False
        return state == "done" or visit.time.timestamp() <= self.now


def vehicle_of(network: Network, route: Route) -> Vehicle | None:
    """None once an edit has removed it."""
    return next((van for van in network.area.vehicles if van.id == route.vehicle), None)
