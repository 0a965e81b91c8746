"""Gives a vehicle a plan again after its bookings, its position or its area have changed."""

from contextlib import suppress

from konsai import _kernel as kernel
from konsai.planning.diagrams.timetables import Plan
from konsai.planning.repair.handover import evict
from konsai.planning.repair.lateness import allow_just, least_late, remaining_order
from konsai.planning.repair.overload import shed
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.terms import FIRST_REQUEST_VISIT

MOST_OVERTIME_S = 3_600
"""For the sake of those not yet aboard. Whoever is aboard arrives however late it gets."""
_WORK = 1_000_000


def replan(fleet: Fleet, van: VehicleDay, near: Plan, overtime: int = MOST_OVERTIME_S) -> None:
    """`near` is the order to keep if possible. It may lack visits, or have some that are gone."""
    for booking in list(van.bookings.values()):
        if booking.slack:
            booking.slack = {}
            booking.changed()
        if not booking.pending:
            van.release(booking)
    van.progress.overtime, van.progress.breaks_put_off = 0, {}
    if van.duty is None or van.progress.broken_down:
        _empty(fleet, van, near)
        return
    shed(fleet, van, near)

    plan = _on_time(fleet, van, near)
    if plan is None and any(booking.narrowing for booking in van.bookings.values()):
        # Being first gives way to being on time.
        for booking in van.bookings.values():
            booking.narrowing = None
            booking.changed()
        plan = _on_time(fleet, van, near)
    if plan is None:
        van.adopt(None, fleet.now)
        plan = least_late(fleet, van, near, overtime)
    if plan is not None:
        van.rebuild(plan, fleet.now)
        _hold_lateness(fleet, van)


def relieve(fleet: Fleet, van: VehicleDay, near: Plan) -> None:
    """For a vehicle that has only lost visits: nobody gets later, and who can be on time is."""
    for booking in [booking for booking in van.bookings.values() if not booking.pending]:
        van.release(booking)
    plan = _on_time(fleet, van, near) if van.duty and not van.progress.broken_down else None
    if plan is None:
        replan(fleet, van, near)
        return
    for booking in [booking for booking in van.bookings.values() if booking.slack]:
        slack, booking.slack = booking.slack, {}
        booking.changed()
        if punctual := _on_time(fleet, van, plan):
            plan = punctual
        else:
            booking.slack = slack
            booking.changed()
    # Fewer requests allow more plans, so the diagram is built again.
    van.rebuild(plan, fleet.now, climb=True)
    _hold_lateness(fleet, van)


def _hold_lateness(fleet: Fleet, van: VehicleDay) -> None:
    """The best plan may be less late than was allowed, and later bookings must not undo that."""

    def allowed() -> object:
        slack = [booking.slack for booking in van.bookings.values() if booking.slack]
        return slack, van.progress.overtime, van.progress.breaks_put_off

    before = allowed()
    while before != ([], 0, {}):
        allow_just(fleet, van, van.plan)
        if (after := allowed()) == before:
            return
        van.rebuild(van.plan, fleet.now)
        before = after


def _empty(fleet: Fleet, van: VehicleDay, near: Plan) -> None:
    van.adopt(None, fleet.now)
    times = dict(near)
    for booking in sorted(
        van.bookings.values(), key=lambda b: min(b.times(times).values(), default=0)
    ):
        evict(fleet, booking, van)


def _on_time(fleet: Fleet, van: VehicleDay, near: Plan) -> Plan | None:
    tour, order = van.tour(fleet.now), remaining_order(van, near)
    if not tour.possible:
        return None
    plan = kernel.retime(tour, order)
    riders = [entry for entry in order if entry[0] >= FIRST_REQUEST_VISIT]
    if plan is None and len(riders) < len(order):
        plan = kernel.insert(tour, riders, 0, False, _WORK)
    if plan is None:
        with suppress(kernel.OverBudgetError):
            plan = kernel.shortest_plan(tour, False, 10 * fleet.options.budget.orders)
    return plan if plan is not None and tour.admits(plan) else None
