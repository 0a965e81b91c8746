"""A standing booking: one request, repeated on some days of the week."""

import datetime as dt
from collections.abc import Iterator
from typing import Any, Self
from zoneinfo import ZoneInfo

from pydantic import Field, model_validator

from konsai.model.area import Area
from konsai.model.base import Input, fault
from konsai.model.errors import InputError, Problem
from konsai.model.request import Request, Window
from konsai.model.rider import PathId
from konsai.model.times import Date, moment_at
from konsai.model.vehicle import WEEK, Weekday

DAYS_AHEAD = 21
_MOST_DATES = 2_000
# A date's id is eleven characters longer, and must still be an id.
_LONGEST_ID = 189


class Pause(Input):
    """Both dates are in it. Without `to`, it lasts until it is taken away."""

    first: Date = Field(alias="from")
    last: Date | None = Field(None, alias="to")

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.last is not None and self.last < self.first:
            raise fault("the pause ends before it starts", "to")
        return self

    def covers(self, date: dt.date) -> bool:
        return self.first <= date <= (self.last or date)


class Standing(Input):
    """`request` is as on the first date, and `every_weeks` counts from that date's Monday."""

    id: PathId
    request: Request
    days: list[Weekday] = Field(min_length=1, max_length=len(WEEK))
    every_weeks: int = Field(1, strict=True, ge=1, le=52)
    until: Date | None = None
    skipped: list[Date] = Field([], alias="except", max_length=_MOST_DATES)
    pauses: list[Pause] = Field([], max_length=_MOST_DATES)

    @model_validator(mode="before")
    @classmethod
    def _request_needs_no_id(cls, data: Any) -> Any:
        request = data.get("request") if isinstance(data, dict) else None
        if isinstance(request, dict) and request.get("id") is None:
            name = data.get("id")
            return data | {"request": request | {"id": name if isinstance(name, str) else "-"}}
        return data

    @model_validator(mode="after")
    def _leaves_room_for_a_date(self) -> Self:
        if len(self.id) > _LONGEST_ID:
            raise fault(f"is longer than the limit of {_LONGEST_ID} characters", "id")
        return self

    def check(self, area: Area) -> None:
        """Raises InputError for a pattern that ends before it starts."""
        if self.until is not None and self.until < (first := self.first_date(area)):
            raise InputError(Problem(f"is before the request's own date, {first}", "until"))

    def id_on(self, date: dt.date) -> str:
        return date_id(self.id, date)

    def first_date(self, area: Area) -> dt.date:
        local = _wall_time(self.request.first_time, area.zone)
        return (local - dt.timedelta(seconds=area.day_starts_s)).date()

    def falls_on(self, area: Area, date: dt.date) -> bool:
        """Whether the rhythm has this date, even if it is skipped, paused or closed."""
        first = self.first_date(area)
        weeks = ((date - first).days + first.weekday()) // 7
        in_rhythm = WEEK[date.weekday()] in self.days and weeks % self.every_weeks == 0
        return in_rhythm and first <= date <= (self.until or date)

    def is_paused_on(self, date: dt.date) -> bool:
        return any(pause.covers(date) for pause in self.pauses)

    def is_wanted_on(self, area: Area, date: dt.date) -> bool:
        """Whether the rider means to ride then, be the area open or not."""
        return self.falls_on(area, date) and not (date in self.skipped or self.is_paused_on(date))

    def dates(self, area: Area, first: dt.date, last: dt.date) -> list[dt.date]:
        """The dates to book, from `first` to `last`."""
        between = dates_from(first, last)
        return [d for d in between if self.is_wanted_on(area, d) and not area.is_closed(d)]

    def request_on(self, area: Area, date: dt.date) -> Request:
        """That date's request, at the same local times. It is not yet placed."""
        by = date - self.first_date(area)
        legs = [
            leg.model_copy(
                update={
                    name: _moved(window, by, area.zone)
                    for name, window in (("pickup", leg.pickup), ("dropoff", leg.dropoff))
                    if window
                }
            )
            for leg in self.request.legs
        ]
        update = {"id": self.id_on(date), "legs": legs, "placed_at": None}
        return self.request.model_copy(update=update)

    def due(self, area: Area, now: dt.datetime) -> list[Request]:
        """The requests that should be booked by `now`, but for those whose time has passed."""
        now = now if now.tzinfo else now.replace(tzinfo=area.zone)
        today = area.service_date(now)
        dates = self.dates(area, today, today + dt.timedelta(days=DAYS_AHEAD))
        requests = (self.request_on(area, date) for date in dates)
        return [request for request in requests if is_to_come(request, now)]


def date_id(standing: str, date: dt.date) -> str:
    """The id of a standing booking's request on one date."""
    return f"{standing}-{date.isoformat()}"


def dates_from(first: dt.date, last: dt.date) -> Iterator[dt.date]:
    return (first + dt.timedelta(days=n) for n in range((last - first).days + 1))


def is_to_come(request: Request, now: dt.datetime) -> bool:
    """Whether a time that its first leg states is still ahead. All must have offsets."""
    return max(request.legs[0].stated_times()) > now


def _wall_time(moment: dt.datetime, zone: ZoneInfo) -> dt.datetime:
    return moment.astimezone(zone).replace(tzinfo=None) if moment.tzinfo else moment


def _moved(window: Window, by: dt.timedelta, zone: ZoneInfo) -> Window:
    """A time that a clock change repeats is the first, and one that it skips is as much later."""
    earliest, latest = (
        time and moment_at((_wall_time(time, zone) + by).replace(tzinfo=zone).timestamp(), zone)
        for time in (window.earliest, window.latest)
    )
    if earliest and latest:
        latest = max(earliest, latest)
    return window.model_copy(update={"earliest": earliest, "latest": latest})
