"""Finds another vehicle for a booking whose own cannot serve it, or not on time."""

from bisect import bisect_left

from konsai import _kernel as kernel
from konsai.planning.deciding import fleet_search
from konsai.planning.deciding.assignment import Assignment
from konsai.planning.diagrams.timetables import Plan
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay

# A breakdown hands over many bookings at once, so each gets a short search.
_ROUNDS_TO_MAKE_ROOM = 200


def hand_over(fleet: Fleet, booking: Booking, giver: VehicleDay) -> bool:
    """To a vehicle that can keep the promise. The giver must have no timetables meanwhile."""
    _allow(booking, 0)
    moves = fleet.options.moves and fleet.network.area.policy != "fcfs"
    if _assign(fleet, booking) or (
        moves and fleet_search.make_room(fleet, booking, _ROUNDS_TO_MAKE_ROOM)
    ):
        giver.release(booking)
        return True
    return False


def hand_over_late(fleet: Fleet, booking: Booking, giver: VehicleDay, below: int) -> bool:
    """To the vehicle that is least late, if by under `below` seconds and delaying nobody."""
    current = [van.timetables for van in fleet.working if van.timetables]
    openings = kernel.Openings(
        [t.tour for t in current], [t.plan for t in current], [0] * len(current)
    )

    def fits(late: int) -> bool:
        _allow(booking, late)
        return bool(openings.find(booking.job(fleet.network), 0, False, kernel.Work(1))[0])

    step = fleet.network.area.step_s
    delays = range(step, below, step)
    least = bisect_left(delays, True, key=fits)
    if least < len(delays) and fits(delays[least]) and _assign(fleet, booking):
        giver.release(booking)
        van = fleet.vans[booking.vehicle]
        allow_planned_lateness(booking, van.plan)
        van.rebuild(van.plan, fleet.now)
        return True
    _allow(booking, 0)
    return False


def evict(fleet: Fleet, booking: Booking, giver: VehicleDay) -> None:
    """Takes a booking off a vehicle for good. What no other can serve is marked, never dropped."""
    if booking.carried:
        pickup = booking.pending[0] - 1
        if not fleet.happened(booking, pickup) and (logged := fleet.entry(booking, pickup)):
            # The vehicle has only left for them, so another can still pick them up.
            logged[1].skip()
            del booking.made[pickup]
        else:
            booking.dropped[pickup // 2] = "unserved"
    if booking.pending and not _hand_over_at_any_time(fleet, booking, giver):
        booking.dropped |= {i // 2: "unserved" for i in booking.pending}
    giver.release(booking)
    booking.changed()


def _hand_over_at_any_time(fleet: Fleet, booking: Booking, giver: VehicleDay) -> bool:
    terms = [booking.terms[i] for i in booking.pending]
    if not all(term.stop in fleet.network.index for term in terms):
        return False
    longest = fleet.closes - min(term.latest for term in terms)
    return hand_over(fleet, booking, giver) or hand_over_late(fleet, booking, giver, longest + 1)


def allow_planned_lateness(booking: Booking, plan: Plan) -> None:
    """Widens the booking's limits just enough for the plan, so that it gets no later than that."""
    times, booking.slack = booking.times(dict(plan)), {}
    for i in booking.pending:
        term = booking.terms[i]
        ridden = times[i] - times[i - 1] if i % 2 else 0
        if times[i] > term.latest or ridden > term.lag:
            booking.slack[i] = max(term.latest, times[i]), max(term.lag, ridden)
    booking.changed()


def _allow(booking: Booking, late: int) -> None:
    terms, booking.narrowing = booking.terms, None
    booking.slack = {i: (terms[i].latest + late, terms[i].lag) for i in booking.pending if late}
    booking.changed()


def _assign(fleet: Fleet, booking: Booking) -> bool:
    bid = Assignment(fleet.ladder, booking.job(fleet.network), first_come=False).best(fleet.working)
    if bid:
        bid.van.take(booking)
        bid.van.adopt(bid.timetables, fleet.now)
        bid.van.rebuild(bid.timetables.plan, fleet.now)
    return bid is not None
