"""Times at the edge (ISO 8601, local to an area) and inside (epoch seconds)."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from functools import cache
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BeforeValidator

from konsai.model.base import quoted

_CLOCK = re.compile(r"([0-9]{1,2}):([0-5][0-9])")
# fromisoformat takes any separator, and so would read 2030-04-01+09:00 as nine o'clock.
_DATE_THEN_TIME = re.compile(r"[0-9W-]{7,10}[Tt ][0-9]")
_END_OF_DAY = re.compile(r"(?<=[T ])24(:00(?::00)?)(?=$|[Z+-])")
_YEARS = range(1971, 9000)


def _parse_moment(value: object) -> datetime:
    if isinstance(value, str) and _DATE_THEN_TIME.match(value):
        written, ends_the_day = _END_OF_DAY.subn(r"00\1", value.upper())
        with suppress(ValueError, OverflowError):
            value = datetime.fromisoformat(written) + timedelta(days=ends_the_day)
    if not isinstance(value, datetime):
        raise ValueError(f"{quoted(value)} is not an ISO 8601 time such as 2030-04-01T09:00:00")
    if value.year not in _YEARS:
        raise ValueError(f"the year {value.year} is out of range")
    return value


def _parse_date(value: object) -> date:
    if isinstance(value, str):
        with suppress(ValueError):
            value = date.fromisoformat(value)
    if not isinstance(value, date) or isinstance(value, datetime):
        raise ValueError(f"{quoted(value)} is not a date such as 2030-04-01")
    return value


def clock_seconds(text: str) -> int:
    """HH:MM as wall-clock seconds after midnight; hours may pass 24."""
    match = _CLOCK.fullmatch(text)
    if not match or (int(match[1]), int(match[2])) > (48, 0):
        raise ValueError(f"{quoted(text)} is not a time of day such as 08:30")
    return int(match[1]) * 3600 + int(match[2]) * 60


def _check_clock(text: str) -> str:
    clock_seconds(text)
    return text


Moment = Annotated[datetime, BeforeValidator(_parse_moment)]
Date = Annotated[date, BeforeValidator(_parse_date)]
Clock = Annotated[str, AfterValidator(_check_clock)]


def localize(moment: datetime, zone: ZoneInfo) -> datetime:
    """The moment with a fixed offset, so that comparing and adding go by elapsed time."""
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=zone)
        if moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset():
            raise ValueError(
                f"a clock change in {zone.key} skips or repeats {moment:%Y-%m-%d %H:%M}; "
                f"give the offset, as in {moment.isoformat()}"
            )
    return moment_at(moment.timestamp(), zone)


def moment_at(epoch_s: float, zone: ZoneInfo) -> datetime:
    """Epoch seconds as local time with a fixed offset."""
    return datetime.fromtimestamp(
        epoch_s, _fixed(datetime.fromtimestamp(epoch_s, zone).utcoffset())
    )


@cache
def _fixed(offset: timedelta | None) -> timezone:
    return timezone(offset or timedelta())


def clock_epoch(day: date, text: str, zone: ZoneInfo) -> int:
    """Epoch seconds of a wall-clock HH:MM on a date."""
    local = datetime.combine(day, time(), zone) + timedelta(seconds=clock_seconds(text))
    return int(local.timestamp())
