"""Which dates' days a booking or a change is put to, and in what order.

Each function yields a date and a command, is sent that day's outcome, and returns the decision
with the date that the request is now on. So the simulator and the engine take the same steps.
"""

from collections.abc import Generator
from datetime import date, timedelta

from konsai.model.area import Area
from konsai.model.request import Request
from konsai.model.result import Decision
from konsai.model.times import moment_at
from konsai.planning.commands import Book, ChangeBooking, Command, MayLeave, Outcome, Remove

MOST_DATES_TRIED = 31

Steps = Generator[tuple[date, Command], Outcome, tuple[date, Decision]]


def dates_for(area: Area, request: Request, now: int) -> list[date]:
    """The date of its first stated time or, for a parcel, each that all its windows reach."""
    first = area.service_date(request.first_time)
    if request.kind != "parcel":
        return [first]
    windows = [w for leg in request.legs for w in (leg.pickup, leg.dropoff) if w]
    ends = [area.service_date(window.latest) for window in windows if window.latest]
    if not ends or min(ends) <= first:
        return [first]
    today = area.service_date(moment_at(now, area.zone))
    begins = max(first, today, *(area.service_date(w.earliest) for w in windows if w.earliest))
    spanned = min((min(ends) - begins).days + 1, MOST_DATES_TRIED)
    return [begins + timedelta(days) for days in range(spanned)] or [first]


def booking(dates: list[date], command: Book) -> Steps:
    on = dates[0]
    if len(dates) > 1:
        on, decision = yield from _first_to_accept(dates, command._replace(tentative=True))
        if decision.status != "rejected":
            return on, decision
    return on, _decided((yield on, command))


def changing(dates: list[date], was_on: date, command: ChangeBooking) -> Steps:
    """The request leaves its date only once another has accepted it."""
    if dates == [was_on]:
        return was_on, _decided((yield was_on, command))
    leaving = yield was_on, MayLeave(command)
    if leaving.request is None:
        if was_on in dates:
            return was_on, _decided((yield was_on, command))
        return was_on, _decided(leaving)
    changes = (_decided(leaving).changes or 0) + 1
    arriving = Book(leaving.request, by_app=command.by_app, tentative=True, changes=changes)
    on, decision = yield from _first_to_accept(dates, arriving, {was_on: command})
    if decision.status == "rejected":
        return was_on, decision
    if on != was_on:
        yield was_on, Remove(command.request.id)
    return on, decision


def _first_to_accept(
    dates: list[date], command: Command, instead: dict[date, Command] | None = None
) -> Steps:
    """If none does, the first date on which only the other bookings stood in the way."""
    refusals: list[tuple[date, Decision]] = []
    for on in dates:
        decision = _decided((yield on, (instead or {}).get(on, command)))
        if decision.status != "rejected":
            return on, decision
        refusals.append((on, decision))
    crowded = (each for each in refusals if each[1].reason in ("fully_booked", "search_limit"))
    return next(crowded, refusals[0])


def _decided(outcome: Outcome) -> Decision:
    assert outcome.decision
    return outcome.decision
