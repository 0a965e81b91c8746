"""One date's state: every vehicle's day and every booking."""

from bisect import bisect_right, insort
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import NamedTuple

from konsai import _kernel as kernel
from konsai.model.request import Request
from konsai.model.result import Decision
from konsai.planning.diagrams.ladder import Ladder
from konsai.planning.diagrams.timetables import Plan
from konsai.planning.options import Options
from konsai.planning.state.booking import Booking
from konsai.planning.state.former_ids import public_id
from konsai.planning.state.history import History
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.network import Network
from konsai.problem.visits import FIRST_REQUEST_VISIT, VisitRef


class Rejection(NamedTuple):
    request: Request
    decision: Decision


class Fleet:
    def __init__(self, network: Network, day: date, options: Options) -> None:
        self.network, self.date, self.options = network, day, options
        self.ladder = Ladder(network.objective, options.budget)
        area = network.area
        duties = [network.duty(v, day) for v in area.vehicles if area.on_duty(v, day)]
        # A clock change can shorten a shift until its breaks no longer fit.
        self.duties = {duty.vehicle.id: duty for duty in duties if duty.idle_tour.possible}
        self.kinds = {duty.kind: duty for duty in self.duties.values()}
        self.opens = min((duty.start for duty in self.duties.values()), default=0)
        self.closes = max((duty.end for duty in self.duties.values()), default=0)

        self.now = 0
        self.vans: dict[str, VehicleDay] = {}
        self.requests: dict[str, Booking | Rejection] = {}
        """In the order decided."""
        self.bookings: dict[str, Booking] = {}
        """The accepted requests, and what any were before a change."""
        self.superseded: dict[str, list[Booking]] = {}
        """By request, what it was before each change that came after a vehicle had left for it."""
        self._closed = {stop.id for stop in area.stops if stop.closed and day in stop.closed}
        self.changed_requests: set[str] = set()
        """Since they were last stored."""
        self._by_number: list[Booking] = []

    @property
    def working(self) -> list[VehicleDay]:
        return [van for van in self.vans.values() if van.timetables]

    def plans(self) -> dict[VehicleDay, tuple[kernel.Tour, Plan]]:
        """Each working vehicle's remaining problem, and its plan for it."""
        return {van: (t.tour, t.plan) for van in self.vans.values() if (t := van.timetables)}

    @property
    def may_move_requests(self) -> bool:
        """Whether requests may change vehicle to make room for another."""
        return self.options.moves and self.network.area.policy != "fcfs"

    @property
    def newest(self) -> Booking | None:
        return self._by_number[-1] if self._by_number else None

    @property
    def next_number(self) -> int:
        """The kernel's number for the first visit of the next booking."""
        return self.newest.numbers.stop if self.newest else FIRST_REQUEST_VISIT

    def owner(self, number: int) -> Booking:
        """The booking that has the visit with this number."""
        after = bisect_right(self._by_number, number, key=lambda booking: booking.numbers.start)
        return self._by_number[after - 1]

    def number(self, visit: VisitRef) -> int:
        """The kernel's number for a break, a pickup or a drop-off."""
        return visit.leg if visit.request is None else self.bookings[visit.request].number(visit)

    def add(self, decided: Booking | Rejection) -> None:
        """It takes the place of any request with the same id."""
        name = decided.request.id
        self._forget_booking(name)
        self.changed_requests.add(name)
        if isinstance(decided, Booking) and decided.commitment.superseded:
            self.superseded.setdefault(public_id(name), []).append(decided)
        else:
            self.requests[name] = decided
        if isinstance(decided, Booking):
            self.bookings[name] = decided
            insort(self._by_number, decided, key=lambda booking: booking.numbers.start)
            decided.watch(self.changed_requests.add)

    def remove(self, request: str) -> None:
        del self.requests[request]
        self._forget_booking(request)
        self.changed_requests.add(request)

    def _forget_booking(self, request: str) -> None:
        if booking := self.bookings.pop(request, None):
            self._by_number.remove(booking)

    def has_stops(self, booking: Booking) -> bool:
        """An area edit may have removed some."""
        return all(booking.term(visit).stop in self.network.index for visit in booking.pending)

    def has_open_stops(self, booking: Booking) -> bool:
        return self.has_stops(booking) and not self.closed_stop(booking)

    def closed_stop(self, booking: Booking) -> VisitRef | None:
        """Its first visit to a stop that is closed. Whoever has set out is still brought home."""
        if not self._closed or booking.remaining.made:
            return None
        return next((v for v in booking.pending if booking.term(v).stop in self._closed), None)

    def blank_van(self, vehicle: str) -> VehicleDay:
        return VehicleDay(self.network, self.ladder, History(vehicle, self.duties.get(vehicle)))

    def idle_van(self, vehicle: str) -> VehicleDay:
        """The vehicle's day as it would be by now if it had no request and had sent no report."""
        van = self.blank_van(vehicle)
        if van.duty:
            van.begin()
            breaks = van.assume(van.planned_dispatches(before=self.now))
            van.reduce(len(breaks), self.now)
        return van

    @contextmanager
    def hurrying(self, hurry: bool = True) -> Iterator[None]:
        """Meanwhile diagrams get a part of their budget. A vehicle climbs back later."""
        self.ladder.budget = self.options.budget.hurried if hurry else self.options.budget
        try:
            yield
        finally:
            self.ladder.budget = self.options.budget

    def climb(self) -> None:
        """Gives vehicles all their plans again, where the day has emptied enough."""
        # A decision may be waiting, so in a large fleet the vehicles climb back a few at a time.
        work = kernel.Work(self.options.budget.whole // 2)
        for van in self.vans.values():
            if van.timetables and van.timetables.crowded_at is not None and work.left > 0:
                climbed = self.ladder.climb(van.timetables, work)
                if climbed is not van.timetables:
                    van.adopt(climbed, self.now)
