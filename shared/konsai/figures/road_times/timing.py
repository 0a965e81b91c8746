"""Finds the drives of a day whose two ends were reported, with nothing but driving between them.

No drive is left out for how long it took, as that would bend the result. The one exception is a
time that nobody could have driven.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from konsai.figures.road_times.drives import QUICKEST, DayDrives, TimedDrive
from konsai.planning.reports.naming import Statement, statements_of
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.progress import LogEntry
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.visits import VisitRef

# A shorter drive says more about the driver's thumb than about the road.
_SHORTEST_S = 60
# A van may have waited at the door if its visit could not start this far into the drive.
_SURELY_OPEN = 0.5
# Without `departed`, a van is taken to have gone straight on if its plan had no longer wait.
_STRAIGHT_ON_S = 90
# A `departed` that comes later than this after it was due may have been tapped on the way.
_PROMPT_S = 45
_HOLD_UPS = ("delayed", "broke_down", "resumed")


@dataclass
class _Call:
    """A van's consecutive visits at one stop. `served` has the time of each that was reported."""

    stop: str
    visits: Sequence[LogEntry]
    served: list[int | None]
    departed: int | None
    """When the driver reported leaving for it."""

    @property
    def first_tap(self) -> int | None:
        return self.served[0] if self.departed is None else self.departed


class _Start(NamedTuple):
    time: int
    door_s: int
    late: bool


def timed_drives(fleet: Fleet) -> DayDrives:
    """By the reports that stand, whatever order they came in and however often."""
    histories = [van.history for van in fleet.vans.values()]
    said: defaultdict[str, list[Statement]] = defaultdict(list)
    for statement in statements_of(fleet.network, histories, fleet.bookings):
        said[statement.vehicle].append(statement)
    timers = (_Timer(fleet, fleet.vans[name], said[name]) for name in sorted(said))
    return DayDrives.of([drive for timer in timers for drive in timer.drives()])


class _Timer:
    def __init__(self, fleet: Fleet, van: VehicleDay, said: list[Statement]) -> None:
        self._fleet, self._van = fleet, van
        self._departures = [s for s in said if s.type == "departed"]
        self._hold_ups = [s for s in said if s.type in _HOLD_UPS]
        # Of a report that was tapped twice, the first counts.
        self._first = {(s.type, s.visit): s.time for s in reversed(said) if s.visit}

    def drives(self) -> Iterator[TimedDrive]:
        calls = [_Call(self._van.history.home, (), [None], None)]
        for stop, visits in groupby(self._van.progress.log, key=lambda entry: entry.stop):
            calls.append(self._call(stop, list(visits), calls[-1]))
        following = [*calls[2:], None]
        for before, call, after in zip(calls, calls[1:], following, strict=False):
            if drive := self._drive(before, call, after):
                yield drive

    def _call(self, stop: str, visits: list[LogEntry], before: _Call) -> _Call:
        served = [
            self._first.get(("served", each.visit))
            if each.visit.request and not each.skipped
            else None
            for each in visits
        ]
        named = (self._first.get(("departed", each.visit)) for each in visits)
        since = before.visits[-1].time if before.visits else 0
        unnamed = (
            s.time for s in self._departures if not s.visit and since <= s.time < visits[0].time
        )
        times = (time for time in (*named, *unnamed) if time is not None)
        return _Call(stop, visits, served, min(times, default=None))

    def _drive(self, before: _Call, call: _Call, after: _Call | None) -> TimedDrive | None:
        network, arrived, first = self._fleet.network, call.served[0], call.visits[0]
        if arrived is None or first.dispatch is None or self._tapped_with_the_next(call, after):
            return None
        sent = self._van.history.dispatches[first.dispatch]
        stated = network.stated_seconds(before.stop, call.stop)
        # Where the plan and the log disagree on the stop before, reports are out of their order.
        if sent.origin != before.stop or stated < _SHORTEST_S:
            return None
        if not (start := _start(before, call, sent.leaves_at)):
            return None
        soonest = min(stated, network.seconds(before.stop, call.stop))
        if (
            arrived - start.time < QUICKEST * (stated + start.door_s)
            or self._opens(first.visit) > start.time + start.door_s + _SURELY_OPEN * soonest
            or any(s.time <= arrived and start.time <= s.time + s.delay_s for s in self._hold_ups)
            or network.is_detour(before.stop, call.stop)
        ):
            return None
        taken_s = arrived - start.time
        return TimedDrive(before.stop, call.stop, stated, start.door_s, taken_s, start.late)

    def _tapped_with_the_next(self, call: _Call, after: _Call | None) -> bool:
        """Of a batch, only the last report can have been tapped on time."""
        if after is None or after.first_tap is None or call.served[0] is None:
            return False
        least = sum(each.service for each in call.visits)
        if after.departed is None:
            least += self._fleet.network.stated_seconds(call.stop, after.stop)
        return after.first_tap - call.served[0] < QUICKEST * least

    def _opens(self, visit: VisitRef) -> int:
        booking = self._fleet.bookings[visit.request or ""]
        term = booking.term(visit)
        came = booking.legs[visit.leg - 1].dropoff if visit.leg else None
        stays_until = came.time + term.lag if came and visit.action == "pickup" else 0
        return max(term.earliest, stays_until)


def _start(before: _Call, call: _Call, leaves_at: int) -> _Start | None:
    served = before.served[-1]
    door_s = before.visits[-1].service if before.visits else 0
    if call.departed is not None:
        due = max(leaves_at, (served or 0) + door_s)
        return _Start(call.departed, 0, late=call.departed > due + _PROMPT_S)
    if served is None or (wait := leaves_at - served - door_s) > _STRAIGHT_ON_S:
        return None
    return _Start(served + max(0, wait), door_s, late=False)
