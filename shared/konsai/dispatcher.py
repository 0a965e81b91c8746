"""The dispatcher for an area, over any number of dates, in one process."""

import math
from collections.abc import Collection
from datetime import date, datetime
from typing import cast

from konsai.fares.shapley import all_fares
from konsai.journeys.search import JourneySearch
from konsai.model.area import Area
from konsai.model.errors import BrokenBookingsError, InputError, Problem, UnknownRequestError
from konsai.model.journey import WAYS, Journeys, Way
from konsai.model.limits import DAY_S
from konsai.model.report import Report
from konsai.model.request import Request
from konsai.model.resolve import resolve_request, resolve_time
from konsai.model.result import Availability, Decision, Fare, Result
from konsai.model.times import moment_at
from konsai.planning import across_dates, commands
from konsai.planning.commands import Book, Cancel, ChangeBooking, Command, Outcome, TakeReport
from konsai.planning.day import Day
from konsai.planning.diagrams.export import ExportedDiagram, export
from konsai.planning.options import DEFAULT_EFFORT, Options
from konsai.problem.network import Network
from konsai.problem.visits import FIRST_REQUEST_VISIT, break_visit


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
        self._date_of: dict[str, date] = {}
        self._running: dict[date, Day] = {}

    def book(self, request: Request, *, cancelled: bool = False, by_app: bool = False) -> Decision:
        """Decide on a request at its `placed_at`, or else now; then search for shorter plans.

        With `cancelled`, its cancellation has overtaken it: if accepted, it is cancelled at once.
        With `by_app`, the area's booking rules bind it.
        """
        if request.id in self._date_of:
            raise InputError(Problem(f"the id {request.id!r} is repeated", "id"))
        request, dates = self._place(request)
        steps = across_dates.booking(dates, Book(request, cancelled, by_app))
        self._date_of[request.id], decision = self._take(steps)
        return decision

    def change(
        self, request: Request, *, by_app: bool = False, reinstate: bool = False
    ) -> Decision:
        """Replace the request that has this id, at `placed_at` or else now.

        If the change cannot be made, the answer is a rejected decision, and the old booking stands.
        A wholly cancelled one changes only with `reinstate`. Raises UnknownRequestError.
        """
        was_on = self._known_date(request.id)
        request, dates = self._place(request)
        steps = across_dates.changing(dates, was_on, ChangeBooking(request, by_app, reinstate))
        self._date_of[request.id], decision = self._take(steps)
        return decision

    def availability(self, request: Request, *, by_app: bool = False) -> Availability:
        """The times on its date at which the request would be accepted. Books nothing."""
        request, dates = self._place(request)
        for on in dates:
            if (found := self._day(on).availability(request, self._now, by_app=by_app)).times:
                break
        return found

    def journeys(
        self,
        request: Request,
        *,
        by_app: bool = False,
        ways: Collection[Way] = WAYS,
        bus_slack_s: int = 0,
    ) -> Journeys:
        """How the request could be made by van, by bus or by both, best first. Books nothing.

        With a bus, a leg may set out `bus_slack_s` after its window, or arrive as long before it.
        """
        if not 0 <= bus_slack_s <= DAY_S:
            raise InputError(Problem(f"must be from 0 to {DAY_S:,}", "bus_slack_s"))
        if unknown := [way for way in ways if way not in WAYS]:
            raise InputError(Problem(f"{unknown[0]!r} is not one of {', '.join(WAYS)}", "ways"))
        request, _ = self._place(request)
        search = JourneySearch(self._network, request, self._now, ways, bus_slack_s)
        return search.run(self._day, by_app=by_app)

    def cancel(self, request_id: str, at: datetime | None = None, *, from_leg: int = 0) -> Decision:
        """Cancel the legs not yet picked up, from `from_leg` on.

        Raises UnknownRequestError or NothingToCancelError.
        """
        on = self._known_date(request_id)
        self._move_clock(at)
        decision = self._handle(on, Cancel(request_id, from_leg)).decision
        assert decision
        return decision

    def report(self, vehicle_id: str, report: Report) -> None:
        """Take a driver's report, and replan as needed."""
        area = self._network.area
        report = commands.as_received(area, report, None)
        if all(vehicle.id != vehicle_id for vehicle in area.vehicles):
            raise InputError(Problem(f"unknown vehicle {vehicle_id!r}", "vehicle"))
        if report.request is not None and report.request not in self._date_of:
            raise InputError(Problem(f"unknown request {report.request!r}", "request"))
        related = self._date_of.get(report.request or "")
        by_its_time = self._days.get(area.service_date(report.time))
        if by_its_time and report.request in by_its_time.fleet.superseded:
            related = by_its_time.fleet.date
        if report.report is not None:
            before = self._days.get(commands.date_before(area, report))
            if before and before.has_report(vehicle_id, report.report):
                related = before.fleet.date
        on = commands.date_of_report(area, report, related)
        self._move_clock(report.time)
        self._handle(on, TakeReport(vehicle_id, report))

    def edit_area(self, area: Area, *, force: bool = False) -> None:
        """Replace the area for today and the dates to come, and replan as needed.

        Raises BrokenBookingsError, and changes nothing, if that would break an accepted booking
        and is not forced.
        """
        network = Network(area)
        today = self._network.area.service_date(moment_at(self._now, self._network.area.zone))
        edits = {
            day: day.try_area(network, self._now) for on, day in self._days.items() if on >= today
        }
        broken = [request for edit in edits.values() for request in edit.broken]
        if broken and not force:
            raise BrokenBookingsError(broken)
        self._network = network
        for day, edit in edits.items():
            day.adopt_area(edit)
            day.improve()

    def advance(self, to: datetime | None = None) -> None:
        """Let the vehicles follow their plans until a time, or else to the end of every date."""
        if to is not None:
            self._move_clock(to)
            return
        # A visit that awaits its report can put the end off, so it is looked for again.
        while (end := self._last_end()) >= self._now:
            self._move_clock(moment_at(end + 1, self._network.area.zone))
            for day in self._days.values():
                day.advance(self._now)

    def result(self, *, fares: bool = False) -> Result:
        """Every decision and route as it stands now."""
        days = self.days()
        for day in days:
            day.advance(self._now)
        decisions = [self._days[on].decision(name) for name, on in self._date_of.items()]
        result = Result.of(decisions, [route for day in days for route in day.routes()])
        if fares:
            result.fares = self._fares(days, decisions)
        return result

    @property
    def now(self) -> int:
        """Its clock, in epoch seconds."""
        return self._now

    def days(self) -> list[Day]:
        """Every date that it has been asked about, in order. They are only to be read."""
        return [self._days[key] for key in sorted(self._days)]

    def diagram(self, vehicle_id: str, on: date) -> ExportedDiagram:
        """The vehicle's remaining timetables. An element is (time, request, leg, action)."""
        day = self._day(on)
        day.advance(self._now)
        fleet, area = day.fleet, day.fleet.network.area
        van = fleet.vans.get(vehicle_id)
        if van is None or van.timetables is None or van.duty is None:
            raise InputError(Problem(f"{vehicle_id!r} is not in service on {on}", "vehicle"))
        start = van.duty.start

        def label(step: int, number: int) -> tuple[str, str | None, int, str]:
            is_break = number < FIRST_REQUEST_VISIT
            visit = break_visit(number) if is_break else fleet.owner(number).visit(number)
            return moment_at(start + step * area.step_s, area.zone).isoformat(), *visit

        return export(van.timetables.diagram, label)

    def _known_date(self, request_id: str) -> date:
        if request_id not in self._date_of:
            raise UnknownRequestError(f"unknown request {request_id!r}")
        return self._date_of[request_id]

    def _take(self, steps: across_dates.Steps) -> tuple[date, Decision]:
        try:
            step = next(steps)
            while True:
                step = steps.send(self._handle(*step))
        except StopIteration as end:
            return cast(tuple[date, Decision], end.value)

    def _handle(self, on: date, command: Command) -> Outcome:
        day = self._day(on)
        outcome = day.handle(command, self._now)
        if outcome.worth_a_search:
            day.improve()
        return outcome

    def _place(self, request: Request) -> tuple[Request, list[date]]:
        area = self._network.area
        request = resolve_request(area, request)
        self._move_clock(request.placed_at)
        dates = across_dates.dates_for(area, request, self._now)
        # A past date keeps the stops that it had.
        if (day := self._days.get(dates[0])) and day.fleet.network is not self._network:
            resolve_request(day.fleet.network.area, request)
        return request, dates

    def _day(self, key: date) -> Day:
        if key not in self._days:
            self._days[key] = self._running[key] = Day(self._network, key, self._options)
        return self._days[key]

    def _last_end(self) -> int:
        vans = (van for day in self._days.values() for van in day.fleet.vans.values())
        return max((van.ends_at for van in vans), default=0)

    def _move_clock(self, to: datetime | None) -> None:
        if to is not None:
            self._now = max(
                self._now, math.ceil(resolve_time(self._network.area, to, "time").timestamp())
            )
        # A date that is over gives up its diagrams.
        while self._running and self._running[first := min(self._running)].fleet.closes < self._now:
            self._running.pop(first).advance(self._now)

    def _fares(self, days: list[Day], decisions: list[Decision]) -> list[Fare]:
        fares: dict[str, Fare] = {}
        # Dates before an area edit are priced on the roads and the tariff that they had.
        for network in dict.fromkeys(day.fleet.network for day in days):
            coalitions = [
                c for day in days if day.fleet.network is network for c in day.coalitions()
            ]
            fares |= {f.request: f for f in all_fares(network, coalitions, self._options.seed)}
        return [fares[decision.request] for decision in decisions if decision.request in fares]
