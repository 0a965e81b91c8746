"""The dates of a season, and the hours in which its people travel."""

from datetime import date, timedelta

from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.times import clock_epoch

# A fixed date, so that the same command gives the same season in any year.
_USUAL_START = date(2030, 4, 1)
_MOST_CLOSED_DAYS = 366
_YEARS = range(2000, 2101)


def first_date(area: Area) -> date:
    """The usual one, unless the area's timetable has no trip in that week."""
    trips = area.timetable.trips if area.timetable else []
    week = [_USUAL_START + timedelta(days) for days in range(7)]
    if any(trip.runs_on(day) for trip in trips for day in week):
        return _USUAL_START
    starts = [day for trip in trips for day in (trip.since, *trip.dates) if day]
    ends = [trip.until.replace(month=1, day=1) for trip in trips if trip.until]
    return min((day for day in starts or ends if day.year in _YEARS), default=_USUAL_START)


def service_dates(area: Area, start: date, count: int) -> list[date]:
    """Closed dates and holidays are passed over, since people know of them."""
    if start.year not in _YEARS:
        raise InputError(Problem(f"must be in the years {_YEARS[0]} to {_YEARS[-1]}", "start"))
    dates: list[date] = []
    while len(dates) < count:
        following = (start + timedelta(days) for days in range(_MOST_CLOSED_DAYS))
        working = (
            day for day in following if any(area.on_duty(vehicle, day) for vehicle in area.vehicles)
        )
        if (found := next(working, None)) is None:
            raise InputError(Problem(f"no van works in the year from {start}", "start"))
        dates.append(found)
        start = found + timedelta(days=1)
    return dates


def hours_on(area: Area, day: date) -> tuple[int, int]:
    """In epoch seconds, when the first van begins and the last one ends."""
    shifts = [vehicle.shift for vehicle in area.vehicles if area.on_duty(vehicle, day)]
    return (
        min(clock_epoch(day, shift.start, area.zone) for shift in shifts),
        max(clock_epoch(day, shift.end, area.zone) for shift in shifts),
    )
