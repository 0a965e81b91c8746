"""Checks a driver's report and adds it to the facts. What it means is worked out elsewhere."""

from itertools import islice

from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_REPORTS_PER_VEHICLE_DAY
from konsai.model.report import Report
from konsai.planning.state.booking import Booking
from konsai.planning.state.facts import Dispatch, Fact
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay

_ABOUT_NO_VISIT = ("broke_down", "resumed", "withdrawn")


def check_report(fleet: Fleet, vehicle: str, report: Report) -> VehicleDay:
    """The vehicle's day, or InputError. No check depends on which other reports have come."""
    van = fleet.vans.get(vehicle)
    if van is None:
        raise InputError(Problem(f"unknown vehicle {vehicle!r}", "vehicle"))
    if report.id in van.history.facts:
        return van
    if len(van.history.facts) >= MAX_REPORTS_PER_VEHICLE_DAY:
        limit = f"{MAX_REPORTS_PER_VEHICLE_DAY} reports on {fleet.date}, the limit"
        raise InputError(Problem(f"{vehicle!r} has already sent {limit}", "id"))
    if request := _request_named(report):
        booking = fleet.bookings.get(request)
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
    elif report.action == "break" and report.type not in _ABOUT_NO_VISIT:
        sent = any(dispatch.visit.action == "break" for dispatch in van.history.dispatches)
        if not sent and not (van.duty and van.duty.break_windows):
            raise InputError(Problem(f"{vehicle!r} has no break on {fleet.date}", "action"))
    return van


def receive(van: VehicleDay, report: Report, now: int) -> bool:
    """Adds a report that has passed the check. False if the vehicle had already sent it."""
    if report.id in van.history.facts:
        return False
    if report.type == "departed" or (report.type == "served" and report.action == "break"):
        # The driver may be ahead of the plan, so what it said of the visit is kept as issued.
        meant = (each for each in van.planned_dispatches() if _could_mean(report, each))
        van.history.issue(islice(meant, 1))
    fact = Fact(
        id=report.id,
        type=report.type,
        time=min(int(report.time.timestamp()), now),
        request=_request_named(report),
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
    capacity = van.duty.vehicle.capacity if van.duty else {}
    fits = all(amount <= capacity.get(kind, 0) for kind, amount in booking.request.amounts.items())
    return fits or van.id in booking.arrangement.vehicles


def _request_named(report: Report) -> str | None:
    of_a_request = report.type in ("no_show", "undelivered") or (
        report.type not in _ABOUT_NO_VISIT and report.action not in ("break", "standby")
    )
    return report.request if of_a_request else None


def _could_mean(report: Report, dispatch: Dispatch) -> bool:
    request, leg, action = dispatch.visit
    if report.action in ("break", "standby"):
        return action == report.action
    if report.request is None:
        return True
    return (
        request == report.request and report.leg in (None, leg) and report.action in (None, action)
    )
