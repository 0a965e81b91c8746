"""Checks a driver's report and adds it to the facts. What it means is worked out elsewhere."""

from itertools import islice

from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_REPORTS_PER_VEHICLE_DAY
from konsai.model.report import Report
from konsai.planning.state.booking import Booking
from konsai.planning.state.facts import Dispatch, Fact
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.progress import SHORT_WAIT_S
from konsai.planning.state.vehicle_day import VehicleDay


def check_report(fleet: Fleet, vehicle: str, report: Report) -> VehicleDay:
    """The vehicle's day, or InputError."""
    van = fleet.vans.get(vehicle)
    if van is None:
        raise InputError(Problem(f"unknown vehicle {vehicle!r}", "vehicle"))
    if report.id in van.history.facts:
        return van
    if len(van.history.facts) >= MAX_REPORTS_PER_VEHICLE_DAY:
        limit = f"{MAX_REPORTS_PER_VEHICLE_DAY} reports on {fleet.date}, the limit"
        raise InputError(Problem(f"{vehicle!r} has already sent {limit}", "id"))
    if request := report.request_named:
        booking = _booking_meant(fleet, van, report)
        if booking is None:
            message = f"there is no accepted request {request!r} on {fleet.date}"
            raise InputError(Problem(message, "request"))
        if report.leg is not None and report.leg >= len(booking.legs):
            raise InputError(Problem(f"{request!r} has no leg {report.leg}", "leg"))
        if report.type == "undelivered" and booking.request.kind != "parcel":
            raise InputError(Problem(f"{request!r} is a passenger, not a parcel", "type"))
        if report.type == "no_show" and not _could_have_been_sent(van, booking):
            raise InputError(
                Problem(f"{vehicle!r} could never have carried {request!r}", "request")
            )
    elif report.action == "break" and report.is_about_a_visit:
        sent = any(dispatch.visit.action == "break" for dispatch in van.history.dispatches)
        if not sent and not (van.duty and van.duty.break_windows):
            raise InputError(Problem(f"{vehicle!r} has no break on {fleet.date}", "action"))
    return van


def receive(fleet: Fleet, van: VehicleDay, report: Report) -> bool:
    """Adds a report that has passed the check. False if the vehicle had already sent it."""
    if report.id in van.history.facts:
        return False
    booking = _booking_meant(fleet, van, report)
    if booking and booking.commitment.superseded:
        leg = booking.commitment.superseded.from_leg if report.leg is None else report.leg
        report = report.model_copy(update={"request": booking.id, "leg": leg})
    if report.type == "departed" or (
        report.type == "served" and report.action in ("break", "standby")
    ):
        # The driver may be ahead of the plan, so what it said of the visit is kept as issued.
        meant = (each for each in van.coming_dispatches() if _could_mean(report, each))
        if booking is None or booking.numbers.start in van.bookings:
            van.history.issue(list(islice(meant, 1)))
    fact = Fact(
        id=report.id,
        type=report.type,
        time=min(int(report.time.timestamp()), fleet.now),
        request=report.request_named,
        leg=report.leg,
        action=report.action,
        delay_s=report.delay_s,
        withdraws=report.report,
        issued=len(van.history.dispatches),
    )
    van.history.add_fact(fact)
    van.changed = True
    return True


def _could_have_been_sent(van: VehicleDay, booking: Booking) -> bool:
    """Any vehicle with the room could: the report that led to its handover may be yet to come."""
    fits = van.duty is not None and van.duty.vehicle.holds(booking.request.amounts)
    return fits or van.id in booking.arrangement.vehicles


def _booking_meant(fleet: Fleet, van: VehicleDay, report: Report) -> Booking | None:
    """The request that it names, or what that was before a change that the driver had not seen."""
    name = report.request_named or ""
    booking = fleet.bookings.get(name)
    if booking and (report.leg or 0) >= len(booking.legs):
        booking = None if name in fleet.superseded else booking
    fitting = [f for f in fleet.superseded.get(name, ()) if (report.leg or 0) < len(f.legs)]
    meant = (former for former in fitting if _is_about(former, booking, van, report))
    return next(meant, booking or next(reversed(fitting), None))


def _is_about(former: Booking, booking: Booking | None, van: VehicleDay, report: Report) -> bool:
    assert former.commitment.superseded
    (first_leg, changed_at), time = former.commitment.superseded, report.time.timestamp()
    leg = first_leg if report.leg is None else report.leg
    was_sent = former.id in van.history.requests
    if report.type in ("served", "undelivered") or leg < first_leg or not was_sent:
        return False
    if time < changed_at:
        return True
    # A driver who finds nobody before the new time has come for the old one.
    is_new_time = (
        booking
        and leg < len(booking.legs)
        and time >= booking.promised(booking.visits[2 * leg]).earliest
    )
    return report.type == "no_show" and not is_new_time


def _could_mean(report: Report, dispatch: Dispatch) -> bool:
    request, leg, action = dispatch.visit
    if report.action in ("break", "standby"):
        is_near = action == "break" or dispatch.leaves_at <= report.time.timestamp() + SHORT_WAIT_S
        return action == report.action and is_near
    if report.request is None:
        return True
    return (
        request == report.request and report.leg in (None, leg) and report.action in (None, action)
    )
