"""The dispatcher for one area and date: commands in, changes out, and no I/O."""

from collections.abc import Mapping
from datetime import date
from time import perf_counter
from typing import NamedTuple

from konsai.model.coalition import Coalition
from konsai.model.errors import BrokenBookingsError, NothingToCancelError, UnknownRequestError
from konsai.model.report import Report
from konsai.model.request import Request
from konsai.model.result import Availability, Decision, Result, Route
from konsai.planning.commands import Book, Cancel, Command, Outcome, TakeReport
from konsai.planning.deciding import answers, fleet_search
from konsai.planning.options import Options
from konsai.planning.repair.area_change import broken_by_change
from konsai.planning.repair.cancellation import cancel
from konsai.planning.reports.receiving import check_report, receive
from konsai.planning.reports.settling import pass_time, settle, use_room
from konsai.planning.state import views
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet, Rejection
from konsai.planning.storage.changes import Changes, ChangeTracker
from konsai.planning.storage.migrations import StoredDay, read_day
from konsai.planning.storage.restoring import restore
from konsai.problem.network import Network

_DEFAULTS = Options()
_NOTHING_STORED = StoredDay(0, [], [])


class AreaEdit(NamedTuple):
    """A day as it would be under a changed area, and the requests that this would break."""

    fleet: Fleet
    broken: list[str]


class Day:
    """`now` is in epoch seconds, and the day's clock never goes back. Not thread-safe."""

    def __init__(self, network: Network, date: date, options: Options = _DEFAULTS) -> None:
        self.fleet = restore(network, date, _NOTHING_STORED, {}, options)
        self._tracker = ChangeTracker(_NOTHING_STORED)

    @classmethod
    def restore(
        cls,
        network: Network,
        date: date,
        records: Mapping[str, bytes],
        diagrams: Mapping[str, bytes],
        options: Options = _DEFAULTS,
    ) -> "Day":
        """From what `take_changes` gave. A missing or damaged diagram is built again."""
        day, stored = cls.__new__(cls), read_day(network, records)
        day.fleet = restore(network, date, stored, diagrams, options)
        day._tracker = ChangeTracker(stored)
        return day

    def handle(self, command: Command, now: int) -> Outcome:
        """Afterwards, `take_changes` has the events that the command has caused."""
        match command:
            case Book(request, cancelled_early):
                decision = self.book(request, now)
                accepted = decision.status == "accepted"
                if accepted and cancelled_early:
                    decision = self.cancel(request.id, now)
                return Outcome(decision, worth_a_search=accepted)
            case Cancel(request_id):
                return Outcome(self.cancel(request_id, now), worth_a_search=True)
            case TakeReport(vehicle, report):
                is_new = self.report(vehicle, report, now)
                return Outcome(None, is_new and report.type not in ("departed", "served"))

    def book(self, request: Request, now: int) -> Decision:
        """Decide on a request that `resolve_request` has passed."""
        started = perf_counter()
        answers.check_new(self.fleet, request)
        pass_time(self.fleet, now)
        self._tracker.cause = "booking"
        return answers.decide(self.fleet, request, started)

    def cancel(self, request_id: str, now: int) -> Decision:
        booking = self._find(request_id)
        if isinstance(booking, Rejection):
            raise NothingToCancelError(f"{request_id!r} was rejected")
        pass_time(self.fleet, now)
        cancel(booking, self.fleet.now)
        settle(self.fleet, [], [booking])
        self._tracker.cause = "cancellation"
        return self.decision(request_id)

    def report(self, vehicle_id: str, report: Report, now: int) -> bool:
        """False if the vehicle had already sent this report."""
        van = check_report(self.fleet, vehicle_id, report)
        pass_time(self.fleet, now)
        if is_new := receive(van, report, self.fleet.now):
            settle(self.fleet, [van])
        self._tracker.cause = "no_show" if report.type == "no_show" else "report"
        return is_new

    def has_report(self, vehicle_id: str, report_id: str) -> bool:
        van = self.fleet.vans.get(vehicle_id)
        return van is not None and report_id in van.history.facts

    def advance(self, now: int) -> None:
        """Let the vehicles follow their plans until `now`."""
        pass_time(self.fleet, now)
        self._tracker.cause = "report"

    def next_change_at(self) -> int | None:
        """When `advance` would next change something; None once the day is over."""
        times = []
        for van in self.fleet.vans.values():
            times += [van.ends_at, *(entry.made_at for entry in van.progress.log)]
            times += [van.leaves_at + 1] if van.plan else []
        return min((time for time in times if time > self.fleet.now), default=None)

    def improve(self, interrupt: fleet_search.Interrupt | None = None) -> bool:
        """One fleet search. An interrupt, set from another thread, ends it with nothing changed."""
        improved = fleet_search.shorten(self.fleet, interrupt)
        if improved:
            self._tracker.cause = "move"
        return improved

    def availability(self, request: Request, now: int) -> Availability:
        pass_time(self.fleet, now)
        return answers.availability(self.fleet, request)

    def change_area(self, network: Network, now: int, force: bool = False) -> None:
        """Raises BrokenBookingsError, and changes nothing, unless forced or all are kept."""
        edit = self.try_area(network, now)
        if edit.broken and not force:
            raise BrokenBookingsError(edit.broken)
        self.adopt_area(edit)

    def try_area(self, network: Network, now: int) -> AreaEdit:
        fleet = self.fleet
        pass_time(fleet, now)
        stored = read_day(network, ChangeTracker(_NOTHING_STORED).peek(fleet).records)
        edited = restore(network, fleet.date, stored, {}, fleet.options)
        return AreaEdit(edited, broken_by_change(fleet, edited))

    def adopt_area(self, edit: AreaEdit) -> None:
        self.fleet, self._tracker.cause = edit.fleet, "area_change"
        self.fleet.changed_requests.update(self.fleet.requests)
        use_room(self.fleet)

    def decision(self, request_id: str) -> Decision:
        entry = self._find(request_id)
        if isinstance(entry, Rejection):
            return entry.decision
        return views.decision_of(self.fleet, entry)

    def routes(self) -> list[Route]:
        routes = (views.route_of(self.fleet, van) for van in self.fleet.vans.values())
        return [route for route in routes if route.visits or route.broken_down]

    def result(self) -> Result:
        return Result.of([self.decision(name) for name in self.fleet.requests], self.routes())

    def coalitions(self) -> list[Coalition]:
        fleet = self.fleet
        found = (
            self._tracker.coalition(fleet, van, views.route_of(fleet, van))
            for van in fleet.vans.values()
        )
        return [coalition for coalition in found if coalition.members]

    def take_changes(self) -> Changes:
        """All that is to be stored and announced since the last call."""
        return self._tracker.collect(self.fleet)

    def _find(self, request_id: str) -> Booking | Rejection:
        if request_id not in self.fleet.requests:
            raise UnknownRequestError(f"unknown request {request_id!r}")
        return self.fleet.requests[request_id]
