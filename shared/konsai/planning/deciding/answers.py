"""The answers to a new request: a decision, or the times at which it would be accepted."""

from time import perf_counter
from typing import NamedTuple

from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_REQUESTS_PER_DATE
from konsai.model.request import Request
from konsai.model.result import Availability, Decision, Offer
from konsai.planning.commands import Book
from konsai.planning.deciding import booking_rules, offers, other_times
from konsai.planning.deciding.acceptance import Verdict, accept
from konsai.planning.deciding.assignment import Assignment
from konsai.planning.deciding.candidates import able_vans, as_asked, distances_alone, quote
from konsai.planning.deciding.extra_distance import placing, quick_placing, with_extra_distance
from konsai.planning.deciding.refusal import Refusal
from konsai.planning.deciding.rejection import explain
from konsai.planning.state import views
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet, Rejection


class Probe(NamedTuple):
    """What booking a request now would come to. `times` are its visits', in epoch seconds."""

    extra_m: int
    quote: int
    times: list[int]


def check_new(fleet: Fleet, request: Request) -> None:
    if request.id in fleet.requests:
        raise InputError(Problem(f"the id {request.id!r} is repeated", "id"))
    if len(fleet.requests) >= MAX_REQUESTS_PER_DATE:
        message = f"{fleet.date} already has {MAX_REQUESTS_PER_DATE} requests, the limit"
        raise InputError(Problem(message, "legs"))


def decide(fleet: Fleet, command: Book, started: float) -> Decision:
    """Accepts or rejects the request, and adds it to the day. `started` is by `perf_counter`."""
    request, by_app = public_part(command.request), command.by_app
    booking = as_asked(fleet, request)
    alone = distances_alone(fleet, booking)
    quote(fleet, booking, alone)
    booking.note_changes(command.changes)
    vans = able_vans(fleet, booking, alone)
    if by_app:
        _give_notice(fleet, booking)
        vans = [] if booking_rules.closed_to_apps(fleet) else vans
    verdict = accept(fleet, booking, vans) if vans else Verdict(accepted=False, exact=True)
    if verdict.accepted:
        booking.note_decision(exact=verdict.exact, elapsed_ms=0)
        decision = views.decision_of(fleet, booking)
        decision.elapsed_ms = elapsed_ms(started)
        booking.note_decision(exact=verdict.exact, elapsed_ms=decision.elapsed_ms)
        return decision
    refusal = Refusal.plainly("fully_booked" if verdict.exact else "search_limit")
    alternatives: list[Offer] = []
    if fleet.options.explains:
        refusal = explain(fleet, as_asked(fleet, request), proven=verdict.exact, by_app=by_app)
        alternatives = [] if refusal.is_hopeless else _alternatives(fleet, request, by_app)
        alternatives = [finished(fleet, request, [offer])[0] for offer in alternatives]
    decision = rejected(request, refusal, alternatives, verdict.exact, started)
    if not command.tentative:
        fleet.add(Rejection(request, decision))
    return decision


def availability(fleet: Fleet, request: Request, *, by_app: bool = False) -> Availability:
    booking = as_asked(fleet, request)
    times, exact = list[Offer](), True
    if not (fleet.closed_stop(booking) or (by_app and booking_rules.closed_to_apps(fleet))):
        times, exact = offers.available(fleet, request)
    if by_app and (soonest := booking_rules.soonest_pickup(fleet)):
        times = [offer for offer in times if _leaves_notice(fleet, request, offer, soonest)]
    alone = distances_alone(fleet, booking)
    if not alone and times:
        booking = as_asked(fleet, request.model_copy(update={"legs": times[0].legs}))
        alone = distances_alone(fleet, booking)
    quote(fleet, booking, alone)
    times = finished(fleet, request, times)
    return Availability(times=times, quote=booking.commitment.quote if alone else None, exact=exact)


def probe(fleet: Fleet, request: Request, *, by_app: bool, as_booked: bool) -> Probe | None:
    booking = as_asked(fleet, request)
    alone = distances_alone(fleet, booking)
    if not alone or (by_app and booking_rules.closed_to_apps(fleet)):
        return None
    quote(fleet, booking, alone)
    if by_app:
        _give_notice(fleet, booking)
    vans = able_vans(fleet, booking, alone)
    if (found := (placing if as_booked else quick_placing)(fleet, booking, vans)) is None:
        return None
    return Probe(found.extra_m, booking.commitment.quote, found.times)


def finished(fleet: Fleet, request: Request, times: list[Offer]) -> list[Offer]:
    """The offers as users get them."""
    return with_extra_distance(fleet, request, [unconnected(request, offer) for offer in times])


def unconnected(request: Request, offer: Offer) -> Offer:
    """A leg that has been moved no longer meets its trip."""
    if not any(leg.connects for leg in offer.legs):
        return offer
    legs = [
        leg if leg == asked else leg.model_copy(update={"connects": None})
        for leg, asked in zip(offer.legs, request.legs, strict=True)
    ]
    return Offer(legs=legs)


def public_part(request: Request) -> Request:
    """A day never holds a contact or a note."""
    if request.contact is None and request.note is None:
        return request
    return request.model_copy(update={"contact": None, "note": None})


def rejected(
    request: Request, refusal: Refusal, alternatives: list[Offer], exact: bool, started: float
) -> Decision:
    return Decision(
        request=request.id,
        status="rejected",
        exact=exact,
        elapsed_ms=elapsed_ms(started),
        alternatives=alternatives,
        **refusal._asdict(),
    )


def elapsed_ms(started: float) -> float:
    return round((perf_counter() - started) * 1000, 3)


def _give_notice(fleet: Fleet, booking: Booking) -> None:
    booking.promise(booking_rules.giving_notice(fleet, booking.commitment.terms, [0]))


def _alternatives(fleet: Fleet, request: Request, by_app: bool) -> list[Offer]:
    if by_app and booking_rules.closed_to_apps(fleet):
        return []
    if not (by_app and booking_rules.soonest_pickup(fleet)):
        return offers.alternatives(fleet, request)
    legs = range(len(request.legs))
    return other_times.nearest(fleet, request, legs, lambda moved: _fits_with_notice(fleet, moved))


def _leaves_notice(fleet: Fleet, request: Request, offer: Offer, soonest: int) -> bool:
    """Only an offer whose times straddle the end of the notice has to be tried."""
    moved = request.model_copy(update={"legs": offer.legs})
    pickup, dropoff = as_asked(fleet, moved).commitment.terms[:2]
    if min(pickup.latest, dropoff.latest) < soonest:
        return False
    surely = max(pickup.earliest, dropoff.earliest - dropoff.lag) >= soonest
    return surely or _fits_with_notice(fleet, moved)


def _fits_with_notice(fleet: Fleet, request: Request) -> bool:
    booking = as_asked(fleet, request)
    _give_notice(fleet, booking)
    assignment = Assignment(fleet.ladder, booking.job(fleet.network), first_come=False)
    return any(map(assignment.possible, able_vans(fleet, booking)))
