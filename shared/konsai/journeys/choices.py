"""Every sensible way to make one leg, cheapest first, before any van is asked."""

from collections.abc import Collection, Iterator
from datetime import timedelta
from functools import cache
from typing import NamedTuple

from konsai.journeys.bus_routes import Buses, BusRoute
from konsai.journeys.running import date_turns
from konsai.journeys.vans import Vans
from konsai.journeys.wishes import Wish
from konsai.model.area import Area
from konsai.model.connections import WINDOW_S, time_to_catch
from konsai.model.journey import Way
from konsai.problem.terms import OPEN

_ACROSS_MIDNIGHT_S = 3 * 3600


class Choice(NamedTuple):
    """A van part counts as a direct drive that just makes its connection."""

    cost: int
    way: Way
    last_start: int
    first_end: int
    """With any alighting from a van."""
    route: BusRoute | None


class Choices:
    def __init__(self, area: Area, wish: Wish, buses: Buses, vans: Vans, now: int) -> None:
        self._by_van_alone, self._wish = wish, wish.with_a_bus()
        self._buses, self._vans = buses, vans
        self._transfer_s = area.timetable.transfer_s if area.timetable else 0
        self._to_catch_s = time_to_catch(area, wish.leg)
        self._sets_out = max(wish.pickup.earliest, now)
        if wish.pickup.earliest == -OPEN:
            # The last bus of the night before is no way to be somewhere by the morning.
            opens = date_turns(area, wish.dates[0])
            self._sets_out = max(now, min(opens, wish.wanted - _ACROSS_MIDNIGHT_S))
        self._dates_end = date_turns(area, wish.dates[-1] + timedelta(days=1))
        self._roads = vans.roads_on(wish.dates[0])
        self._direct = vans.drive(self._roads, wish.leg.origin, wish.leg.destination)
        self._feeder = cache(self._feeder_s_and_m)

    def by_way(self, ways: Collection[Way]) -> dict[Way, list[Choice]]:
        wish, leg = self._wish, self._wish.leg
        found = list(self._by_van())
        origin, destination, then_van = leg.origin, leg.destination, "bus_van" in ways

        @cache
        def is_for_alighting(stop: str) -> bool:
            return stop == destination or (then_van and bool(self._feeder(stop, destination)))

        @cache
        def is_for_boarding(stop: str) -> bool:
            return stop != origin and bool(self._feeder(origin, stop))

        if "bus" in ways or then_van:
            span = self._sets_out, wish.pickup.latest
            found += self._bus_first(
                self._buses.routes_from(origin, destination, span, is_for_alighting)
            )
        if "van_bus" in ways:
            span = wish.dropoff
            found += self._van_first(
                self._buses.routes_to(destination, origin, span, is_for_boarding)
            )
        by_way: dict[Way, list[Choice]] = {}
        # Of equals, the one that sets out last, so as to wait at home and not on the way.
        for choice in sorted(found, key=lambda c: (c.cost, c.first_end - c.last_start)):
            if choice.way in ways and self._is_short_enough(choice.route):
                by_way.setdefault(choice.way, []).append(choice)
        return by_way

    def _by_van(self) -> Iterator[Choice]:
        if self._direct is None:
            return
        wish, leg = self._by_van_alone, self._wish.leg
        seconds, metres = leg.board_s + self._direct[0], self._direct[1]
        last_start = min(wish.pickup.latest, wish.dropoff.latest - seconds)
        if not wish.is_timed:
            last_start = self._dates_end
        first_end = max(wish.dropoff.earliest, self._sets_out + seconds) + leg.alight_s
        cost = wish.cost(wish.wanted, wish.wanted + seconds, 0, metres)
        yield Choice(cost, "van", last_start, first_end, None)

    def _bus_first(self, routes: list[BusRoute]) -> Iterator[Choice]:
        wish, leg = self._wish, self._wish.leg
        earliest, latest = wish.dropoff
        for route in routes:
            if route.arrives > latest:
                continue
            if route.stop == leg.destination:
                if route.arrives >= earliest:
                    cost = wish.cost(route.departs, route.arrives, route.buses - 1, 0)
                    yield Choice(cost, "bus", route.departs, route.arrives, route)
            elif feeder := self._feeder(route.stop, leg.destination):
                arrives = max(earliest, route.arrives + self._transfer_s + feeder[0])
                met_by = arrives - feeder[0] + WINDOW_S
                if arrives <= latest and self._vans.are_out(met_by, arrives):
                    cost = wish.cost(route.departs, arrives, route.buses, feeder[1])
                    yield Choice(cost, "bus_van", route.departs, arrives + leg.alight_s, route)

    def _van_first(self, routes: list[BusRoute]) -> Iterator[Choice]:
        wish, leg = self._wish, self._wish.leg
        for route in routes:
            if feeder := self._feeder(leg.origin, route.stop):
                there_by = route.departs - self._to_catch_s
                departs = min(wish.pickup.latest, there_by - feeder[0])
                there_from = departs + feeder[0] - WINDOW_S
                if departs >= self._sets_out and self._vans.are_out(departs, there_from):
                    cost = wish.cost(departs, route.arrives, route.buses, feeder[1])
                    yield Choice(cost, "van_bus", departs, route.arrives, route)

    def _feeder_s_and_m(self, origin: str, destination: str) -> tuple[int, int] | None:
        """A van to or from a bus makes sense only if it drives less than it would the whole way."""
        drive = self._vans.drive(self._roads, origin, destination)
        if drive is None or (self._direct and drive[1] >= self._direct[1]):
            return None
        return self._wish.leg.board_s + drive[0], drive[1]

    def _is_short_enough(self, route: BusRoute | None) -> bool:
        limit = self._wish.leg.max_ride_s
        return route is None or limit is None or route.arrives - route.departs <= limit
