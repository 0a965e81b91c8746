"""The answers to a new request: a decision, or the times at which it would be accepted."""

from time import perf_counter

from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_REQUESTS_PER_DATE
from konsai.model.request import Request
from konsai.model.result import Availability, Decision
from konsai.planning.deciding import offers
from konsai.planning.deciding.acceptance import Verdict, accept
from konsai.planning.deciding.rejection import explain, metres_alone
from konsai.planning.state import views
from konsai.planning.state.booking import Booking
from konsai.planning.state.commitments import Commitment
from konsai.planning.state.fleet import Fleet, Rejection
from konsai.problem.money import cost_of, price_of
from konsai.problem.price_list import leg_quotes
from konsai.problem.terms import terms_of

_ON_TIME = views.LegView("planned", late_s=0, missed_deadline=False)


def check_new(fleet: Fleet, request: Request) -> None:
    if request.id in fleet.requests:
        raise InputError(Problem(f"the id {request.id!r} is repeated", "id"))
    if len(fleet.requests) >= MAX_REQUESTS_PER_DATE:
        message = f"{fleet.date} already has {MAX_REQUESTS_PER_DATE} requests, the limit"
        raise InputError(Problem(message, "legs"))


def decide(fleet: Fleet, request: Request, started: float) -> Decision:
    """Accepts or rejects the request, and adds it to the day. `started` is by `perf_counter`."""
    if request.contact is not None or request.note is not None:
        request = request.model_copy(update={"contact": None, "note": None})
    booking, able = _quoted(fleet, request)
    vans = [van for van in fleet.working if van.duty and van.duty.kind in able]
    verdict = accept(fleet, booking, vans) if able else Verdict(accepted=False, exact=True)
    if verdict.accepted:
        decision = views.decision_of(fleet, booking, [_ON_TIME] * len(request.legs))
    else:
        reason, message = explain(fleet, booking, servable_alone=bool(able), proven=verdict.exact)
        hopeless = reason in ("unreachable", "too_large")
        decision = Decision(
            request=request.id,
            status="rejected",
            exact=verdict.exact,
            elapsed_ms=0,
            reason=reason,
            message=message,
            alternatives=[] if hopeless else offers.alternatives(fleet, request),
        )
        fleet.add(Rejection(request, decision))
    decision.exact, decision.elapsed_ms = verdict.exact, round((perf_counter() - started) * 1000, 3)
    booking.note_decision(exact=decision.exact, elapsed_ms=decision.elapsed_ms)
    return decision


def availability(fleet: Fleet, request: Request) -> Availability:
    times, exact = offers.available(fleet, request)
    booking, able = _quoted(fleet, request)
    if not able and times:
        booking, able = _quoted(fleet, request.model_copy(update={"legs": times[0].legs}))
    return Availability(times=times, quote=booking.commitment.quote if able else None, exact=exact)


def _quoted(fleet: Fleet, request: Request) -> tuple[Booking, set[str]]:
    """The request with its quote, and the kinds of vehicle that could serve it alone."""
    network, tariff = fleet.network, fleet.network.area.tariff
    booking = Booking(request, fleet.next_number, Commitment(tuple(terms_of(network, request))))
    job = booking.job(network)
    tried = {kind: metres_alone(duty.idle_tour, job) for kind, duty in fleet.kinds.items()}
    metres = {kind: alone for kind, alone in tried.items() if alone is not None}
    alone = cost_of(tariff, min(metres.values(), default=0))
    listed = leg_quotes(network.area, request)
    quote = price_of(tariff, alone) if listed is None else sum(listed)
    booking.note_quote(alone=alone, quote=quote, leg_quotes=listed)
    return booking, set(metres)
