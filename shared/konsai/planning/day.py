"""The dispatcher for one area and date: commands in, changes out, and no I/O."""

from collections.abc import Mapping
from datetime import date
from time import perf_counter
from typing import NamedTuple

from konsai.model.coalition import Coalition
from konsai.model.errors import (
    BrokenBookingsError,
    NothingToCancelError,
    OutdatedChangeError,
    UnknownRequestError,
)
from konsai.model.report import Report
from konsai.model.request import Request
from konsai.model.result import Availability, Decision, Result, Route
from konsai.planning.changing import change as changing
from konsai.planning.changing.vacating import vacate
from konsai.planning.commands import (
    Book,
    Cancel,
    ChangeBooking,
    Command,
    MayLeave,
    Outcome,
    Remove,
    TakeReport,
)
from konsai.planning.deciding import answers, fleet_search
from konsai.planning.options import Options
from konsai.planning.repair.area_change import broken_by_change
from konsai.planning.repair.cancellation import cancel
from konsai.planning.reports.receiving import check_report, receive
from konsai.planning.reports.settling import pass_time, settle_cancellation, settle_report, use_room
from konsai.planning.state import views
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet, Rejection
from konsai.planning.storage.changes import Changes, ChangeTracker
from konsai.planning.storage.copying import copy_of
from konsai.planning.storage.migrations import StoredDay, read_day
from konsai.planning.storage.restoring import restore
from konsai.problem.network import Network
from konsai.problem.terms import OPEN

_DEFAULTS = Options()
_NOTHING_STORED = StoredDay(0, [], [])


class AreaEdit(NamedTuple):
    """A day as it would be under a changed area, and the requests that this would break."""

    fleet: Fleet
    broken: list[str]


