"""Tries again for late and unserved legs, once there may be room."""

from konsai.planning.repair.allowances import hold_lateness
from konsai.planning.repair.call_offs import can_serve
from konsai.planning.repair.handover import NEVER, assign, least_allowances
from konsai.planning.repair.lateness import lateness_in
from konsai.planning.state.booking import Booking, Lateness
from konsai.planning.state.fleet import Fleet

# A leg that stays late is moved only for at least this gain, so that plans do not flicker.
_WORTH_A_MOVE_S = 120


def try_again(fleet: Fleet) -> None:
    """Nobody else gets later for it. The unserved come first, and within each kind the earliest."""
    troubled = [
        b for b in fleet.bookings.values() if b.arrangement.given_up or b.arrangement.allowances
    ]
    troubled.sort(key=lambda b: (not b.arrangement.given_up, b.commitment.terms[0].earliest))
    for booking in troubled:
        if (leg := booking.unserved_leg()) is not None:
            _serve_after_all(fleet, booking, leg)
        elif booking.pending and not booking.carried and booking.pinned_to != booking.vehicle:
            _serve_sooner(fleet, booking)


def deliverable_again(fleet: Fleet) -> dict[Booking, int]:
    """The legs that were given up while aboard, on vehicles that could now finish them."""
    found = {}
    for booking in fleet.bookings.values():
        for leg in booking.arrangement.given_up:
            status = booking.legs[leg]
            if status.vehicle and status.pickup and not status.dropoff and not status.ended:
                aboard = booking.as_if_waiting(leg + 1, taking_up=leg)
                if can_serve(fleet, fleet.vans[status.vehicle], aboard):
                    found[booking] = leg
    return found


def _serve_after_all(fleet: Fleet, booking: Booking, leg: int) -> None:
    waiting = booking.as_if_waiting(leg)
    if not fleet.has_open_stops(waiting):
        return
    allowances = least_allowances(fleet, waiting, fleet.plans().values(), NEVER)
    if allowances is not None:
        booking.take_up(leg)
        # Reordering a vehicle's visits may keep the promise where no plain insertion does.
        if not ((allowances and assign(fleet, booking, {})) or assign(fleet, booking, allowances)):
            booking.give_up({visit.leg for visit in booking.pending}, fleet.now)


def _serve_sooner(fleet: Fleet, booking: Booking) -> None:
    van = fleet.vans[booking.vehicle]
    plan, late = van.plan, lateness_in(booking, van.plan)
    if not late.overall:
        return
    rest = [visit for visit in plan if visit[0] not in booking.numbers]
    others = [other for other in van.bookings.values() if other is not booking]
    without_it = van.tour(fleet.now, others)
    if not without_it.admits(rest):
        return
    plans = fleet.plans() | {van: (without_it, rest)}
    below = Lateness(late.past_deadline, max(1, late.overall - _WORTH_A_MOVE_S + 1))
    allowances = least_allowances(fleet, booking, plans.values(), below)
    if allowances is None:
        return
    before = booking.arrangement.allowances
    van.release(booking)
    van.rebuild(rest, fleet.now)
    if not assign(fleet, booking, allowances):
        van.take(booking)
        booking.allow(before)
        van.rebuild(plan, fleet.now)
    hold_lateness(fleet, van)
