"""Where a plan must be late, the limits are widened to just that plan, so that it gets no later."""

from konsai.model.limits import DAY_S
from konsai.planning.diagrams.timetables import Plan
from konsai.planning.state.booking import Booking
from konsai.planning.state.commitments import Allowance
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.visits import FIRST_REQUEST_VISIT

NO_WAY_HOME_S = 14 * DAY_S


def allow_planned_lateness(booking: Booking, plan: Plan) -> None:
    times, allowances = booking.times(dict(plan)), {}
    for visit in booking.pending:
        term = booking.term(visit)
        ridden = times[visit] - times[visit.pickup]
        if times[visit] > term.latest or ridden > term.lag:
            allowances[visit] = Allowance(max(term.latest, times[visit]), max(term.lag, ridden))
    booking.allow(allowances)


def fit_limits_to(fleet: Fleet, van: VehicleDay, plan: Plan) -> None:
    """Sets every limit of the vehicle and its bookings no wider than the plan needs."""
    assert van.duty
    for booking in van.bookings.values():
        allow_planned_lateness(booking, plan)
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