class Day:
    """`now` is in epoch seconds, and the day's clock never goes back. Not thread-safe."""

    def __init__(self, network: Network, date: date, options: Options = _DEFAULTS) -> None:
        self.fleet = restore(network.on(date), date, _NOTHING_STORED, {}, options)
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
        network = network.on(date)
        day, stored = cls.__new__(cls), read_day(network, records)
        day.fleet = restore(network, date, stored, diagrams, options)
        day._tracker = ChangeTracker(stored)
        return day

    def handle(self, command: Command, now: int) -> Outcome:
        """Afterwards, `take_changes` has the events that the command has caused."""
        match command:
            case Book():
                decision = self.decide(command, now)
                accepted = decision.status == "accepted"
                if accepted and command.cancelled_early:
                    decision = self.cancel(command.request.id, now)
                return Outcome(decision, worth_a_search=accepted)
            case ChangeBooking():
                decision = self._change(command, now)
                return Outcome(decision, worth_a_search=decision.status != "rejected")
            case MayLeave(change):
                return self._may_leave(change, now)
            case Remove(request_id):
                pass_time(self.fleet, now)
                changing.remove(self.fleet, self._find(request_id))
                self._tracker.cause = "cancellation"
                return Outcome(None, worth_a_search=True)
            case Cancel(request_id, from_leg):
                return Outcome(self.cancel(request_id, now, from_leg), worth_a_search=True)
            case TakeReport(vehicle, report):
                is_new = self.report(vehicle, report, now)
                return Outcome(None, is_new and report.type not in ("departed", "served"))

    def book(self, request: Request, now: int) -> Decision:
        """Decide on a request that `resolve_request` has passed."""
        return self.decide(Book(request), now)

    def decide(self, command: Book, now: int) -> Decision:
        started = perf_counter()
        answers.check_new(self.fleet, command.request)
        pass_time(self.fleet, now)
        self._tracker.cause = "booking"
        return answers.decide(self.fleet, command, started)

    def cancel(self, request_id: str, now: int, from_leg: int = 0) -> Decision:
        booking = self._find(request_id)
        if isinstance(booking, Rejection):
            raise NothingToCancelError(f"{request_id!r} was rejected")
        pass_time(self.fleet, now)
        cancel(booking, self.fleet.now, from_leg)
        settle_cancellation(self.fleet, booking)
        self._tracker.cause = "cancellation"
        return self.decision(request_id)

    def report(self, vehicle_id: str, report: Report, now: int) -> bool:
        """False if the vehicle had already sent this report."""
        van = check_report(self.fleet, vehicle_id, report)
        # Drivers send one of these for every visit, so they get less work than a decision does.
        with self.fleet.hurrying(report.type in ("departed", "served")):
            pass_time(self.fleet, now, climb=False)
            if is_new := receive(self.fleet, van, report):
                settle_report(self.fleet, van, van.history.facts[report.id])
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
            times += [van.leaves_at + 1] if van.leaves_at < OPEN else []
        return min((time for time in times if time > self.fleet.now), default=None)

    def improve(self, interrupt: fleet_search.Interrupt | None = None) -> bool:
        """One fleet search. An interrupt, set from another thread, ends it with nothing changed."""
        improved = fleet_search.shorten(self.fleet, interrupt)
        if improved:
            self._tracker.cause = "move"
        return improved

    def availability(
        self, request: Request, now: int, *, by_app: bool = False, replacing: str | None = None
    ) -> Availability:
        """With `replacing`, the room of that booking counts as free, unless it has begun."""
        pass_time(self.fleet, now)
        fleet, old = self.fleet, self.fleet.bookings.get(replacing or "")
        if old and old.pending and not old.carried:
            fleet = copy_of(fleet)
            vacate(fleet, fleet.bookings[old.id], kept=len(old.legs))
        return answers.availability(fleet, request, by_app=by_app)

    def probe(
        self, request: Request, now: int, *, by_app: bool = False, as_booked: bool = False
    ) -> answers.Probe | None:
        """None if no quick way to serve it is found; a booking looks harder. Books nothing.

        With `as_booked` it takes as long as a decision, and gives the times that one would plan.
        """
        pass_time(self.fleet, now)
        return answers.probe(self.fleet, request, by_app=by_app, as_booked=as_booked)

    def change_area(self, network: Network, now: int, force: bool = False) -> None:
        """Raises BrokenBookingsError, and changes nothing, unless forced or all are kept."""
        edit = self.try_area(network, now)
        if edit.broken and not force:
            raise BrokenBookingsError(edit.broken)
        self.adopt_area(edit)

    def try_area(self, network: Network, now: int) -> AreaEdit:
        fleet, network = self.fleet, network.on(self.fleet.date)
        pass_time(fleet, now)
        edited = copy_of(fleet, network)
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

    def _change(self, command: ChangeBooking, now: int) -> Decision:
        started, old = perf_counter(), self._to_change(command, now)
        self._tracker.cause = "booking"
        if isinstance(old, Booking):
            self.fleet, decision = changing.change(self.fleet, old, command, started)
            return decision
        request = changing.with_its_pin(command.request, old, by_app=command.by_app)
        again = Book(request, by_app=command.by_app, tentative=True, changes=1)
        return answers.decide(self.fleet, again, started)

    def _may_leave(self, command: ChangeBooking, now: int) -> Outcome:
        started, old = perf_counter(), self._to_change(command, now)
        request = changing.with_its_pin(command.request, old, by_app=command.by_app)
        if refusal := changing.refusal_to_leave(self.fleet, old, reinstating=command.reinstating):
            return Outcome(answers.rejected(request, refusal, [], True, started), False)
        return Outcome(self.decision(request.id), False, request)

    def _to_change(self, command: ChangeBooking, now: int) -> Booking | Rejection:
        name = command.request.id
        old = self._find(name)
        pass_time(self.fleet, now)
        if command.edition not in (None, self.decision(name).edition):
            raise OutdatedChangeError(f"someone else has changed or cancelled {name!r} meanwhile")
        return old

    def _find(self, request_id: str) -> Booking | Rejection:
        if request_id not in self.fleet.requests:
            raise UnknownRequestError(f"unknown request {request_id!r}")
        return self.fleet.requests[request_id]
