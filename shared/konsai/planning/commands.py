"""What a day can be asked to do, and which date's day that is.

The simulator and the matching engine both come through here and through `Day.handle`.
"""

from datetime import date, datetime, timedelta
from typing import NamedTuple

from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.report import Report
from konsai.model.request import Request
from konsai.model.resolve import resolve_time
from konsai.model.result import Decision


class Book(NamedTuple):
    """The request has passed `resolve_request`."""

    request: Request
    cancelled_early: bool = False
    """Its cancellation came first. It is decided all the same, and then cancelled at once."""
    by_app: bool = False
    """The area's booking rules bind it."""
    tentative: bool = False
    """If it is rejected, the day keeps no record of it."""
    changes: int = 0
    """For a booking that comes from another date, how many times it has now been changed."""


class ChangeBooking(NamedTuple):
    """The request has passed `resolve_request`. A refusal is answered as a rejected decision."""

    request: Request
    by_app: bool = False
    reinstating: bool = False
    """Even a booking that is wholly cancelled is decided anew."""
    edition: str | None = None
    """The `Decision.edition` that it must still have."""


class MayLeave(NamedTuple):
    """Asks whether a change could take the request to another date. Changes nothing."""

    change: ChangeBooking


class Remove(NamedTuple):
    """The request has been accepted on another date."""

    request: str


class Cancel(NamedTuple):
    request: str
    from_leg: int = 0


class TakeReport(NamedTuple):
    vehicle: str
    report: Report


Command = Book | ChangeBooking | MayLeave | Remove | Cancel | TakeReport


class Outcome(NamedTuple):
    decision: Decision | None
    """The request's decision as it now stands. A report has none."""
    worth_a_search: bool
    """Whether plans have changed enough for a fleet search to follow."""
    request: Request | None = None
    """For `MayLeave`, the request to put to the other dates, unless it may not leave."""


def as_received(area: Area, report: Report, received: datetime | None) -> Report:
    """The report with the area's offset. A phone's clock may run fast, so it is never ahead."""
    time = resolve_time(area, report.time, "report.time" if received else "time")
    return report.model_copy(update={"time": min(time, received) if received else time})


def date_of_report(area: Area, report: Report, related: date | None) -> date:
    """`related` is the date of the request that it names, or of the report that it withdraws.

    A late vehicle may still be at work after the service date has turned.
    """
    by_its_time = area.service_date(report.time)
    if related is None or related == by_its_time:
        return by_its_time
    if related > by_its_time and report.is_about_a_visit:
        raise InputError(Problem(f"{report.request!r} is not due until {related}", "request"))
    return min(related, by_its_time)


def date_before(area: Area, report: Report) -> date:
    """Where else to look for the report that one withdraws."""
    return area.service_date(report.time) - timedelta(days=1)
