"""One date's bookings: each caller gets the best of the options that they would take."""

from collections.abc import Iterator
from datetime import date
from itertools import product

from konsai.journeys.search import JourneySearch
from konsai.model.journey import WAYS, Journey
from konsai.planning.commands import Book
from konsai.planning.day import Day
from konsai.planning.options import Options
from konsai.problem.network import Network
from konsai.season.behaviour import Behaviour
from konsai.season.needs import Need, Way
from konsai.season.options import Option, Stage
from konsai.season.setups import Setup

_MOVES_S = 1200
_WITH_A_BUS = [way for way in WAYS if way != "van"]


class Office:
    def __init__(
        self, network: Network, on: date, setup: Setup, behaviour: Behaviour, options: Options
    ) -> None:
        self.day = Day(network, on, options)
        self._network, self._area = self.day.fleet.network, network.area
        self._setup, self._behaviour = setup, behaviour
        self._window_s = round(behaviour.window_min * 60)

    def serve(self, need: Need) -> Option | None:
        """Books the need's van legs, if it has any. None if no option could be had."""
        return next((option for option in self._in_order(need) if self._book(need, option)), None)

    def _in_order(self, need: Need) -> Iterator[Option]:
        asked = self._by_van(need, 0)
        steered = self._setup.steering and need.heeds_steering
        others = list(self._moved(need)) if steered else []
        if self._setup.buses and need.kind == "passenger" and need.person.takes_buses:
            others += self._with_buses(need, asked)
        if others:
            prices = [(self._price(need, option), option) for option in (asked, *others)]
            if prices[0][0] is None:
                # A booking looks harder than a probe does, and would without these options too.
                yield asked
            ranked = sorted((price, i) for i, (price, _) in enumerate(prices) if price is not None)
            yield from (prices[i][1] for _, i in ranked)
        else:
            yield asked
        if not steered:
            yield from (o for o in self._moved(need) if self._price(need, o) is not None)

    def _book(self, need: Need, option: Option) -> bool:
        if not option.van_legs:
            return True
        request = need.request(option.van_legs, self._area.zone)
        accepted = self.day.handle(Book(request, tentative=True), need.placed_at).worth_a_search
        if accepted:
            self.day.improve()
        return accepted

    def _price(self, need: Need, option: Option) -> float | None:
        """In metres: what the vans would add, and the rider's time. None if it does not fit."""
        extra_m, times = 0, list[int]()
        if option.van_legs:
            request = need.request(option.van_legs, self._area.zone)
            if (probe := self.day.probe(request, need.placed_at)) is None:
                return None
            extra_m, times = probe.extra_m, probe.times
        lost_s = sum(option.losses_s(self._network, self._behaviour, times))
        return extra_m + lost_s / 60 * self._behaviour.minute_m

    def _by_van(self, need: Need, moved_s: int) -> Option:
        ways = (way.moved(moved_s) for way in need.ways)
        stages = (Stage(way, way.leg(self._window_s, self._area.zone)) for way in ways)
        return Option(tuple(stages), moved_s)

    def _moved(self, need: Need) -> Iterator[Option]:
        """The whole trip at other times, nearest first."""
        most_s = round(self._behaviour.shift_min * 60) if need.may_move else 0
        for seconds in range(_MOVES_S, most_s + 1, _MOVES_S):
            yield from (self._by_van(need, seconds), self._by_van(need, -seconds))

    def _with_buses(self, need: Need, asked: Option) -> list[Option]:
        """Each leg by van or by its best journey with a bus, but not all by van."""
        choices = [(stage, *self._best_with_a_bus(need, stage.way)) for stage in asked.stages]
        return [Option(stages) for stages in product(*choices)][1:]

    def _best_with_a_bus(self, need: Need, way: Way) -> list[Stage]:
        zone, minute_m = self._area.zone, self._behaviour.minute_m
        request = need.request([way.leg(round(self._behaviour.bus_wait_min * 60), zone)], zone)
        search = JourneySearch(self._network, request, need.placed_at, _WITH_A_BUS)

        def price(journey: Journey) -> float:
            vans = (part for part in journey.parts if part.mode == "van")
            times = [int(t.timestamp()) for part in vans for t in (part.departs, part.arrives)]
            losses = Option((_stage(way, journey),)).losses_s(self._network, self._behaviour, times)
            return journey.extra_m + sum(losses) / 60 * minute_m

        journeys = search.run(lambda _: self.day).journeys
        return [_stage(way, min(journeys, key=price))] if journeys else []


def _stage(way: Way, journey: Journey) -> Stage:
    first, last = journey.parts[0], journey.parts[-1]
    return Stage(
        way,
        journey.request.legs[0] if journey.request else None,
        buses=sum(part.mode == "bus" for part in journey.parts),
        departs=int(first.departs.timestamp()) if first.mode == "bus" else None,
        arrives=int(last.arrives.timestamp()) if last.mode == "bus" else None,
    )
