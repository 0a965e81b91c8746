"""Finds another vehicle for a booking whose own cannot serve it, or not on time."""

from bisect import bisect_left
from collections.abc import Callable, Iterable

from konsai import _kernel as kernel
from konsai.planning.deciding import fleet_search
from konsai.planning.deciding.assignment import Assignment
from konsai.planning.diagrams.timetables import Plan
from konsai.planning.repair.allowances import allow_planned_lateness, hold_lateness, reserves_used
from konsai.planning.state.booking import Booking, Lateness
from konsai.planning.state.commitments import Allowance, Allowances
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.terms import OPEN

NEVER = Lateness(OPEN, OPEN)
# A breakdown hands over many bookings at once, so each gets a short search.
_ROUNDS_TO_MAKE_ROOM = 200


def hand_over(fleet: Fleet, booking: Booking, giver: VehicleDay) -> bool:
    """To a vehicle that can keep the promise. The giver must have no timetables meanwhile."""
    return booking.pinned_to != giver.id and _hand_over(fleet, booking, giver)


def _hand_over(fleet: Fleet, booking: Booking, giver: VehicleDay) -> bool:
    handed = assign(fleet, booking, {}) or (
        fleet.may_move_requests and fleet_search.make_room(fleet, booking, _ROUNDS_TO_MAKE_ROOM)
    )
    if handed:
        giver.release(booking)
    return handed


def hand_over_late(fleet: Fleet, booking: Booking, giver: VehicleDay, now_late: Lateness) -> bool:
    """To the vehicle where it is least late and delays nobody, if that is less late than now."""
    return booking.pinned_to != giver.id and _hand_over_late(fleet, booking, giver, now_late)


def _hand_over_late(fleet: Fleet, booking: Booking, giver: VehicleDay, now_late: Lateness) -> bool:
    allowances = least_allowances(fleet, booking, fleet.plans().values(), now_late)
    handed = allowances is not None and assign(fleet, booking, allowances)
    if handed:
        giver.release(booking)
    return handed


def evict(fleet: Fleet, booking: Booking, giver: VehicleDay) -> None:
    """Takes a booking off a vehicle for good, even a pinned one.

    What no other can serve is marked, never dropped.
    """
    if booking.carried:
        booking.give_up([booking.pending[0].leg], fleet.now)
    handed = (
        booking.pending
        and fleet.has_open_stops(booking)
        and (_hand_over(fleet, booking, giver) or _hand_over_late(fleet, booking, giver, NEVER))
    )
    if not handed:
        booking.give_up({visit.leg for visit in booking.pending}, fleet.now)
        giver.release(booking)


def least_allowances(
    fleet: Fleet, booking: Booking, plans: Iterable[tuple[kernel.Tour, Plan]], below: Lateness
) -> Allowances | None:
    """The least that lets it into one of these plans, if that makes it less late than `below`."""
    plans, step = list(plans), fleet.network.area.step_s
    reordering = [0] * len(plans)
    openings = kernel.Openings([tour for tour, _ in plans], [plan for _, plan in plans], reordering)
    waiting = booking.as_if_waiting(booking.pending[0].leg)

    def fits(late: Lateness) -> bool:
        job = waiting.job_allowing(fleet.network, _allowing(fleet, booking, late))
        return bool(openings.find(job, 0, False, kernel.Work(1))[0])

    longest = max(0, fleet.closes - min(booking.term(visit).latest for visit in booking.pending))
    delays = range(0, longest + step, step)
    missed = _least(
        delays[: below.past_deadline // step + 1], lambda by: fits(Lateness(by, delays[-1]))
    )
    if missed is None:
        return None
    late = _least(delays, lambda by: fits(Lateness(missed, by)))
    found = Lateness(missed, max(missed, late or 0))
    return _allowing(fleet, booking, Lateness(missed, late or 0)) if found < below else None


def assign(fleet: Fleet, booking: Booking, allowances: Allowances) -> bool:
    """Gives a booking that is in no working vehicle's plan to the one where it adds least."""
    booking.keep_first(None)
    booking.allow(allowances)
    bid = Assignment(fleet.ladder, booking.job(fleet.network), first_come=False).best(fleet.working)
    if bid is None:
        booking.allow({})
        return False
    bid.van.take(booking)
    used = reserves_used(bid.timetables.tour, bid.timetables.plan)
    allow_planned_lateness(booking, bid.timetables.plan, used)
    bid.van.adopt(bid.timetables, fleet.now)
    bid.van.rebuild(bid.timetables.plan, fleet.now)
    hold_lateness(fleet, bid.van)
    return True


def _least(delays: range, fits: Callable[[int], bool]) -> int | None:
    if fits(delays[0]):
        return delays[0]
    if len(delays) == 1 or not fits(delays[-1]):
        return None
    return delays[bisect_left(delays, True, 1, len(delays) - 1, key=fits)]


def _allowing(fleet: Fleet, booking: Booking, late: Lateness) -> Allowances:
    """Pickups may be late by `overall`, and drop-offs by `past_deadline`. No ride gets longer.

    A visit with an allowance, even of nothing, has no reserve.
    """
    allowances = {}
    for visit in booking.pending:
        term = booking.term(visit)
        by = late.overall if visit.action == "pickup" else late.past_deadline
        if by or fleet.network.area.travel_spread:
            allowances[visit] = Allowance(min(OPEN, term.latest + by), term.lag)
    return allowances
