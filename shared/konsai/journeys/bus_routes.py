"""The rides by bus from one stop to every other, with changes.

Each round of the search adds one bus, as in RAPTOR. Rides *to* a stop are found by the same search
on a mirror image of the timetable, in which time runs backwards.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

from konsai.model.area import Area
from konsai.model.times import moment_at
from konsai.model.timetable import Run

MOST_BUSES = 3


class Ride(NamedTuple):
    """A stretch of one run, between two of its calls."""

    run: Run
    on: int
    off: int

    @property
    def origin(self) -> str:
        return self.run.trip.calls[self.on].stop

    @property
    def destination(self) -> str:
        return self.run.trip.calls[self.off].stop


_Stretch = tuple[int, int, int]
"""The indexes of a run and of two of its halts."""

_Reached = tuple[str, int, int, tuple[_Stretch, ...]]
"""A stop, the time of setting out, the time of getting there, and how."""

_Unpack = Callable[[tuple[_Stretch, ...]], list[Ride]]


class BusRoute(NamedTuple):
    """One or more rides in a row. `stop` is its far end from the stop that was asked about."""

    stop: str
    departs: int
    arrives: int
    stretches: tuple[_Stretch, ...]
    unpack: _Unpack
    """A search finds thousands of routes, and few are ever looked at closely."""

    @property
    def buses(self) -> int:
        return len(self.stretches)

    @property
    def rides(self) -> list[Ride]:
        return self.unpack(self.stretches)


class _Halt(NamedTuple):
    stop: str
    arrives: int
    departs: int
    board: bool
    alight: bool

    def mirrored(self) -> "_Halt":
        return _Halt(self.stop, -self.departs, -self.arrives, self.alight, self.board)


class Buses:
    """Some runs, ready to be searched. Nobody boards or alights at a stop while it is closed."""

    def __init__(self, area: Area, runs: Iterable[Run]) -> None:
        self.runs = list(runs)
        self._transfer_s = area.timetable.transfer_s if area.timetable else 0
        closed = {stop.id: set(stop.closed) for stop in area.stops if stop.closed}

        def is_open(stop: str, time: int) -> bool:
            dates = closed.get(stop)
            return not dates or area.service_date(moment_at(time, area.zone)) not in dates

        def halts(run: Run) -> Iterator[_Halt]:
            for call in run.trip.calls:
                arrives, departs = run.origin + call.arrives_s, run.origin + call.departs_s
                board = call.board and is_open(call.stop, departs)
                alight = call.alight and is_open(call.stop, arrives)
                yield _Halt(call.stop, arrives, departs, board, alight)

        self._halts = [list(halts(run)) for run in self.runs]

    def routes_from(
        self, origin: str, goal: str, span: tuple[int, int], is_useful: Callable[[str], bool]
    ) -> list[BusRoute]:
        """To each call at a useful stop, the route that sets out last within the span.

        More buses count only if they allow a later start. No route comes back through `origin`,
        or goes on past `goal`.
        """

        def unpack(stretches: tuple[_Stretch, ...]) -> list[Ride]:
            return [Ride(self.runs[run], on, off) for run, on, off in stretches]

        found = self._forwards.search(origin, goal, *span)
        return [BusRoute(*each, unpack) for each in found if is_useful(each[0])]

    def routes_to(
        self, goal: str, origin: str, span: tuple[int, int], is_useful: Callable[[str], bool]
    ) -> list[BusRoute]:
        """Likewise from each call, the routes that arrive first within the span."""

        def unpack(stretches: tuple[_Stretch, ...]) -> list[Ride]:
            lasts = ((len(self._halts[each[0]]) - 1, each) for each in reversed(stretches))
            return [Ride(self.runs[run], last - on, last - off) for last, (run, off, on) in lasts]

        found = self._backwards.search(goal, origin, -span[1], -span[0])
        return [
            BusRoute(stop, -departs, -arrives, stretches, unpack)
            for stop, arrives, departs, stretches in found
            if is_useful(stop)
        ]

    @cached_property
    def _forwards(self) -> "_Rounds":
        return _Rounds(self._halts, self._transfer_s)

    @cached_property
    def _backwards(self) -> "_Rounds":
        mirrored = [[halt.mirrored() for halt in reversed(halts)] for halts in self._halts]
        return _Rounds(mirrored, self._transfer_s)


class _Rounds:
    def __init__(self, runs: list[list[_Halt]], transfer_s: int) -> None:
        self._runs, self._transfer_s = runs, transfer_s
        self._runs_at: dict[str, set[int]] = defaultdict(set)
        for index, halts in enumerate(runs):
            for halt in halts:
                if halt.board:
                    self._runs_at[halt.stop].add(index)

    def search(self, origin: str, goal: str, earliest: int, latest: int) -> list[_Reached]:
        found: list[_Reached] = []
        last_start: dict[int, list[int]] = {}
        waiting: dict[str, tuple[list[int], list[_Reached]]] = {}
        for buses in range(MOST_BUSES):
            stops = waiting if buses else (origin,)
            new: list[_Reached] = []
            for run in sorted(set().union(*(self._runs_at.get(stop, ()) for stop in stops))):
                halts = self._runs[run]
                if halts[-1].arrives < earliest:
                    continue
                best = last_start.setdefault(run, [earliest - 1] * len(halts))
                start, on, before = earliest - 1, 0, tuple[_Stretch, ...]()
                for index, (stop, arrives, departs, board, alight) in enumerate(halts):
                    if alight and start > best[index] and stop != origin:
                        best[index] = start
                        new.append((stop, start, arrives, (*before, (run, on, index))))
                    if stop == origin and board:
                        sets_out = not buses and earliest <= departs <= latest
                        start, on, before = departs if sets_out else earliest - 1, index, ()
                    elif stop == goal and alight:
                        start = earliest - 1
                    elif board and stop in waiting:
                        times, riders = waiting[stop]
                        there = bisect_right(times, departs - self._transfer_s)
                        if there and riders[there - 1][1] > start:
                            _, start, _, before = riders[there - 1]
                            on = index
            found += new
            if buses + 1 < MOST_BUSES:
                waiting = _by_stop(each for each in new if each[0] != goal)
        return found


def _by_stop(reached: Iterable[_Reached]) -> dict[str, tuple[list[int], list[_Reached]]]:
    """The arrivals at each stop, in order, of which each allows a later start than the last."""
    waiting: dict[str, tuple[list[int], list[_Reached]]] = defaultdict(lambda: ([], []))
    for each in sorted(reached, key=itemgetter(2)):
        times, riders = waiting[each[0]]
        if not riders or each[1] > riders[-1][1]:
            times.append(each[2])
            riders.append(each)
    return waiting
