"""Gives a vehicle a plan again after its bookings, its position or its area have changed."""

from contextlib import suppress

from konsai import _kernel as kernel
from konsai.planning.diagrams.calm import keeping_next_stop
from konsai.planning.diagrams.timetables import Plan
from konsai.planning.repair.allowances import fit_limits_to, hold_lateness
from konsai.planning.repair.call_offs import can_serve
from konsai.planning.repair.handover import evict
from konsai.planning.repair.lateness import least_late
from konsai.planning.repair.order import remaining_order
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.visits import FIRST_REQUEST_VISIT

MOST_OVERTIME_S = 3_600
"""For the sake of those not yet aboard. Whoever is aboard arrives however late it gets."""
_WORK = 1_000_000


def replan(fleet: Fleet, van: VehicleDay, near: Plan, overtime: int = MOST_OVERTIME_S) -> None:
    """For a vehicle whose plan is set aside. `near` is the order to keep if possible."""
    for booking in van.bookings.values():
        booking.allow({})
    van.leeway = van.leeway._replace(overtime=0, breaks_put_off={})
    _evict_unfit(fleet, van, near)

    plan = _on_time(fleet, van, near) if van.in_service else None
    if plan is None and any(booking.arrangement.first_come for booking in van.bookings.values()):
        # Under FCFS, a delay may raise an early booker's cost if that keeps someone else on time.
        for booking in van.bookings.values():
            booking.keep_first(None)
        plan = _on_time(fleet, van, near)
    if plan is None and van.in_service and fleet.network.area.travel_spread:
        plan = _using_reserves(fleet, van, near)
    if plan is None and van.in_service:
        plan = least_late(fleet, van, near, overtime)
    if plan is None:
        van.adopt(None, fleet.now)
    else:
        _adopt(fleet, van, plan, near)


def relieve(fleet: Fleet, van: VehicleDay, near: Plan) -> None:
    """Like `replan`, but if it can be helped nobody gets later than they already were."""
    able = van.in_service and all(can_serve(fleet, van, b) for b in van.bookings.values())
    plan = _on_time(fleet, van, near) if able else None
    if plan is None:
        replan(fleet, van, near)
        return
    for _, booking in sorted(van.bookings.items()):
        if allowances := booking.arrangement.allowances:
            booking.allow({})
            if punctual := _on_time(fleet, van, plan):
                plan = punctual
            else:
                booking.allow(allowances)
    # Fewer requests allow more plans, so the diagram of all plans is worth another try.
    _adopt(fleet, van, plan, near, climb=True)


def _adopt(fleet: Fleet, van: VehicleDay, plan: Plan, near: Plan, *, climb: bool = False) -> None:
    van.rebuild(plan, fleet.now, climb=climb)
    assert van.timetables
    to_make = dict(plan)
    before = [visit for visit in near if visit[0] in to_make]
    calm = keeping_next_stop(fleet.ladder, van.timetables, before, fleet.now)
    if calm is not van.timetables:
        van.adopt(calm, fleet.now)
    hold_lateness(fleet, van)


def _evict_unfit(fleet: Fleet, van: VehicleDay, near: Plan) -> None:
    """Whoever is due first gets the first choice of the other vehicles."""
    times = dict(near)
    unfit = [
        booking for _, booking in sorted(van.bookings.items()) if not can_serve(fleet, van, booking)
    ]
    for booking in sorted(unfit, key=lambda b: min(b.times(times).values(), default=0)):
        evict(fleet, booking, van)


def _using_reserves(fleet: Fleet, van: VehicleDay, near: Plan) -> Plan | None:
    """A plan that keeps the true limits. Only those who come first give up their reserves."""
    tour, order = van.tour(fleet.now), remaining_order(van, near)
    jobs = list(dict.fromkeys(tour.job_of(number) for number, _ in order))
    # Timed as early as it can be, the order leaves most of each reserve.
    earliest = [(number, 0) for number, _ in order]
    timed = (kernel.retime(tour.without_reserves(jobs[:n]), earliest) for n in range(1, len(jobs)))
    plan = next(filter(None, timed), None) or _plan_for(
        fleet, tour.without_reserves(jobs), earliest
    )
    if plan is not None:
        fit_limits_to(fleet, van, plan)
    return plan


def _on_time(fleet: Fleet, van: VehicleDay, near: Plan) -> Plan | None:
    return _plan_for(fleet, van.tour(fleet.now), remaining_order(van, near))


def _plan_for(fleet: Fleet, tour: kernel.Tour, order: Plan) -> Plan | None:
    if not tour.possible:
        return None
    plan = kernel.retime(tour, order)
    without_breaks = [visit for visit in order if visit[0] >= FIRST_REQUEST_VISIT]
    if plan is None and len(without_breaks) < len(order):
        plan = kernel.insert(tour, without_breaks, 0, False, _WORK)
    if plan is None:
        with suppress(kernel.OverBudgetError):
            plan = kernel.shortest_plan(tour, False, 10 * fleet.ladder.budget.orders)
    return plan if plan is not None and tour.admits(plan) else None
