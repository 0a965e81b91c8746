"""Which visit a driver's report is about, where it gives only part of the name."""

from konsai.model.errors import InputError, Problem
from konsai.model.report import Report
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.terms import FIRST_REQUEST_VISIT, OPEN

# A driver who names no visit is taken to be no further behind the plan than this.
_MOST_BEHIND_S = 1_800


def named_visit(fleet: Fleet, van: VehicleDay, report: Report, time: int) -> int | None:
    """The first unreported visit that matches, of the leg or break that is nearest in time."""
    times = {entry.visit: entry.time for entry in van.progress.log} | dict(van.plan)
    if report.action == "break":
        visits = [visit for visit in times if visit < FIRST_REQUEST_VISIT]
        if not visits:
            raise InputError(Problem(f"{van.id!r} has no break on {fleet.date}", "action"))
    elif report.request is None:
        return None
    else:
        visits = _request_visits(fleet, van, report)
        # A leg that this vehicle no longer plans goes by its promise.
        booking, _ = fleet.owner(visits[0])
        times = {
            booking.first_visit + 2 * i: t.earliest for i, t in enumerate(booking.terms[::2])
        } | times
    spent = ("served", "departed") if report.type == "departed" else ("served",)
    reported = {entry.visit: entry.time for entry in van.progress.log if entry.reported in spent}

    def remoteness(visit: int) -> int:
        # A leg's pickup has an even id, and its drop-off the next.
        ends = (visit,) if visit < FIRST_REQUEST_VISIT else (visit & ~1, visit | 1)
        over = visit in reported or reported.get(ends[-1], OPEN) < time
        return min(abs(times.get(end, 0) - time) for end in ends) + over * _MOST_BEHIND_S

    return min(visits, key=remoteness)


def next_unreported(van: VehicleDay, time: int) -> int | None:
    """The visit that a driver who sets off at `time` is leaving for."""
    log = van.progress.log
    first = max((i + 1 for i, entry in enumerate(log) if entry.reported == "served"), default=0)
    coming = [
        (entry.visit, entry.time)
        for entry in log[first:]
        if entry.time >= (time if entry.reported else van.progress.status_at)
    ]
    return next((v for v, at in coming + van.plan if at >= time - _MOST_BEHIND_S), None)


def _request_visits(fleet: Fleet, van: VehicleDay, report: Report) -> list[int]:
    booking = fleet.requests.get(report.request or "")
    if not isinstance(booking, Booking) or van.id not in booking.vehicles:
        message = f"{van.id!r} has no request {report.request!r} on {fleet.date}"
        raise InputError(Problem(message, "request"))
    legs = range(len(booking.request.legs))
    if report.leg is not None and report.leg not in legs:
        raise InputError(Problem(f"{booking.id!r} has no leg {report.leg}", "leg"))
    action = "pickup" if report.type == "no_show" else report.action
    ends = {"pickup": [0], "dropoff": [1]}.get(action or "", [0, 1])
    return [
        booking.first_visit + 2 * leg + end
        for leg in legs
        for end in ends
        if report.leg in (None, leg)
    ]
