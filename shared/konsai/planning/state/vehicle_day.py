"""One vehicle on one date: where it has been, whom it still has to serve, and its timetables."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal

from konsai import _kernel as kernel
from konsai.model.result import Action
from konsai.planning.diagrams.ladder import Ladder
from konsai.planning.diagrams.timetables import Plan, Rung, Timetables
from konsai.planning.state.booking import Booking
from konsai.problem.duty import Duty
from konsai.problem.terms import FIRST_REQUEST_VISIT


@dataclass
class Entry:
    """A visit that the vehicle has left for. Unless `reported`, that is assumed from the plan."""

    visit: int
    action: Action
    stop: str
    time: int
    service: int
    reported: Literal["departed", "served"] | None = None

    def skip(self) -> None:
        self.action, self.service = "skipped", 0


@dataclass
class Progress:
    """What is stored of a vehicle's day, besides its plan."""

    log: list[Entry] = field(default_factory=list)
    reports: set[str] = field(default_factory=set)
    held_until: int = 0
    held_at: int = 0
    """When the delay behind `held_until` was reported."""
    broken_down: bool = False
    status_at: int = 0
    """The time of the latest breakdown or resumption."""
    overtime: int = 0
    breaks_put_off: dict[int, int] = field(default_factory=dict)
    breaks_waived: int = 0


class VehicleDay:
    """`timetables` is None while the vehicle is off duty or broken down."""

    def __init__(self, vehicle: str, duty: Duty | None, ladder: Ladder, progress: Progress) -> None:
        self.id, self.duty, self.ladder, self.progress = vehicle, duty, ladder, progress
        self.bookings: dict[int, Booking] = {}
        """Those with visits in the plan, by first visit."""
        self.timetables: Timetables | None = None
        self.changed = True
        self.leaves_at = kernel.OPEN
        """When it leaves for the next visit of its plan: as late as it can."""
        self._planned_from = 0

    @property
    def plan(self) -> Plan:
        return self.timetables.plan if self.timetables else []

    @property
    def used(self) -> bool:
        return any(entry.action != "break" for entry in self.progress.log)

    @property
    def breaks_taken(self) -> int:
        taken = [entry.visit + 1 for entry in self.progress.log if entry.action == "break"]
        return max([self.progress.breaks_waived, *taken])

    @property
    def position(self) -> str:
        """The last stop that it has left for and that the area still has."""
        assert self.duty
        stops = (entry.stop for entry in reversed(self.progress.log))
        return next((s for s in stops if s in self.duty.network.index), self.duty.vehicle.start)

    @property
    def ends_at(self) -> int:
        """When its day is over."""
        log = self.progress.log
        shift_end = self.duty.end + self.progress.overtime if self.duty else 0
        return max(shift_end, log[-1].time + 1 if log else 0)

    def free_at(self, now: int) -> int:
        assert self.duty
        log = self.progress.log
        busy_until = log[-1].time + log[-1].service if log else 0
        return max(now, self.duty.start, self.progress.held_until, busy_until)

    def tour(self, now: int, bookings: Iterable[Booking] | None = None) -> kernel.Tour:
        """Its remaining problem, with other bookings than its own if they are given."""
        assert self.duty
        duty, progress = self.duty, self.progress
        bookings = self.bookings.values() if bookings is None else bookings
        jobs = duty.breaks(self.breaks_taken, progress.breaks_put_off)
        jobs += [b.job(duty.network) for b in sorted(bookings, key=lambda b: b.first_visit)]
        used = self.used
        rests = [] if used else [duty.vehicle.start, *(entry.stop for entry in progress.log)]
        owed = sum(duty.network.metres(*hop) for hop in pairwise(rests))
        shift = duty.shift(self.position, self.free_at(now), progress.overtime, used, owed)
        return kernel.Tour(shift, jobs)

    def begin(self) -> None:
        """Start the day with nothing but its breaks."""
        assert self.duty
        plan = kernel.shortest_plan(self.duty.idle_tour, False, 1 << 20)
        assert plan is not None
        self.adopt(self.ladder.build(self.duty.idle_tour, plan), 0)

    def adopt(self, timetables: Timetables | None, now: int) -> None:
        self.timetables, self.changed, self.leaves_at = timetables, True, kernel.OPEN
        if timetables and self.duty:
            self._planned_from = self.free_at(now)
            if timetables.plan:
                visit, time = timetables.plan[0]
                stop = self.entry(visit, time).stop
                self.leaves_at = time - self.duty.network.seconds(self.position, stop)

    def rebuild(self, plan: Plan, now: int, *, climb: bool = False) -> None:
        """Make the timetables anew, from a plan that the vehicle's tour admits."""
        crowded_at = None if climb or not self.timetables else self.timetables.crowded_at
        self.adopt(self.ladder.build(self.tour(now), plan, crowded_at), now)

    def take(self, booking: Booking) -> None:
        self.bookings[booking.first_visit] = booking
        if booking.vehicles[-1:] != [self.id]:
            booking.vehicles = [*(v for v in booking.vehicles if v != self.id), self.id]

    def release(self, booking: Booking) -> None:
        self.bookings.pop(booking.first_visit, None)

    def waive_missed_breaks(self, now: int) -> None:
        """For a vehicle that was not at work, or had no such breaks, when they were due."""
        missed = (
            [i + 1 for i, (_, latest) in enumerate(self.duty.break_windows) if latest < now]
            if self.duty
            else []
        )
        self.progress.breaks_waived = max([0, *missed])

    def booking_of(self, visit: int) -> Booking:
        first = visit
        while first not in self.bookings and first > FIRST_REQUEST_VISIT:
            first -= 1
        return self.bookings[first]

    def entry(self, visit: int, time: int) -> Entry:
        """A visit of the plan, as the log would have it."""
        if visit < FIRST_REQUEST_VISIT:
            assert self.duty
            rest = self.duty.vehicle.breaks[visit]
            return Entry(visit, "break", rest.stop, time, rest.duration_s)
        booking = self.booking_of(visit)
        index = visit - booking.first_visit
        term = booking.terms[index]
        return Entry(visit, "dropoff" if index % 2 else "pickup", term.stop, time, term.service)

    def advance(self, now: int) -> None:
        """Follow the plan: log what it has left for, and keep the plans that agree."""
        current = self.timetables
        if current is None or self.duty is None or now <= self._planned_from:
            return
        was_changed, driven = self.changed, self._drive(current.plan, now)
        tour, plan = self.tour(now), current.plan[driven:]
        last = self.progress.log[-1] if driven else None
        if last and not last.service and last.time >= now and current.rung is Rung.WHOLE:
            # More visits can share that step than the diagram's order within a step has after it.
            self.rebuild(plan, now)
            return
        diagram = kernel.reduce(current.diagram, current.plan[:driven], tour)
        cost = tour.cost(plan, self.ladder.objective)
        self.adopt(replace(current, tour=tour, diagram=diagram, plan=plan, cost=cost), now)
        self.changed = was_changed or driven > 0

    def _drive(self, plan: Plan, now: int) -> int:
        assert self.duty
        for driven, (visit, time) in enumerate(plan):
            entry = self.entry(visit, time)
            if time - self.duty.network.seconds(self.position, entry.stop) >= now:
                return driven
            self.progress.log.append(entry)
            if entry.action != "break":
                booking = self.booking_of(visit)
                booking.made[visit - booking.first_visit] = time
                booking.changed()
                if not booking.pending:
                    self.release(booking)
        return len(plan)
