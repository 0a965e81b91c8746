"""What the vans could do: first by roads and hours alone, and then by asking the planner."""

from collections.abc import Callable, Iterable
from datetime import date

from konsai.journeys.wishes import Span
from konsai.model.errors import InputError
from konsai.model.request import Leg, Request
from konsai.model.resolve import resolve_request
from konsai.planning import across_dates
from konsai.planning.day import Day
from konsai.planning.deciding import booking_rules
from konsai.planning.deciding.answers import Probe
from konsai.problem.network import Network


class Vans:
    def __init__(
        self,
        network: Network,
        request: Request,
        now: int,
        day_on: Callable[[date], Day],
        dates: Iterable[date],
        *,
        by_app: bool,
    ) -> None:
        self._area, self._request, self._now = network.area, request, now
        self._day_on, self._dates, self._by_app = day_on, set(dates), by_app
        self._answers: dict[tuple[Leg, ...], tuple[Request, Day] | None] = {}
        self._hours: list[Span] = []
        self._homes: set[tuple[str, str]] = set()
        for on in self._dates:
            self._note_hours(day_on(on))

    def drive(self, roads: Network, origin: str, destination: str) -> tuple[int, int] | None:
        """Seconds and metres, if a van can get to the one stop and home from the other."""
        if any(roads.path(a, origin) and roads.path(destination, b) for a, b in self._homes):
            return roads.path(origin, destination)
        return None

    def roads_on(self, on: date) -> Network:
        return self._day_on(on).fleet.network

    def are_out(self, last_pickup: int, first_dropoff: int) -> bool:
        """Whether a van has begun work by the one time, and has not ended by the other."""
        return any(begins <= last_pickup and first_dropoff <= ends for begins, ends in self._hours)

    def would_take(self, legs: tuple[Leg, ...]) -> bool:
        return self._quick_answer(legs) is not None

    def plan(self, legs: tuple[Leg, ...]) -> tuple[Request, Probe] | None:
        """The request, and how booking would plan it. That is slower than ruling it out."""
        if (taken := self._quick_answer(legs)) is None:
            return None
        request, day = taken
        probe = day.probe(request, self._now, by_app=self._by_app, as_booked=True)
        return (request, probe) if probe else None

    def _quick_answer(self, legs: tuple[Leg, ...]) -> tuple[Request, Day] | None:
        if legs not in self._answers:
            self._answers[legs] = self._ask(legs)
        return self._answers[legs]

    def _ask(self, legs: tuple[Leg, ...]) -> tuple[Request, Day] | None:
        request = self._request.model_copy(update={"legs": list(legs)})
        try:
            request = resolve_request(self._area, request)
        except InputError:
            # The connection and the rider's own times leave no window.
            return None
        dates = across_dates.dates_for(self._area, request, self._now)
        for day in (self._day_on(on) for on in dates if on in self._dates):
            if day.probe(request, self._now, by_app=self._by_app):
                return request, day
        return None

    def _note_hours(self, day: Day) -> None:
        day.advance(self._now)
        fleet, request = day.fleet, self._request
        if self._by_app and booking_rules.closed_to_apps(fleet):
            return
        soonest = max(self._now, (self._by_app and booking_rules.soonest_pickup(fleet)) or 0)
        for van in fleet.working:
            duty = van.duty
            if duty and request.vehicle in (None, van.id) and duty.vehicle.holds(request.amounts):
                self._hours.append(Span(max(duty.start, soonest), duty.end))
                self._homes.add((duty.vehicle.start, duty.vehicle.end))
