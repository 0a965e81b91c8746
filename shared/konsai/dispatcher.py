"""The dispatcher for an area, over any number of dates, in one process."""

import math
from datetime import date, datetime

from konsai.model.area import Area
from konsai.model.errors import InputError, Problem, UnknownRequestError
from konsai.model.report import Report
from konsai.model.request import Request
from konsai.model.resolve import resolve_request, resolve_time
from konsai.model.result import Availability, Decision, Fare, Result
from konsai.model.times import moment_at
from konsai.planning.day import Day
from konsai.planning.diagrams.export import ExportedDiagram, export
from konsai.planning.options import DEFAULT_EFFORT, Options
from konsai.problem.network import Network
from konsai.problem.terms import FIRST_REQUEST_VISIT


class Dispatcher:
    """Its clock is the latest time that it has been given, and never goes back.

    A time without an offset is local to the area. Bad input raises InputError.
    """

    def __init__(self, area: Area, *, effort: int = DEFAULT_EFFORT, seed: int = 0) -> None:
        if effort < 0:
            raise InputError(Problem("cannot be negative", "effort"))
        self._network, self._options = Network(area), Options(effort=effort, seed=seed)
        self._now = 0
        self._days: dict[date, Day] = {}
        self._day_of: dict[str, Day] = {}
        self._running: dict[date, Day] = {}

    def book(self, request: Request) -> Decision:
        """Decide on a request at its `placed_at`, or else now; then search for shorter plans."""
        if request.id in self._day_of:
            raise InputError(Problem(f"the id {request.id!r} is repeated", "id"))
        request, day = self._place(request)
        decision = day.book(request, self._now)
        self._day_of[request.id] = day
        if decision.status == "accepted":
            day.improve()
        return decision

    def availability(self, request: Request) -> Availability:
        """The times on its date at which the request would be accepted. Books nothing."""
        request, day = self._place(request)
        return day.availability(request, self._now)

    def cancel(self, request_id: str, at: datetime | None = None) -> Decision:
        """Cancel the legs not yet picked up. Raises UnknownRequestError or NothingToCancelError."""
        if request_id not in self._day_of:
            raise UnknownRequestError(f"unknown request {request_id!r}")
        self._move_clock(at)
        day = self._day_of[request_id]
        decision = day.cancel(request_id, self._now)
        day.improve()
        return decision

    def report(self, vehicle_id: str, report: Report) -> None:
        """Take a driver's report, and replan as needed."""
        area = self._network.area
        report = report.model_copy(update={"time": resolve_time(area, report.time, "time")})
        if all(vehicle.id != vehicle_id for vehicle in area.vehicles):
            raise InputError(Problem(f"unknown vehicle {vehicle_id!r}", "vehicle"))
        if report.request is not None and report.request not in self._day_of:
            raise InputError(Problem(f"unknown request {report.request!r}", "request"))
        self._move_clock(report.time)
        day = self._day(area.service_date(report.time))
        # A visit may be reported after its date has turned.
        if report.request is not None and self._day_of[report.request].fleet.date < day.fleet.date:
            day = self._day_of[report.request]
        day.report(vehicle_id, report, self._now)

    def advance(self, to: datetime | None = None) -> None:
        """Let the vehicles follow their plans until a time, or else to the end of every date."""
        ends = [van.ends_at for day in self._days.values() for van in day.fleet.vans.values()]
        self._move_clock(to or moment_at(max(ends, default=0) + 1, self._network.area.zone))

    def result(self, *, fares: bool = False) -> Result:
        """Every decision and route as it stands now."""
        days = [self._days[key] for key in sorted(self._days)]
        for day in days:
            day.advance(self._now)
        decisions = [day.decision(request_id) for request_id, day in self._day_of.items()]
        result = Result.of(decisions, [route for day in days for route in day.result().routes])
        if fares:
            result.fares = self._fares(days, decisions)
        return result

    def diagram(self, vehicle_id: str, on: date) -> ExportedDiagram:
        """The vehicle's remaining timetables. An element is (time, request, leg, action)."""
        day = self._day(on)
        day.advance(self._now)
        fleet, area = day.fleet, self._network.area
        van = fleet.vans.get(vehicle_id)
        if van is None or van.timetables is None or van.duty is None:
            raise InputError(Problem(f"{vehicle_id!r} is not in service on {on}", "vehicle"))
        start = van.duty.start

        def label(step: int, visit: int) -> tuple[str, str | None, int, str]:
            time = moment_at(start + step * area.step_s, area.zone).isoformat()
            if visit < FIRST_REQUEST_VISIT:
                return time, None, visit, "break"
            booking, index = fleet.owner(visit)
            return time, booking.id, index // 2, "dropoff" if index % 2 else "pickup"

        return export(van.timetables.diagram, label)

    def _place(self, request: Request) -> tuple[Request, Day]:
        request = resolve_request(self._network.area, request)
        self._move_clock(request.placed_at)
        return request, self._day(self._network.area.service_date(request.first_time))

    def _day(self, key: date) -> Day:
        if key not in self._days:
            self._days[key] = self._running[key] = Day(self._network, key, self._options)
        return self._days[key]

    def _move_clock(self, to: datetime | None) -> None:
        if to is not None:
            self._now = max(
                self._now, math.ceil(resolve_time(self._network.area, to, "time").timestamp())
            )
        # A date that is over gives up its diagrams.
        while self._running and self._running[first := min(self._running)].fleet.closes < self._now:
            self._running.pop(first).advance(self._now)

    def _fares(self, days: list[Day], decisions: list[Decision]) -> list[Fare]:
        from konsai.fares.shapley import all_fares

        coalitions = [coalition for day in days for coalition in day.coalitions()]
        fares = {f.request: f for f in all_fares(self._network, coalitions, self._options.seed)}
        return [fares[decision.request] for decision in decisions if decision.request in fares]
