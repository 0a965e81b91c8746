"""When an app may book. The rules do not bind the office."""

from pydantic import Field, field_validator

from konsai.model.base import Input
from konsai.model.limits import DAY_S, MAX_YEARS_AHEAD
from konsai.model.times import Clock, clock_seconds

_MOST_DAYS = MAX_YEARS_AHEAD * 366


class Cutoff(Input):
    """Bookings for a date close at `time`, so many days before it."""

    days_before: int = Field(0, strict=True, ge=0, le=_MOST_DAYS)
    time: Clock

    @field_validator("time")
    @classmethod
    def _within_a_day(cls, clock: str) -> str:
        if clock_seconds(clock) > DAY_S:
            raise ValueError("must be 24:00 at the latest")
        return clock


class BookingRules(Input):
    notice_s: int = Field(0, strict=True, ge=0, le=_MOST_DAYS * DAY_S)
    cutoff: Cutoff | None = None
    opens_days: int | None = Field(None, strict=True, ge=0, le=_MOST_DAYS)
