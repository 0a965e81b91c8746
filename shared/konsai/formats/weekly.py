"""A set of dates as GTFS says it: days of the week between two dates, with exceptions."""

from collections import Counter
from collections.abc import Collection, Iterator
from datetime import date, timedelta
from typing import NamedTuple

DAY_COLUMNS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Weekly(NamedTuple):
    weekdays: frozenset[int]
    """Monday is 0."""
    first: date
    last: date
    added: frozenset[date] = frozenset()
    removed: frozenset[date] = frozenset()

    def has(self, day: date) -> bool:
        usual = self.first <= day <= self.last and day.weekday() in self.weekdays
        return (usual or day in self.added) and day not in self.removed


def dates_between(first: date, last: date) -> Iterator[date]:
    return (first + timedelta(days=n) for n in range((last - first).days + 1))


def usual_weekdays(dates: Collection[date], first: date, last: date) -> frozenset[int]:
    """The days of the week that are among the dates more often than not, from first to last."""
    lead: Counter[int] = Counter()
    for day in dates_between(first, last):
        lead[day.weekday()] += 1 if day in dates else -1
    return frozenset(+lead)


def as_weekly(dates: frozenset[date], weekdays: frozenset[int], first: date, last: date) -> Weekly:
    """Exactly those dates."""
    usual = frozenset(day for day in dates_between(first, last) if day.weekday() in weekdays)
    return Weekly(weekdays, first, last, dates - usual, usual - dates)
