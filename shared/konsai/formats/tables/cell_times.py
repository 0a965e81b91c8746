"""Times and spans of time as people type them into cells. What could mean two things is refused."""

import re
from datetime import MAXYEAR, MINYEAR, date, datetime, time, timedelta
from typing import NamedTuple

from konsai.formats.tables.cell_dates import Dates
from konsai.formats.wording import refusal
from konsai.model.errors import InputError

HALF_A_DAY = timedelta(hours=12)

_TIME = re.compile(
    r"(?P<before>午前|午後|[ap]m)? ?(?P<hour>\d\d?)"
    r"(?:[:時] ?(?P<minute>\d\d|\d(?=分))分?(?::?(?P<second>\d\d)(?P<part>[.,]\d+)?秒?)?"
    r"|(?:\.| ?h ?)?(?P<short_minute>\d\d)|時(?P<half>半)?| ?h|(?= ?[ap]))"
    r" ?(?P<after>[ap]\.?m\.?|午前|午後|uhr)? ?(?P<offset>z|utc|jst|[+-]\d\d(?::?\d\d)?)?",
    re.ASCII,
)
_NAMED_OFFSETS = {"z": "+00:00", "utc": "+00:00", "jst": "+09:00"}
_ABOUT = re.compile(r"^(?:about|around) | ?(?:頃|ごろ)$")
_BETWEEN = re.compile(r" ?(?:[~〜ー-]|から|\bto\b) ?")
_FROM = re.compile(r"(?:after|from) ([^~〜-]+)|(.+?) ?(?:以降|[~〜-]|から)")
_UNTIL = re.compile(r"(?:by |before |until |[~〜] ?)(.+)|([^~〜ら-]+?) ?(?:までに?|迄)")


class Time(NamedTuple):
    moment: datetime
    half_day: str | None
    """Either am or pm, if the cell says."""
    may_be_pm: bool
    """It is written as people write a time of the 12-hour clock, such as 1:30."""


class Span(NamedTuple):
    """What a cell gives: one time `at`, or one or both ends of a span."""

    at: Time | None = None
    start: Time | None = None
    end: Time | None = None


def read_moment(cell: str, default_day: date | None = None, dates: Dates | None = None) -> datetime:
    """A date and time, or a time alone on `default_day`. Hours may pass 24."""
    span = read_span(cell, default_day, dates or Dates())
    if span.at is None:
        en, ja = (
            "is a span of time; give one time a cell",
            "は時間帯です。時刻を 1 つ書いてください",
        )
        raise refusal(cell, en, ja)
    return span.at.moment


def read_span(cell: str, default_day: date | None, dates: Dates) -> Span:
    """Such as 9:00, 9:00～9:30, 9:00～ or "by 9:30", with or without a date in front."""
    day, rest = dates.split(cell)
    if day and not rest:
        en = f"has no time of day; write it like {day} 09:00"
        raise refusal(cell, en, f"には時刻がありません。{day} 9:00 のように書いてください")
    day, rest = day or default_day, _ABOUT.sub("", rest)
    whole = _TIME.fullmatch(rest)
    # 09:00-10:00 is a span of time far more often than nine o'clock in Hawaii.
    behind_utc = whole and (whole["offset"] or "").startswith("-")
    if whole and (not behind_utc or whole["second"] or re.search(r"\dT\d", cell)):
        return Span(at=_time(cell, rest, day))
    if match := _FROM.fullmatch(rest):
        return Span(start=_time(cell, match[1] or match[2], day))
    if match := _UNTIL.fullmatch(rest):
        return Span(end=_time(cell, match[1] or match[2], day))
    ends = _BETWEEN.split(rest.removesuffix("まで").removeprefix("from "))
    if len(ends) != 2:
        raise _not_a_time(cell)
    start, end = (_time(cell, text, day) for text in ends)
    # One "pm" serves both ends: 1:00-1:30 pm, 午後1時～2時.
    if end.half_day == "pm" and start.may_be_pm and start.moment + HALF_A_DAY <= end.moment:
        start = Time(start.moment + HALF_A_DAY, "pm", may_be_pm=False)
    if start.half_day == "pm" and end.may_be_pm:
        end = Time(end.moment + HALF_A_DAY, "pm", may_be_pm=False)
    return Span(start=start, end=end)


def _time(cell: str, text: str, day: date | None) -> Time:
    match = _TIME.fullmatch(text)
    if not match:
        raise _not_a_time(cell)
    if day is None:
        en = "has no date; write it like 2030-04-01 09:00, or add a date column"
        ja = "には日付がありません。2030/4/1 9:00 のように書くか、利用日の列に書いてください"
        raise refusal(cell, en, ja)
    hour, said = int(match["hour"]), match["before"] or (match["after"] or "").removesuffix("uhr")
    minute = int(match["minute"] or match["short_minute"] or (30 if match["half"] else 0))
    second = int(match["second"] or 0)
    half_day = ("pm" if said.startswith(("p", "午後")) else "am") if said else None
    if hour > (47 if not said else 23 if half_day == "pm" else 12) or max(minute, second) > 59:
        raise refusal(cell, "has a time of day that does not exist", "は存在しない時刻です")
    if hour == 12 and said in ("午前", "午後"):
        en = "is ambiguous: it may be noon or midnight; use the 24-hour clock"
        raise refusal(cell, en, "は昼とも深夜とも読めます。24 時間制で書いてください")
    if half_day:
        hour = hour % 12 + (12 if half_day == "pm" else 0)
    seconds = second + float((match["part"] or "0").replace(",", "."))
    offset = _NAMED_OFFSETS.get(match["offset"], match["offset"]) or ""
    try:
        midnight = datetime.combine(day, time.fromisoformat(f"00:00{offset}"))
        moment = midnight + timedelta(hours=hour, minutes=minute, seconds=seconds)
    except (ValueError, OverflowError):
        raise _not_a_time(cell) from None
    # A leeway or half a day can then be added to any time, or taken from it.
    if not MINYEAR < moment.year < MAXYEAR:
        raise refusal(cell, f"cannot be in the year {moment.year}", f"の年が {moment.year} 年です")
    casual = not (said or offset or match["hour"].startswith("0"))
    return Time(moment, half_day, casual and hour < 12)


def _not_a_time(cell: str) -> InputError:
    en = "is not a date and time such as 2030-04-01 09:00, or a time such as 9:00"
    return refusal(cell, en, "は 9:00 や 2030/4/1 9:00 のような時刻ではありません")
