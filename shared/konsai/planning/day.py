"""The dispatcher for one area and date: commands in, changes out, and no I/O."""

from collections.abc import Mapping
from datetime import date
from time import perf_counter

from konsai.fares.tariff import cost_of, price_of
from konsai.model.coalition import Coalition
from konsai.model.errors import (
    BrokenBookingsError,
    InputError,
    NothingToCancelError,
    Problem,
    UnknownRequestError,
)
from konsai.model.limits import MAX_REQUESTS_PER_DATE
from konsai.model.report import Report
from konsai.model.request import Request
from konsai.model.result import Availability, Decision, Result
from konsai.planning.area_change import broken_by_change
from konsai.planning.deciding import fleet_search, offers
from konsai.planning.deciding.acceptance import accept
from konsai.planning.deciding.rejection import explain, metres_alone
from konsai.planning.options import Options
from konsai.planning.repair.cancellation import cancel
from konsai.planning.reports import apply_report
from konsai.planning.state import views
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Rejection
from konsai.planning.storage.journal import Changes, Journal
from konsai.planning.storage.restoring import restore
from konsai.problem.network import Network
from konsai.problem.terms import terms_of

_DEFAULTS = Options()


class Day:
    """`now` is in epoch seconds, and the day's clock never goes back. Not thread-safe."""

    def __init__(self, network: Network, date: date, options: Options = _DEFAULTS) -> None:
        self.fleet = restore(network, date, {}, {}, options)
        self._journal = Journal({})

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
        day = cls.__new__(cls)
        day.fleet = restore(network, date, records, diagrams, options)
        day._journal = Journal(records)
        return day

    def book(self, request: Request, now: int) -> Decision:
        """Decide on a request that `resolve_request` has passed."""
        started, fleet = perf_counter(), self.fleet
        if request.id in fleet.requests:
            raise InputError(Problem(f"the id {request.id!r} is repeated", "id"))
        if len(fleet.requests) >= MAX_REQUESTS_PER_DATE:
            raise InputError(
                Problem(
                    f"{fleet.date} already has {MAX_REQUESTS_PER_DATE} requests, the limit", "legs"
                )
            )
        if request.contact is not None or request.note is not None:
            request = request.model_copy(update={"contact": None, "note": None})
        fleet.advance(now)
        self._journal.cause = "booking"
        booking, able = self._appraise(request)
        vans = [van for van in fleet.working if van.duty and van.duty.kind in able]
        if able and accept(fleet, booking, vans):
            decision = views.decision_of(fleet, booking)
        else:
            reason, message = explain(fleet, booking, bool(able))
            hopeless = reason in ("unreachable", "too_large")
            decision = Decision(
                request=request.id,
                status="rejected",
                exact=booking.exact or not able,
                elapsed_ms=0,
                reason=reason,
                message=message,
                alternatives=[] if hopeless else offers.alternatives(fleet, request),
            )
            fleet.requests[request.id] = Rejection(request, decision)
        decision.elapsed_ms = booking.elapsed_ms = round((perf_counter() - started) * 1000, 3)
        return decision

    def cancel(self, request_id: str, now: int) -> Decision:
        booking = self._find(request_id)
        if isinstance(booking, Rejection):
            raise NothingToCancelError(f"{request_id!r} was rejected")
        self.fleet.advance(now)
        cancel(self.fleet, booking)
        self._journal.cause = "cancellation"
        return self.decision(request_id)

    def report(self, vehicle_id: str, report: Report, now: int) -> None:
        self.fleet.advance(now)
        apply_report(self.fleet, vehicle_id, report)
        self._journal.cause = "no_show" if report.type == "no_show" else "report"

    def advance(self, now: int) -> None:
        """Let the vehicles follow their plans until `now`."""
        self.fleet.advance(now)
        self._journal.cause = "report"

    def next_change_at(self) -> int | None:
        """When `advance` would next change something; None once the day is over."""
        times = []
        for van in self.fleet.vans.values():
            times += [van.ends_at, *(entry.time + 1 for entry in van.progress.log)]
            times += [van.leaves_at + 1] if van.plan else []
        return min((time for time in times if time > self.fleet.now), default=None)

    def improve(self, interrupt: fleet_search.Interrupt | None = None) -> bool:
        """One fleet search. An interrupt, set from another thread, ends it with nothing changed."""
        improved = fleet_search.shorten(self.fleet, interrupt)
        if improved:
            self._journal.cause = "move"
        return improved

    def availability(self, request: Request, now: int) -> Availability:
        self.fleet.advance(now)
        times, exact = offers.available(self.fleet, request)
        booking, able = self._appraise(request)
        if not able and times:
            booking, able = self._appraise(request.model_copy(update={"legs": times[0].legs}))
        return Availability(times=times, quote=booking.quote if able else None, exact=exact)

    def change_area(self, network: Network, now: int, force: bool = False) -> None:
        """Raises BrokenBookingsError, and changes nothing, unless forced or all are kept."""
        fleet = self.fleet
        fleet.advance(now)
        changed = restore(network, fleet.date, Journal({}).peek(fleet).records, {}, fleet.options)
        if not force and (broken := broken_by_change(fleet, changed)):
            raise BrokenBookingsError(broken)
        for booking in changed.bookings:
            booking.changed()
        self.fleet, self._journal.cause = changed, "area_change"

    def decision(self, request_id: str) -> Decision:
        entry = self._find(request_id)
        return (
            entry.decision if isinstance(entry, Rejection) else views.decision_of(self.fleet, entry)
        )

    def result(self) -> Result:
        routes = (views.route_of(self.fleet, van) for van in self.fleet.vans.values())
        decisions = [self.decision(request_id) for request_id in self.fleet.requests]
        return Result.of(
            decisions, [route for route in routes if route.visits or route.broken_down]
        )

    def coalitions(self) -> list[Coalition]:
        fleet = self.fleet
        found = (
            self._journal.coalition(fleet, van, views.route_of(fleet, van))
            for van in fleet.vans.values()
        )
        return [coalition for coalition in found if coalition.members]

    def take_changes(self) -> Changes:
        """All that is to be stored and announced since the last call."""
        return self._journal.collect(self.fleet)

    def _find(self, request_id: str) -> Booking | Rejection:
        if request_id not in self.fleet.requests:
            raise UnknownRequestError(f"unknown request {request_id!r}")
        return self.fleet.requests[request_id]

    def _appraise(self, request: Request) -> tuple[Booking, set[str]]:
        """The request with its quote, and the kinds of vehicle that could serve it alone."""
        fleet, tariff = self.fleet, self.fleet.network.area.tariff
        booking = Booking(request, fleet.next_visit, terms_of(fleet.network, request))
        job = booking.job(fleet.network)
        alone = {kind: metres_alone(duty.idle_tour, job) for kind, duty in fleet.kinds.items()}
        booking.alone = cost_of(
            tariff, min((m for m in alone.values() if m is not None), default=0)
        )
        booking.quote = price_of(tariff, booking.alone)
        return booking, {kind for kind, metres in alone.items() if metres is not None}
