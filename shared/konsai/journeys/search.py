"""The best journey for each combination of ways to make a request's legs."""

from collections.abc import Callable, Collection, Sequence
from datetime import date

from konsai.journeys.bus_routes import Buses
from konsai.journeys.choices import Choice, Choices
from konsai.journeys.running import buses_on
from konsai.journeys.trial import Found, Trial
from konsai.journeys.vans import Vans
from konsai.journeys.wishes import wishes_of
from konsai.model.journey import WAYS, Journeys, Way
from konsai.model.request import Request
from konsai.model.times import moment_at
from konsai.planning import across_dates
from konsai.planning.day import Day
from konsai.problem.network import Network
from konsai.problem.terms import OPEN

_MOST_COMBINATIONS = 16
_WITH_BOTH = ("van_bus", "bus_van")


class JourneySearch:
    """For a request that `resolve_request` has passed. `dates` are those whose days it needs."""

    def __init__(
        self,
        network: Network,
        request: Request,
        now: int,
        ways: Collection[Way] = WAYS,
        bus_slack_s: int = 0,
    ) -> None:
        self._network, self._request, self._now = network, request, now
        self._ways = [way for way in ways if way == "van" or request.kind == "passenger"]
        self._wishes = wishes_of(network, request, bus_slack_s)
        rides = any(way != "van" for way in self._ways)
        self._buses = [
            buses_on(network, wish.dates) if rides else Buses(network.area, ())
            for wish in self._wishes
        ]
        dates = {*across_dates.dates_for(network.area, request, now)}
        for wish, buses in zip(self._wishes, self._buses, strict=True):
            dates.update(wish.dates, self._dates_reached(buses))
        self.dates = sorted(dates)

    def run(self, day_on: Callable[[date], Day], *, by_app: bool = False) -> Journeys:
        network, now = self._network, self._now
        vans = Vans(network, self._request, now, day_on, self.dates, by_app=by_app)
        choices = [
            Choices(network.area, wish, buses, vans, now).by_way(self._ways)
            for wish, buses in zip(self._wishes, self._buses, strict=True)
        ]
        combinations, all_tried = _combinations(choices)
        trial, found = Trial(network, self._wishes, vans), dict[tuple[Way, ...], Found]()
        for ways in sorted(combinations, key=lambda ways: sum(way in _WITH_BOTH for way in ways)):
            to_beat = (each.estimate for w, each in found.items() if _leaves_out_vans(w, ways))
            lists = [of_leg[way] for of_leg, way in zip(choices, ways, strict=True)]
            if best := trial.cheapest(lists, min(to_beat, default=OPEN)):
                found[ways] = best
        in_order = sorted(found.values(), key=lambda each: (each.cost, each.journey.extra_m))
        return Journeys(journeys=[e.journey for e in in_order], exact=all_tried and trial.exact)

    def _dates_reached(self, buses: Buses) -> set[date]:
        """A bus that runs past midnight may be met by a van of the date before, or after."""
        if not buses.runs:
            return set()
        area = self._network.area
        ends = min(r.departs(0) for r in buses.runs), max(r.arrives(-1) for r in buses.runs)
        return {area.service_date(moment_at(time, area.zone)) for time in ends}


def _combinations(choices: list[dict[Way, list[Choice]]]) -> tuple[list[tuple[Way, ...]], bool]:
    """All of them for one or two legs; for more, the most promising and the van throughout."""
    kept: list[tuple[int, tuple[Way, ...]]] = [(0, ())]
    all_kept = True
    for of_leg in choices:
        longer = [(c + of_leg[way][0].cost, (*ways, way)) for c, ways in kept for way in of_leg]
        all_kept &= len(longer) <= _MOST_COMBINATIONS
        kept = sorted(longer)[:_MOST_COMBINATIONS]
    combinations = [ways for _, ways in kept]
    by_van = tuple[Way, ...](["van"] * len(choices))
    if by_van not in combinations and all("van" in of_leg for of_leg in choices):
        combinations.append(by_van)
    return combinations, all_kept


def _leaves_out_vans(simpler: Sequence[Way], ways: Sequence[Way]) -> bool:
    """Whether it differs only in taking the bus alone where the other adds a van to it."""
    return all(
        a == b or (a == "bus" and b in _WITH_BOTH) for a, b in zip(simpler, ways, strict=True)
    )
