"""One vehicle on one date: its reports, its plans as issued, its progress and its timetables."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, takewhile
from typing import NamedTuple

from konsai import _kernel as kernel
from konsai.planning.diagrams.ladder import Ladder
from konsai.planning.diagrams.timetables import Plan, Rung, Timetables
from konsai.planning.state.booking import Booking
from konsai.planning.state.facts import Dispatch
from konsai.planning.state.history import History
from konsai.planning.state.progress import LogEntry, VehicleProgress
from konsai.planning.state.standby import standby_visit, way_back
from konsai.problem.duty import Duty
from konsai.problem.network import Network
from konsai.problem.visits import FIRST_REQUEST_VISIT, break_visit


class Leeway(NamedTuple):
    """How far the vehicle's plan may depart from its duty."""

    overtime: int = 0
    breaks_put_off: Mapping[int, int] = {}
    """By break, the time that replaces its `latest`."""
    breaks_waived: int = 0
    """The first so many breaks were already past when an area edit gave them to it."""


class VehicleDay:
    """`timetables` is None while the vehicle is off duty, broken down or being replanned."""

    def __init__(self, network: Network, ladder: Ladder, history: History) -> None:
        self.network, self.ladder, self.history = network, ladder, history
        self.id, self.duty = history.vehicle, history.duty
        self.progress = VehicleProgress()
        self.leeway = Leeway()
        self.bookings: dict[int, Booking] = {}
        """Those with visits in the plan, by the number of their first visit."""
        self.timetables: Timetables | None = None
        self.changed = True
        self.leaves_at = kernel.OPEN
        """When it leaves for the next visit or standby: as late as its reserves allow."""
        self._head_starts: dict[int, int] = {}
        self._planned_from = 0
        self._crowded_at: int | None = None

    @property
    def plan(self) -> Plan:
        return self.timetables.plan if self.timetables else []

    @property
    def in_service(self) -> bool:
        return self.duty is not None and not self.progress.broken_down

    @property
    def breaks_behind(self) -> int:
        return max(self.progress.breaks_behind, self.leeway.breaks_waived)

    @property
    def position(self) -> str:
        """The last stop that it has left for and that the area still has."""
        for entry in reversed(self.progress.log):
            if entry.stop in self.network.index:
                return entry.stop
        return self._duty.vehicle.start

    @property
    def ends_at(self) -> int:
        """When its day is over."""
        log = self.progress.log
        shift_end = self.duty.end + self.leeway.overtime if self.duty else 0
        return max(shift_end, log[-1].made_at if log else 0)

    @property
    def _duty(self) -> Duty:
        assert self.duty
        return self.duty

    def free_at(self, now: int) -> int:
        log = self.progress.log
        return max(now, self._duty.start, self.progress.held_until, log[-1].ends_at if log else 0)

    def numbers_to_plan(self) -> list[int]:
        """The kernel's numbers for all the visits that its plan must have."""
        breaks = range(self.breaks_behind, len(self._duty.break_windows))
        return [*breaks, *(b.number(v) for b in self.bookings.values() for v in b.pending)]

    def tour(self, now: int, bookings: Iterable[Booking] | None = None) -> kernel.Tour:
        """Its remaining problem, with other bookings than its own if they are given."""
        duty, log = self._duty, self.progress.log
        by_number = self.bookings if bookings is None else {b.numbers.start: b for b in bookings}
        jobs = duty.breaks(self.breaks_behind, self.leeway.breaks_put_off)
        jobs += [by_number[number].job(self.network) for number in sorted(by_number)]
        # A vehicle with only breaks stays at home. Its drives to them count once it gets a request.
        used = any(entry.visit.action != "break" for entry in log)
        owed = 0
        if log and not used:
            rests = [duty.vehicle.start, *(entry.stop for entry in log)]
            owed = sum(self.network.metres(*hop) for hop in pairwise(rests))
        shift = duty.shift(self.position, self.free_at(now), self.leeway.overtime, used, owed)
        return kernel.Tour(shift, jobs)

    def booking_of(self, number: int) -> Booking:
        first = number
        while first not in self.bookings and first > FIRST_REQUEST_VISIT:
            first -= 1
        return self.bookings[first]

    def dispatch_to(self, number: int, time: int, origin: str) -> Dispatch:
        """A visit of the plan, driven to from `origin`."""
        if number < FIRST_REQUEST_VISIT:
            rest = self._duty.vehicle.breaks[number]
            visit, stop, service = break_visit(number), rest.stop, rest.duration_s
        else:
            booking = self.booking_of(number)
            visit = booking.visit(number)
            term = booking.term(visit)
            stop, service = term.stop, term.service
        head_start = self._head_starts.get(number, 0)
        leaves_at = time - self.network.seconds(origin, stop) - head_start
        return Dispatch(visit, stop, service, origin, leaves_at, time, head_start=head_start)

    def planned_dispatches(self, before: int = kernel.OPEN) -> list[Dispatch]:
        """The visits of the plan, and the standbys between, that it leaves for before a time."""
        return list(
            takewhile(lambda dispatch: dispatch.leaves_at < before, self.coming_dispatches())
        )

    def coming_dispatches(self) -> Iterator[Dispatch]:
        if self.timetables is None:
            return
        returns = self.network.area.idle == "return"
        here, free_at, standbys = self.position, self._planned_from, self.history.standbys
        riding = {b.id for b in self.bookings.values() if b.carried} if returns else set()
        has_worked = returns and any(entry.visit.request for entry in self.progress.log)
        # One that has left early for its next visit waits there.
        may_leave = has_worked and self.progress.waiting_for is None
        for planned in [*self.plan, None]:
            dispatch = planned and self.dispatch_to(*planned, here)
            if may_leave and not self._has_a_passenger(riding):
                visit = standby_visit(standbys)
                if back := way_back(self.network, self._duty, visit, here, free_at, dispatch):
                    yield back
                    standbys, dispatch = (
                        standbys + 1,
                        planned and self.dispatch_to(*planned, back.stop),
                    )
            if dispatch:
                yield dispatch
                here, free_at = dispatch.stop, dispatch.time + dispatch.service
                if returns and (request := dispatch.visit.request):
                    (riding.add if dispatch.visit.action == "pickup" else riding.discard)(request)
                    has_worked = True
                may_leave = has_worked

    def _has_a_passenger(self, riding: set[str]) -> bool:
        return any(b.id in riding and b.request.kind == "passenger" for b in self.bookings.values())

    def assume(self, dispatches: list[Dispatch]) -> list[LogEntry]:
        """Issues the dispatches, and logs them as planned. Only for a vehicle with no reports."""
        first, before = len(self.history.dispatches), self.progress
        self.history.issue(dispatches)
        entries = [LogEntry.assumed(each, i, each.time) for i, each in enumerate(dispatches, first)]
        breaks = (entry.visit.leg + 1 for entry in entries if entry.visit.action == "break")
        behind = max(breaks, default=before.breaks_behind)
        self.progress = VehicleProgress((*before.log, *entries), breaks_behind=behind)
        return entries

    def take(self, booking: Booking) -> None:
        self.bookings[booking.numbers.start] = booking
        booking.give_to(self.id)

    def release(self, booking: Booking) -> None:
        self.bookings.pop(booking.numbers.start, None)

    def begin(self) -> None:
        """Start the day with nothing but its breaks."""
        plan = kernel.shortest_plan(self._duty.idle_tour, False, 1 << 20)
        assert plan is not None
        self.adopt(self.ladder.build(self._duty.idle_tour, plan), 0)

    def adopt(self, timetables: Timetables | None, now: int) -> None:
        self.timetables, self.changed, self.leaves_at = timetables, True, kernel.OPEN
        self._crowded_at = timetables.crowded_at if timetables else None
        self._head_starts = {}
        if timetables:
            self._head_starts = self._duty.head_starts(timetables.tour, timetables.plan)
            self._planned_from = self.free_at(now)
            self.leaves_at = next(
                (each.leaves_at for each in self.coming_dispatches()), kernel.OPEN
            )

    def set_plan_aside(self) -> None:
        """Until it is replanned, the vehicle can be given nobody."""
        self.timetables, self.changed, self.leaves_at = None, True, kernel.OPEN
        self._head_starts = {}

    def rebuild(self, plan: Plan, now: int, *, climb: bool = False) -> None:
        """Make the timetables anew, from a plan that the vehicle's tour admits."""
        crowded_at = None if climb else self._crowded_at
        self.adopt(self.ladder.build(self.tour(now), plan, crowded_at), now)

    def keep_plan(self, plan: Plan, now: int, crowded_at: int | None) -> None:
        """Makes the timetables anew, but goes on with this plan even if they hold a better one."""
        tour = self.tour(now)
        built, cost = (
            self.ladder.build(tour, plan, crowded_at, holding_plan=True),
            self.ladder.cost(tour, plan),
        )
        exact = built.exact and built.cost == cost
        self.adopt(replace(built, plan=plan, cost=cost, exact=exact), now)

    def reduce(self, driven: int, now: int) -> None:
        """The paper's Z[t]: keep the plans that begin with the visits driven, and are not past.

        The first `driven` visits of the plan must already be in the log.
        """
        current = self.timetables
        if current is None or (not driven and self.free_at(now) <= self._planned_from):
            return
        plan = current.plan[driven:]
        last = self.progress.log[-1] if driven else None
        if last and not last.service and last.time >= now and current.rung is Rung.WHOLE:
            # A visit that takes no time may share its step with any other. The diagram lists a
            # step's visits in one fixed order, so it would lack those that come earlier in it.
            self.rebuild(plan, now)
            return
        tour = self.tour(now)
        diagram = kernel.reduce(current.diagram, current.plan[:driven], tour)
        cost = self.ladder.cost(tour, plan)
        kept = Timetables(
            tour, diagram, plan, cost, current.rung, current.exact, current.crowded_at
        )
        if driven:
            self.adopt(kept, now)
        else:
            self.timetables, self._planned_from = kept, self.free_at(now)
