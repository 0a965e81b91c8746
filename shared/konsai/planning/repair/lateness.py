"""A plan for a vehicle when none keeps every limit."""

from konsai import _kernel as kernel
from konsai.model.limits import DAY_S
from konsai.planning.diagrams.timetables import Plan
from konsai.planning.repair.handover import allow_planned_lateness, evict, hand_over, hand_over_late
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.terms import FIRST_REQUEST_VISIT

_NO_WAY_S = 14 * DAY_S
_WORK = 1_000_000


def least_late(fleet: Fleet, van: VehicleDay, plan: Plan, most_overtime: int) -> Plan | None:
    """Hands over whom it can, and widens the others' limits to the plan. None if it is cut off."""

    def improved(near: Plan, work: int = _WORK // 10) -> Plan:
        return kernel.least_late(
            van.tour(fleet.now), [v for v, _ in remaining_order(van, near)], work
        )

    plan = improved(plan, _WORK)
    for booking in _waiting(van, plan):
        if _lateness(booking, plan) and hand_over(fleet, booking, van):
            plan = improved(plan)
    for booking in _waiting(van, plan):
        if (late := _lateness(booking, plan)) and hand_over_late(fleet, booking, van, late):
            plan = improved(plan)
    plan = improved(plan, _WORK)
    while (overtime := _overtime(fleet, van, plan)) > most_overtime:
        leaving = _waiting(van, plan) or (
            list(van.bookings.values()) if overtime >= _NO_WAY_S else []
        )
        if not leaving:
            break
        evict(fleet, leaving[-1], van)
        plan = improved(plan)
    if overtime >= _NO_WAY_S:
        return None

    allow_just(fleet, van, plan)
    return plan


def allow_just(fleet: Fleet, van: VehicleDay, plan: Plan) -> None:
    """Sets every limit of the vehicle and its bookings no wider than the plan needs."""
    assert van.duty
    for booking in van.bookings.values():
        allow_planned_lateness(booking, plan)
    windows = van.duty.break_windows
    van.progress.overtime = _overtime(fleet, van, plan)
    van.progress.breaks_put_off = {
        v: t for v, t in plan if v < FIRST_REQUEST_VISIT and t > windows[v][1]
    }


def remaining_order(van: VehicleDay, near: Plan) -> Plan:
    """Exactly the van's remaining visits: first any that `near` lacks, and new breaks last."""
    assert van.duty
    breaks = range(van.breaks_taken, len(van.duty.break_windows))
    wanted = {b.first_visit + i for b in van.bookings.values() for i in b.pending}
    times = dict(near)
    kept = [(visit, time) for visit, time in times.items() if visit in wanted or visit in breaks]
    first, last = sorted(wanted - times.keys()), [i for i in breaks if i not in times]
    return [(visit, 0) for visit in first] + kept + [(visit, 0) for visit in last]


def _waiting(van: VehicleDay, plan: Plan) -> list[Booking]:
    """Those not aboard, in the order of their last visits."""
    last_first = (van.booking_of(v) for v, _ in reversed(plan) if v >= FIRST_REQUEST_VISIT)
    return [booking for booking in reversed(dict.fromkeys(last_first)) if not booking.carried]


def _lateness(booking: Booking, plan: Plan) -> int:
    late = booking.lateness(booking.times(dict(plan)))
    return max(late[i] for i in booking.pending)


def _overtime(fleet: Fleet, van: VehicleDay, plan: Plan) -> int:
    assert van.duty
    if not plan:
        return 0
    last = van.entry(*plan[-1])
    home = fleet.network.path(last.stop, van.duty.vehicle.end)
    return max(0, last.time + last.service + home[0] - van.duty.end) if home else _NO_WAY_S
