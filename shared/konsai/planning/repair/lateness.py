"""A plan for a vehicle when none keeps every limit."""

from konsai import _kernel as kernel
from konsai.planning.diagrams.timetables import Plan
from konsai.planning.repair.allowances import NO_WAY_HOME_S, fit_limits_to, overtime_of
from konsai.planning.repair.handover import evict, hand_over, hand_over_late
from konsai.planning.repair.order import remaining_order
from konsai.planning.state.booking import Booking, Lateness
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.visits import FIRST_REQUEST_VISIT

_WORK = 1_000_000


def least_late(fleet: Fleet, van: VehicleDay, plan: Plan, most_overtime: int) -> Plan | None:
    """Hands over whom it can, and widens the others' limits to the plan. None if it is cut off."""

    def improved(near: Plan, work: int = _WORK // 10) -> Plan:
        order = [number for number, _ in remaining_order(van, near)]
        return kernel.least_late(van.tour(fleet.now), order, work)

    plan = first_plan = improved(plan, _WORK)
    for booking in _waiting(van, plan):
        if lateness_in(booking, plan).overall and hand_over(fleet, booking, van):
            plan = improved(plan)
    for booking in _waiting(van, plan):
        late = lateness_in(booking, plan)
        if late.overall and hand_over_late(fleet, booking, van, late):
            plan = improved(plan)
    if plan is not first_plan:
        plan = improved(plan, _WORK)
    while (overtime := overtime_of(fleet, van, plan)) > most_overtime:
        # Those aboard stay however late it gets, unless the vehicle could never get home.
        cut_off = list(van.bookings.values()) if overtime >= NO_WAY_HOME_S else []
        if not (leaving := _waiting(van, plan) or cut_off):
            break
        evict(fleet, leaving[-1], van)
        plan = improved(plan)
    if overtime >= NO_WAY_HOME_S:
        return None

    fit_limits_to(fleet, van, plan)
    return plan


def lateness_in(booking: Booking, plan: Plan) -> Lateness:
    return booking.lateness(booking.times(dict(plan)), booking.pending)


def _waiting(van: VehicleDay, plan: Plan) -> list[Booking]:
    """Those not aboard, in the order of their last visits."""
    last_first = (van.booking_of(n) for n, _ in reversed(plan) if n >= FIRST_REQUEST_VISIT)
    return [booking for booking in reversed(dict.fromkeys(last_first)) if not booking.carried]
