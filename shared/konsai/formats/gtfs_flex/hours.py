"""When a passenger can ride, date by date."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from konsai.formats.weekly import Weekly, as_weekly, dates_between, usual_weekdays
from konsai.model.area import Area
from konsai.model.times import clock_seconds
from konsai.model.travel import Stop
from konsai.model.vehicle import Vehicle

Window = tuple[int, int]
"""Seconds after midnight."""


class Service(NamedTuple):
    """Rides between the stops that are not `closed`, within a window, on some dates."""

    window: Window
    closed: frozenset[str]
    dates: Weekly


def services(area: Area, stops: Sequence[Stop], first: date, last: date) -> list[Service]:
    vans = [van for van in area.vehicles if _takes_passengers(van)]
    closed_on: dict[date, set[str]] = defaultdict(set)
    for stop in stops:
        for day in stop.closed:
            closed_on[day].add(stop.id)

    @cache
    def windows(on_duty: tuple[int, ...]) -> list[Window]:
        return _joined(window for i in on_duty for window in _windows_of(vans[i]))

    dates: dict[tuple[Window, frozenset[str]], set[date]] = defaultdict(set)
    for day in dates_between(first, last):
        if len(stops) - len(closed_on[day]) >= 2:
            for window in windows(tuple(i for i, v in enumerate(vans) if area.on_duty(v, day))):
                dates[window, frozenset(closed_on[day])].add(day)
    return [Service(*kind, _weekly(frozenset(days))) for kind, days in dates.items()]


def _weekly(dates: frozenset[date]) -> Weekly:
    first, last = min(dates), max(dates)
    return as_weekly(dates, usual_weekdays(dates, first, last), first, last)


def _takes_passengers(van: Vehicle) -> bool:
    return any(van.capacity.get(room) for room in ("seat", "wheelchair"))


def _windows_of(van: Vehicle) -> Iterator[Window]:
    """Its shift, less the time that each break takes wherever it is put."""
    start_s = clock_seconds(van.shift.start)
    for rest in van.breaks:
        begun_s, over_s = clock_seconds(rest.latest), clock_seconds(rest.earliest) + rest.duration_s
        if begun_s < over_s:
            yield start_s, begun_s
            start_s = max(start_s, over_s)
    yield start_s, clock_seconds(van.shift.end)


def _joined(windows: Iterable[Window]) -> list[Window]:
    joined: list[Window] = []
    for start_s, end_s in sorted(windows):
        if joined and start_s <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], end_s))
        elif start_s < end_s:
            joined.append((start_s, end_s))
    return joined
