"""Which of a standing booking's dates may need something done. It reads nothing."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from konsai.model.area import Area
from konsai.model.request import Request
from konsai.model.standing import DAYS_AHEAD, is_to_come
from konsai_services.request_ingest.standing.records import DROPPED, Ledger, Pattern

# A date may have been moved to a later one, so it is remembered for a while.
_REMEMBERED = dt.timedelta(days=DAYS_AHEAD)


@dataclass
class Agenda:
    """`pattern` is None once it has ended, and `now` on a manual clock that has no time yet."""

    name: str
    area: Area
    now: dt.datetime | None
    pattern: Pattern | None
    ledger: Ledger

    @cached_property
    def today(self) -> dt.date | None:
        """Without a time, the pattern's first date stands for it."""
        if self.now:
            return self.area.service_date(self.now)
        return self.pattern.standing.first_date(self.area) if self.pattern else None

    @cached_property
    def to_book(self) -> list[dt.date]:
        """The dates that should have a request by now."""
        if self.pattern is None or self.today is None:
            return []
        standing, last = self.pattern.standing, self.today + dt.timedelta(days=DAYS_AHEAD)
        dates = standing.dates(self.area, self.today, last)
        if dates and not self.is_to_come(standing.request_on(self.area, dates[0])):
            return dates[1:]
        return dates

    def goal_on(self, date: dt.date) -> str:
        wanted = self.pattern and self.pattern.standing.is_wanted_on(self.area, date)
        return self._goal if wanted else DROPPED

    def is_to_come(self, request: Request) -> bool:
        return self.now is None or is_to_come(request, self.now)

    def is_forgotten(self, date: dt.date) -> bool:
        return self.now is not None and date < self.now.date() - _REMEMBERED

    def open_dates(self, unbooked: Iterable[dt.date]) -> list[dt.date]:
        lacking = {*unbooked, *(date for date in self.to_book if date not in self.ledger.dates)}
        behind = {
            date
            for date, done in self.ledger.dates.items()
            if done.goal != self.goal_on(date) or done.lacks_rider or self.is_forgotten(date)
        }
        return sorted(lacking | behind)

    @cached_property
    def _goal(self) -> str:
        return self.pattern.goal(self.area) if self.pattern else DROPPED
