"""Where a plan must be late, the limits are widened to just that plan, so that it gets no later.

The same goes for a plan that is on time only by using up a reserve.
"""

from collections.abc import Mapping

from konsai import _kernel as kernel
from konsai.model.limits import DAY_S
from konsai.planning.diagrams.timetables import Plan
from konsai.planning.state.booking import Booking
from konsai.planning.state.commitments import Allowance
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.visits import FIRST_REQUEST_VISIT

NO_WAY_HOME_S = 14 * DAY_S

Used = Mapping[int, tuple[int, int]]
"""By number, the visits whose reserves a plan cuts into, with their usual and ride reserves."""


def reserves_used(tour: kernel.Tour, plan: Plan) -> Used:
    return {number: (usual, ride) for number, usual, ride in tour.reserves_used(plan)}


def allow_planned_lateness(booking: Booking, plan: Plan, used: Used) -> None:
    times, allowances = booking.times(dict(plan)), {}
    for visit in booking.pending:
        term = booking.term(visit)
        ridden = times[visit] - times[visit.pickup]
        if times[visit] > term.latest or ridden > term.lag or booking.number(visit) in used:
            usual, ride = used.get(booking.number(visit), (0, 0))
            latest = term.latest - usual if term.latest < kernel.OPEN else term.latest
            allowances[visit] = Allowance(max(latest, times[visit]), max(term.lag - ride, ridden))
    booking.allow(allowances)


def fit_limits_to(fleet: Fleet, van: VehicleDay, plan: Plan) -> None:
    """Sets every limit of the vehicle and its bookings no wider than the plan needs."""
    assert van.duty
    used = reserves_used(van.tour(fleet.now), plan) if fleet.network.area.travel_spread else {}
    for booking in van.bookings.values():
        allow_planned_lateness(booking, plan, used)
    windows = van.duty.break_windows
    put_off = {n: time for n, time in plan if n < FIRST_REQUEST_VISIT and time > windows[n][1]}
    van.leeway = van.leeway._replace(overtime=overtime_of(fleet, van, plan), breaks_put_off=put_off)


def hold_lateness(fleet: Fleet, van: VehicleDay) -> None:
    """The best plan may be less late than was allowed, and later bookings must not undo that."""

    def allowed() -> object:
        widened = [
            b.arrangement.allowances for b in van.bookings.values() if b.arrangement.allowances
        ]
        return widened, van.leeway.overtime, van.leeway.breaks_put_off

    before = allowed()
    while before != ([], 0, {}):
        fit_limits_to(fleet, van, van.plan)
        if (after := allowed()) == before:
            return
        van.rebuild(van.plan, fleet.now)
        before = after


def overtime_of(fleet: Fleet, van: VehicleDay, plan: Plan) -> int:
    assert van.duty
    if not plan:
        return 0
    last = van.dispatch_to(*plan[-1], van.position)
    home = fleet.network.path(last.stop, van.duty.vehicle.end)
    return max(0, last.time + last.service + home[0] - van.duty.end) if home else NO_WAY_HOME_S
