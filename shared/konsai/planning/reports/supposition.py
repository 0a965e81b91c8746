"""What a vehicle's plan took for granted, and whether that still holds."""

from collections.abc import Iterable

from konsai.planning.diagrams.timetables import Plan
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.progress import LogEntry
from konsai.planning.state.vehicle_day import VehicleDay


class Supposition:
    """Make it before the vehicle's progress changes."""

    def __init__(self, fleet: Fleet, van: VehicleDay) -> None:
        self._fleet, self._van, self._log, self._plan = fleet, van, van.progress.log, van.plan
        self._start = (van.position, van.free_at(fleet.now)) if van.timetables else None
        self.limits_moved = False
        """Whether a visit that one of its bookings counts its limits from has changed."""
        self.pins_changed = False

    def visits_driven(self) -> int | None:
        """How many of the plan's visits are now in the log, or None if the plan no longer holds."""
        van, now = self._van, self._fleet.now
        if self._start is None:
            return None if van.in_service or van.bookings else 0
        to_plan = set(van.numbers_to_plan())
        driven = len(self._plan) - len(to_plan)
        rest = self._plan[driven:]
        if self.limits_moved or not van.in_service or (self.pins_changed and not driven):
            return None
        if driven < 0 or to_plan != {number for number, _ in rest}:
            return None
        stop, free_at = self._start
        if driven:
            made = van.progress.log[-driven:]
            if self._numbered(made) != self._plan[:driven]:
                return None
            stop, free_at = made[-1].stop, max(now, made[-1].ends_at)
        # Being free later only rules plans out. Being free sooner would allow new ones.
        leaves_at = van.dispatch_to(*rest[0], stop).leaves_at if rest else van.free_at(now)
        return driven if van.position == stop and free_at <= van.free_at(now) <= leaves_at else None

    def order(self) -> Plan:
        """The log's visits too, since some of them may have to be made after all."""
        return self._numbered(self._log) + self._plan

    def _numbered(self, entries: Iterable[LogEntry]) -> Plan:
        return [
            (self._fleet.number(entry.visit), entry.time)
            for entry in entries
            if not entry.skipped and entry.visit.action != "standby"
        ]
