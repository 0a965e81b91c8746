"""Decides on a change. It is tried on a copy of the day, so a refusal leaves no trace."""

from typing import NamedTuple

from konsai.model.errors import InputError, Problem
from konsai.model.request import Request
from konsai.model.result import Decision, Offer
from konsai.planning.changing.comparison import Comparison
from konsai.planning.changing.successor import Successor, promises_to_try, requote
from konsai.planning.changing.vacating import fix_the_ride, vacate
from konsai.planning.commands import ChangeBooking
from konsai.planning.deciding import answers, booking_rules, offers, other_times
from konsai.planning.deciding.acceptance import Verdict, accept
from konsai.planning.deciding.assignment import Assignment
from konsai.planning.deciding.refusal import Refusal
from konsai.planning.deciding.rejection import explain
from konsai.planning.repair.allowances import hold_lateness
from konsai.planning.reports.settling import mend, use_room
from konsai.planning.reports.stocktaking import take_stock
from konsai.planning.state import views
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet, Rejection
from konsai.planning.storage.copying import copy_of


class Changed(NamedTuple):
    """`fleet` is the day to carry on with. A refusal is a rejected decision."""

    fleet: Fleet
    decision: Decision


def change(fleet: Fleet, old: Booking, command: ChangeBooking, started: float) -> Changed:
    request = with_its_pin(answers.public_part(command.request), old, by_app=command.by_app)
    comparison = Comparison(old, request, fleet.now)
    refusal = comparison.refusal(reinstating=command.reinstating)
    if refusal is None and command.by_app and comparison.changed_legs:
        refusal = booking_rules.closed_to_apps(fleet)
    if refusal:
        return Changed(fleet, answers.rejected(request, refusal, [], True, started))
    if comparison.needs_no_new_plan:
        _restate(fleet, old, request)
        return Changed(fleet, views.decision_of(fleet, old))

    attempt = _Attempt(copy_of(fleet), comparison, command.by_app)
    verdict = attempt.run()
    if not verdict.accepted and attempt.waits_on_a_ride:
        fixed = copy_of(fleet)
        if fix_the_ride(fixed, fixed.bookings[old.id]):
            attempt = _Attempt(fixed, comparison, command.by_app)
            verdict = attempt.run()
    if not verdict.accepted:
        refusal, alternatives = attempt.explain(proven=verdict.exact)
        return Changed(
            fleet, answers.rejected(request, refusal, alternatives, verdict.exact, started)
        )
    booking = attempt.fleet.bookings[old.id]
    requote(attempt.fleet, booking, old.request, old.commitment)
    booking.note_decision(exact=verdict.exact, elapsed_ms=answers.elapsed_ms(started))
    return Changed(attempt.fleet, views.decision_of(attempt.fleet, booking))


def refusal_to_leave(
    fleet: Fleet, old: Booking | Rejection, *, reinstating: bool
) -> Refusal | None:
    """Why the request cannot move to another date."""
    if isinstance(old, Rejection):
        return None
    with_no_leg_kept = old.request.model_copy(update={"legs": []})
    return Comparison(old, with_no_leg_kept, fleet.now).refusal(reinstating=reinstating)


def remove(fleet: Fleet, old: Booking | Rejection) -> None:
    """For a request that has moved to another date."""
    if isinstance(old, Booking):
        vacate(fleet, old, kept=0)
    fleet.remove(old.request.id)
    use_room(fleet)


def with_its_pin(request: Request, old: Booking | Rejection, *, by_app: bool) -> Request:
    """Only the office sets a pin, and only the office takes it off."""
    if not by_app:
        return request
    if request.vehicle not in (None, old.request.vehicle):
        raise InputError(Problem("only an operator may choose the vehicle", "vehicle"))
    return request.model_copy(update={"vehicle": old.request.vehicle})


