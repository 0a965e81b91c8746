"""One date's state: every vehicle's day and every booking."""

from bisect import bisect_right
from datetime import date
from typing import NamedTuple

from konsai import _kernel as kernel
from konsai.model.request import Request
from konsai.model.result import Decision
from konsai.planning.diagrams.ladder import Ladder
from konsai.planning.options import Options
from konsai.planning.state.booking import Booking
from konsai.planning.state.vehicle_day import Entry, Progress, VehicleDay
from konsai.problem.duty import Duty
from konsai.problem.network import Network
from konsai.problem.terms import FIRST_REQUEST_VISIT


class Rejection(NamedTuple):
    request: Request
    decision: Decision


class Fleet:
    def __init__(self, network: Network, day: date, options: Options) -> None:
        self.network, self.date, self.options = network, day, options
        self.ladder = Ladder(network.objective, options.budget)
        area = network.area
        duties = [Duty(network, v, day) for v in area.vehicles if area.on_duty(v, day)]
        # A clock change can shorten a shift until its breaks no longer fit.
        self.duties = {duty.vehicle.id: duty for duty in duties if duty.idle_tour.possible}
        self.kinds = {duty.kind: duty for duty in self.duties.values()}
        self.opens = min((duty.start for duty in self.duties.values()), default=0)
        self.closes = max((duty.end for duty in self.duties.values()), default=0)

        self.now = 0
        self.vans: dict[str, VehicleDay] = {}
        self.requests: dict[str, Booking | Rejection] = {}
        """In the order decided."""
        self.bookings: list[Booking] = []
        self._first_visits: list[int] = []

    @property
    def working(self) -> list[VehicleDay]:
        return [van for van in self.vans.values() if van.timetables]

    @property
    def next_visit(self) -> int:
        last = self.bookings[-1] if self.bookings else None
        return last.first_visit + len(last.terms) if last else FIRST_REQUEST_VISIT

    def begin(self, vehicle: str) -> VehicleDay:
        """The vehicle's day as it would be by now if it had no request."""
        van = VehicleDay(vehicle, self.duties.get(vehicle), self.ladder, Progress())
        if van.duty:
            van.begin()
            van.advance(self.now)
        return van

    def add(self, booking: Booking) -> None:
        self.requests[booking.id] = booking
        self.bookings.append(booking)
        self._first_visits.append(booking.first_visit)

    def owner(self, visit: int) -> tuple[Booking, int]:
        """The booking that a visit id belongs to, and the visit's index in it."""
        booking = self.bookings[bisect_right(self._first_visits, visit) - 1]
        return booking, visit - booking.first_visit

    def entry(self, booking: Booking, index: int) -> tuple[VehicleDay, Entry] | None:
        """Where a visit is logged, as made or as skipped; the latest vehicle first."""
        visit = booking.first_visit + index
        for van in (self.vans[vehicle] for vehicle in reversed(booking.vehicles)):
            for entry in reversed(van.progress.log):
                if entry.visit == visit:
                    return van, entry
        return None

    def happened(self, booking: Booking, index: int) -> bool:
        """Whether the visit is over or under way, and not only left for."""
        if index not in booking.made or booking.made[index] < self.now:
            return index in booking.made
        logged = self.entry(booking, index)
        return logged is not None and logged[1].reported == "served"

    def advance(self, now: int) -> None:
        self.now = max(self.now, now)
        # A decision may be waiting, so in a large fleet the vehicles climb back a few at a time.
        work = kernel.Work(self.options.budget.whole // 2)
        for van in self.vans.values():
            van.advance(self.now)
            if van.timetables and van.timetables.crowded_at is not None and work.left > 0:
                climbed = self.ladder.climb(van.timetables, work)
                if climbed is not van.timetables:
                    van.adopt(climbed, self.now)
