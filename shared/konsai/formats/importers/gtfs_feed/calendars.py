"""The dates of a feed's services, and how those of an expired feed go on."""

import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import date, timedelta

from konsai.formats.importers.gtfs_feed.feed import Feed, cell, whole_in
from konsai.formats.phrases import some_of
from konsai.formats.tables.table import Row
from konsai.formats.weekly import DAY_COLUMNS, Weekly, as_weekly, dates_between, usual_weekdays
from konsai.model.base import quoted

_CALENDAR = {
    "service_id": "which trips it is for",
    **dict.fromkeys(DAY_COLUMNS, "days"),
    "start_date": "since",
    "end_date": "until",
}
_EXCEPTIONS = {"service_id": "which trips it is for", "date": "dates and except"}
_EXCEPTIONS["exception_type"] = _EXCEPTIONS["date"]
_DATE = re.compile(r"([1-9]\d{3})(?:(\d\d)(\d\d)|[-/](\d\d?)[-/](\d\d?))")
_WEEK = timedelta(days=7)
_WEEKS_WEIGHED = 53
_WEEKS_OF_HABIT = 8


def read_services(feed: Feed) -> dict[str, Weekly]:
    """A service of single dates has no weekdays, and lasts from the first of them to the last."""
    services = _read_calendar(feed)
    added: dict[str, set[date]] = defaultdict(set)
    removed: dict[str, set[date]] = defaultdict(set)
    problems = feed.problems_in("calendar_dates.txt")
    for row in feed.rows("calendar_dates.txt", _EXCEPTIONS, list(_EXCEPTIONS), problems):
        with problems.on_line(row.line):
            listed = added if whole_in(row, "exception_type", range(1, 3)) == 1 else removed
            listed[row.cells["service_id"]].add(_date_in(row, "date"))
    problems.raise_any()
    for name in (*added, *removed):
        dates = added[name] or removed[name]
        service = services.get(name)
        if service is None or not service.weekdays:
            service = Weekly(frozenset(), min(dates), max(dates))
        services[name] = service._replace(
            added=frozenset(added[name]), removed=frozenset(removed[name])
        )
    return services


def _read_calendar(feed: Feed) -> dict[str, Weekly]:
    services: dict[str, Weekly] = {}
    problems = feed.problems_in("calendar.txt")
    for row in feed.rows("calendar.txt", _CALENDAR, ["service_id"], problems):
        with problems.on_line(row.line):
            name = row.cells["service_id"]
            runs = [whole_in(row, day, range(2)) for day in DAY_COLUMNS]
            first, last = _date_in(row, "start_date"), _date_in(row, "end_date")
            if last < first:
                problems.add(row.line, "end_date", "is before start_date")
            if name in services:
                problems.add(row.line, "service_id", f"{quoted(name)} is repeated")
            services[name] = Weekly(frozenset(i for i in range(7) if runs[i]), first, last)
    problems.raise_any()
    return services


def _date_in(row: Row, column: str) -> date:
    return cell(row, column, _date, "a date such as 20300401")


def _date(text: str) -> date:
    match = _DATE.fullmatch(text.removesuffix(".0"))
    if not match:
        raise ValueError(text)
    return date(*(int(part) for part in match.groups() if part))


def carried_on(
    feed: Feed, trips: Mapping[str, int], services: dict[str, Weekly], today: date
) -> dict[str, Weekly]:
    """The services as they are, unless all have ended: then those of the last ordinary week go on.

    `trips` counts each service's trips. Services that ended sooner, such as a winter timetable,
    stay ended, or they would run beside those that took their place.
    """
    used = {name: services[name] for name in trips}
    end = max(max([service.last, *service.added]) for service in used.values())
    if end >= today:
        if ended := [n for n, s in used.items() if max([s.last, *s.added]) < today]:
            feed.warn(f"the trips of services that have ended no longer run: {some_of(ended)}")
        return used
    week = _last_ordinary_week(used, trips, end)
    going_on = {name: _without_end(service, week) for name, service in used.items()}
    message = (
        f"expired on {end}; from then on its weekly pattern is taken, with no holidays. "
        "Check it against today's timetable"
    )
    if ended := [name for name, service in going_on.items() if service.last != date.max]:
        message += (
            f". Services that had ended sooner or had no pattern stay ended: {some_of(ended)}"
        )
    feed.warn(message)
    return going_on


def _last_ordinary_week(
    services: Mapping[str, Weekly], trips: Mapping[str, int], end: date
) -> date:
    """The first day of the last week that has at least half the trips of the busiest."""
    trips_in = {}
    for weeks_back in range(_WEEKS_WEIGHED):
        last = end - weeks_back * _WEEK
        week = list(dates_between(last - timedelta(days=6), last))
        trips_in[week[0]] = sum(trips[n] * sum(map(s.has, week)) for n, s in services.items())
    most = max(trips_in.values())
    return next(first for first, count in trips_in.items() if 2 * count >= most)


def _without_end(service: Weekly, week: date) -> Weekly:
    if service.last < week:
        return service
    if not service.weekdays:
        dates, last = service.added - service.removed, max(service.last, week + timedelta(days=6))
        lately = max(service.first, last - _WEEKS_OF_HABIT * _WEEK + timedelta(days=1))
        weekdays = usual_weekdays(dates, lately, last)
        # One date is an event, and no habit.
        if not weekdays or len(dates) < 2:
            return service
        service = as_weekly(dates, weekdays, lately, last)
    return service._replace(last=date.max)