def _restate(fleet: Fleet, booking: Booking, request: Request) -> None:
    before, was = booking.request, booking.commitment
    booking.restate(request)
    requote(fleet, booking, before, was)
    for van in fleet.vans.values():
        van.changed |= booking.id in van.history.requests or van.id == booking.vehicle
    van = fleet.vans[booking.vehicle]
    if request.vehicle != before.vehicle and booking.pending and van.timetables:
        van.rebuild(van.plan, fleet.now)


class _Attempt:
    def __init__(self, fleet: Fleet, comparison: Comparison, by_app: bool) -> None:
        self.fleet, self._comparison, self._by_app = fleet, comparison, by_app
        self._old = fleet.bookings[comparison.old.id]
        vacate(fleet, self._old, comparison.kept)
        self._first_tried = self._successor(comparison.request)

    @property
    def waits_on_a_ride(self) -> bool:
        """Whether legs that have not begun are tied to a vehicle only by the leg aboard it."""
        aboard = "aboard" in self._comparison.old.states(self.fleet.now)
        tried = self._first_tried
        return aboard and tried.booking.carried and tried.first_waiting is not None

    def run(self) -> Verdict:
        fleet, comparison = self.fleet, self._comparison
        verdict = Verdict(accepted=False, exact=True)
        for promised_as in promises_to_try(comparison):
            tried = Successor(
                fleet,
                self._old,
                comparison.request,
                comparison.kept,
                promised_as,
                by_app=self._by_app,
            )
            booking = tried.booking
            if not booking.pending:
                fleet.add(booking)
                self._settle(booking)
                return Verdict(accepted=True, exact=self._old.commitment.exact)
            choices = list(tried.choices_of_van())
            for vans in choices:
                may_move = vans is choices[-1] and not (
                    booking.carried or booking.arrangement.pinned
                )
                verdict = accept(fleet, booking, vans, promised_as.keys(), may_move=may_move)
                if verdict.accepted:
                    self._settle(booking)
                    return verdict
        return verdict

    def explain(self, *, proven: bool) -> tuple[Refusal, list[Offer]]:
        tried, comparison = self._first_tried, self._comparison
        if (first := tried.first_waiting) is None:
            return Refusal.plainly("fully_booked" if proven else "search_limit"), []
        refusal = explain(self.fleet, tried.waiting_legs(), proven=proven, by_app=self._by_app)
        if refusal.leg is not None:
            refusal = refusal._replace(leg=first + refusal.leg)
        request = comparison.request
        movable = comparison.changed_legs or list(range(first, len(request.legs)))
        if refusal.is_hopeless:
            return refusal, []
        if len(movable) == len(request.legs) and not self._by_app and request.vehicle is None:
            found = offers.alternatives(self.fleet, request)
        else:
            found = other_times.nearest(self.fleet, request, movable, self._would_fit)
        return refusal, [answers.unconnected(request, offer) for offer in found]

    def _successor(self, request: Request) -> Successor:
        legs = zip(request.legs, self._comparison.request.legs, strict=True)
        moved = {leg for leg, (offered, asked) in enumerate(legs) if offered != asked}
        promised_as = {k: v for k, v in self._comparison.promised_as.items() if k not in moved}
        kept = min([self._comparison.kept, *moved])
        return Successor(self.fleet, self._old, request, kept, promised_as, by_app=self._by_app)

    def _would_fit(self, request: Request) -> bool:
        tried = self._successor(request)
        job = tried.booking.job(self.fleet.network)
        assignment = Assignment(self.fleet.ladder, job, first_come=False)
        choices = list(tried.choices_of_van())
        return bool(choices) and any(map(assignment.possible, choices[-1]))

    def _settle(self, booking: Booking) -> None:
        fleet = self.fleet
        van = fleet.vans[booking.vehicle]
        if van.timetables:
            hold_lateness(fleet, van)
        for other in fleet.vans.values():
            other.changed |= booking.id in other.history.requests
        mend(fleet, take_stock(fleet, [], [booking]))
        use_room(fleet)
