"""The buses and trains that call at an area's stops."""

import datetime as dt
import re
from collections.abc import Iterator, Mapping
from datetime import date, datetime, time, timedelta
from functools import cached_property, lru_cache
from typing import Annotated, Any, NamedTuple, Self
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field, model_validator

from konsai.model.base import Id, Input, fault, quoted
from konsai.model.limits import DAY_S
from konsai.model.times import Date
from konsai.model.vehicle import WEEK, Weekday

MAX_TRIPS = 20_000
MAX_CALLS = 300_000
MAX_TRIP_DATES = 2_000
LATEST_CALL_S = 3 * DAY_S

_CALL_TIME = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?")


@lru_cache(maxsize=8192)
def call_seconds(text: str) -> int:
    """HH:MM or HH:MM:SS as seconds after midnight; hours may pass 24."""
    match = _CALL_TIME.fullmatch(text)
    if not match:
        raise ValueError(f"{quoted(text)} is not a time of day such as 08:30 or 08:30:15")
    seconds = int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)
    if seconds > LATEST_CALL_S:
        raise ValueError(f"{quoted(text)} is past the limit of {call_time(LATEST_CALL_S)}")
    return seconds


def call_time(seconds: int) -> str:
    """The reverse of `call_seconds`."""
    clock = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
    return f"{clock}:{seconds % 60:02}" if seconds % 60 else clock


def _check_call_time(text: str) -> str:
    call_seconds(text)
    return text


CallTime = Annotated[str, AfterValidator(_check_call_time)]


class Call(Input):
    """A trip's halt at a stop. It leaves at `time`, and comes in then too unless `arrives` says."""

    stop: Id
    time: CallTime
    arrives: CallTime | None = None
    board: bool = Field(True, strict=True)
    alight: bool = Field(True, strict=True)

    @property
    def arrives_s(self) -> int:
        return call_seconds(self.arrives or self.time)

    @property
    def departs_s(self) -> int:
        return call_seconds(self.time)


class Trip(Input):
    """It runs on `days` from `since` to `until`, and on `dates`, but never on those in `except`."""

    id: Id
    line: Id
    headsign: Id | None = None
    days: list[Weekday] = Field(list(WEEK))
    since: Date | None = None
    until: Date | None = None
    dates: list[Date] = Field([], max_length=MAX_TRIP_DATES)
    except_dates: list[Date] = Field([], alias="except", max_length=MAX_TRIP_DATES)
    calls: list[Call] = Field(max_length=MAX_CALLS, fail_fast=True)

    def runs_on(self, day: date) -> bool:
        """Whether it runs with that date's times, which may reach into the next."""
        weekly = WEEK[day.weekday()] in self.days
        weekly = weekly and (self.since or day) <= day <= (self.until or day)
        return (weekly or day in self.dates) and day not in self.except_dates

    def boardings_at(self, stop: str) -> list[int]:
        """The indexes of its calls at which someone could get on there."""
        return [i for i, call in enumerate(self.calls[:-1]) if call.board and call.stop == stop]

    def alightings_at(self, stop: str) -> list[int]:
        return [i for i, call in enumerate(self.calls) if i and call.alight and call.stop == stop]

    @model_validator(mode="before")
    @classmethod
    def _dates_alone_mean_only_those(cls, data: Any) -> Any:
        return {"days": [], **data} if isinstance(data, dict) and data.get("dates") else data

    @model_validator(mode="after")
    def _goes_forward(self) -> Self:
        if len(self.calls) < 2:
            raise fault("needs at least two calls", "calls")
        if self.since and self.until and self.until < self.since:
            raise fault("is before since", "until")
        left_s = 0
        for i, call in enumerate(self.calls):
            if call.arrives_s < left_s:
                message = (
                    f"{call.arrives or call.time} is before the call before it, at "
                    f"{call_time(left_s)}; past midnight, write 24:10 for 00:10"
                )
                raise fault(message, "calls", i, "arrives" if call.arrives else "time")
            left_s = call.departs_s
            if left_s < call.arrives_s:
                raise fault(f"is after the time of leaving, {call.time}", "calls", i, "arrives")
        return self


class Run(NamedTuple):
    """A trip on one of its dates. Times are epoch seconds, for a call given by its index."""

    trip: Trip
    date: dt.date
    origin: int
    """The moment that the trip's times count from."""

    def arrives(self, call: int) -> int:
        return self.origin + self.trip.calls[call].arrives_s

    def departs(self, call: int) -> int:
        return self.origin + self.trip.calls[call].departs_s

    @classmethod
    def of(cls, trip: Trip, day: dt.date, zone: ZoneInfo) -> Self:
        """It sets off by the wall clock, and a clock change on the way makes it no faster."""
        first_s = trip.calls[0].departs_s
        leaves = datetime.combine(day, time(), zone) + timedelta(seconds=first_s)
        return cls(trip, day, int(leaves.timestamp()) - first_s)


class Timetable(Input):
    transfer_s: int = Field(300, strict=True, ge=0, le=DAY_S)
    trips: list[Trip] = Field([], max_length=MAX_TRIPS)

    @cached_property
    def trip_by_id(self) -> dict[str, Trip]:
        return {trip.id: trip for trip in self.trips}

    def runs_on(self, day: date, zone: ZoneInfo) -> list[Run]:
        """That date's runs, and those of earlier dates that last into it, by first departure."""
        runs = [
            Run.of(trip, started, zone)
            for trip in self.trips
            for days_before in range(trip.calls[-1].departs_s // DAY_S + 1)
            if trip.runs_on(started := day - timedelta(days=days_before))
        ]
        return sorted(runs, key=lambda run: run.departs(0))

    def stop_references(self) -> Iterator[tuple[str, tuple[str | int, ...]]]:
        """Each call's stop, and its place in the area."""
        for i, trip in enumerate(self.trips):
            for j, call in enumerate(trip.calls):
                yield call.stop, ("timetable", "trips", i, "calls", j, "stop")

    def with_stops_renamed(self, names: Mapping[str, str]) -> Self:
        if not any(call.stop in names for trip in self.trips for call in trip.calls):
            return self
        fields = self.model_dump(exclude_unset=True)
        for trip in fields["trips"]:
            for call in trip["calls"]:
                call["stop"] = names.get(call["stop"], call["stop"])
        return self.model_validate(fields)

    @model_validator(mode="after")
    def _trips_are_distinct_and_few_enough(self) -> Self:
        seen: set[str] = set()
        for i, trip in enumerate(self.trips):
            if trip.id in seen:
                raise fault(f"the id {trip.id!r} is repeated", "trips", i, "id")
            seen.add(trip.id)
        if sum(len(trip.calls) for trip in self.trips) > MAX_CALLS:
            raise fault(f"have more than the limit of {MAX_CALLS:,} calls in all", "trips")
        return self
