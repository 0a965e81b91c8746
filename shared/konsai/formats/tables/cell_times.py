"""Dates and times as people type them into cells. What could mean two things is refused."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from konsai.formats.tables.cell_numbers import normalized
from konsai.model.base import quoted
from konsai.model.errors import InputError, Problem

_EXAMPLE = "2030-04-01 09:00"
_REIWA_YEAR_0 = 2018
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_DATES = [
    re.compile(pattern + r"(?:(?<=日)|(?![\d:]))", re.ASCII)
    for pattern in (
        r"(?P<year>\d{4}) ?[-/.年] ?(?P<month>\d\d?) ?[-/.月] ?(?P<day>\d\d?)日?",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        r"(?:令和|r) ?(?P<reiwa>\d\d?)[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?)日?",
        rf"{_DAY}[-. ]+{_MONTH}[-, ]+(?P<year>\d{{4}})",
        rf"{_MONTH} {_DAY},? (?P<year>\d{{4}})",
        # A date with dots and the year last has its day before its month.
        r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})",
        r"(?P<first>\d\d?)[-/](?P<second>\d\d?)[-/](?P<year>\d{4})",
    )
]
_WEEKDAY = re.compile(
    r"\([月火水木金土日]\)|[月火水木金土日]曜日?|\(?\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?\)?,?"
)
_TIME = re.compile(
    r"(?P<before>午前|午後)? ?(?P<hour>\d\d?)"
    r"(?:[:時] ?(?P<minute>\d\d|\d(?=分))分?(?::?(?P<second>\d\d)(?P<part>[.,]\d+)?秒?)?"
    r"|時(?P<half>半)?|(?= ?[ap]))"
    r" ?(?P<after>[ap]\.?m\.?|午前|午後)? ?(?P<offset>z|utc|jst|[+-]\d\d(?::?\d\d)?)?",
    re.ASCII,
)
_NAMED_OFFSETS = {"z": "+00:00", "utc": "+00:00", "jst": "+09:00"}


def read_date(cell: str) -> date:
    day, rest = _split(cell)
    # A spreadsheet may save a date as its midnight.
    if day is None or rest.strip("0: "):
        raise _refusal(cell, "is not a date such as 2030-04-01")
    return day


def stated_date(cell: str) -> date | None:
    """The cell's date, if it has a valid one."""
    with suppress(InputError):
        return _split(cell)[0]
    return None


def read_moment(cell: str, default_day: date | None = None) -> datetime:
    """A date and time, or a time alone on `default_day`. Hours may pass 24."""
    day, rest = _split(cell)
    if day and not rest:
        raise _refusal(cell, f"has no time of day; write it like {day} 09:00")
    match = _TIME.fullmatch(rest)
    if not match:
        raise _refusal(cell, f"is not a date and time such as {_EXAMPLE}")
    day = day or default_day
    if day is None:
        raise _refusal(cell, f"has no date; write it like {_EXAMPLE}, or add a date column")
    hour, half_day = int(match["hour"]), match["before"] or match["after"]
    minute, second = int(match["minute"] or (30 if match["half"] else 0)), int(match["second"] or 0)
    if hour > (12 if half_day else 47) or minute > 59 or second > 59:
        raise _refusal(cell, "has a time of day that does not exist")
    if hour == 12 and half_day in ("午前", "午後"):
        raise _refusal(cell, "is ambiguous: it may be noon or midnight; use the 24-hour clock")
    if half_day:
        hour = hour % 12 + (12 if half_day.startswith(("p", "午後")) else 0)
    seconds = second + float((match["part"] or "0").replace(",", "."))
    offset = _NAMED_OFFSETS.get(match["offset"], match["offset"]) or ""
    # 09:00-10:00 is a span of time far more often than nine o'clock in Hawaii.
    if offset.startswith("-") and not (match["second"] or re.search(r"\dT\d", cell)):
        raise _refusal(cell, "is ambiguous: give one time a cell, or seconds before an offset")
    try:
        midnight = datetime.combine(day, time.fromisoformat(f"00:00{offset}"))
        return midnight + timedelta(hours=hour, minutes=minute, seconds=seconds)
    except (ValueError, OverflowError):
        raise _refusal(cell, f"is not a date and time such as {_EXAMPLE}") from None


def _split(cell: str) -> tuple[date | None, str]:
    """The date that the cell begins with, and what follows it."""
    text = " ".join(_WEEKDAY.sub(" ", normalized(cell[:100]).lower()).split())
    for pattern in _DATES:
        if match := pattern.match(text):
            return _date(match.groupdict(), cell), text[match.end() :].lstrip(" ,t")
    if re.match(r"\d\d?[-/.]\w{1,3}[-/.]\d\d?(?!\d)", text):
        raise _refusal(cell, f"is ambiguous: its year has two digits; write it like {_EXAMPLE}")
    if re.match(r"\d\d?[/月]\d\d?(?![\d/])", text):
        raise _refusal(cell, f"is ambiguous: it has no year; write it like {_EXAMPLE}")
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        raise _refusal(cell, "is a spreadsheet's day number; format the column as a date and time")
    return None, text


def _date(parts: dict[str, str], cell: str) -> date:
    year = int(parts["reiwa"]) + _REIWA_YEAR_0 if "reiwa" in parts else int(parts["year"])
    if "first" in parts:
        month, day = sorted((int(parts["first"]), int(parts["second"])))
        if 0 < month < day <= 12:
            readings = f"{year}-{month:02}-{day:02} or {year}-{day:02}-{month:02}"
            raise _refusal(cell, f"is ambiguous: it may be {readings}; write the year first")
    else:
        name, day = parts["month"], int(parts["day"])
        month = _MONTHS.index(name) + 1 if name in _MONTHS else int(name)
    try:
        return date(year, month, day)
    except ValueError:
        raise _refusal(cell, "has a date that does not exist") from None


def _refusal(cell: str, why: str) -> InputError:
    return InputError(Problem(f"{quoted(cell)} {why}"))
