"""Dates as people type them into cells. What could mean two things is refused."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import NamedTuple

from konsai.formats.tables.cell_numbers import normalized
from konsai.formats.wording import Phrase, refusal
from konsai.model.errors import InputError

_YEAR_0_OF = {"令和": 2018, "令": 2018, "r": 2018, "平成": 1988, "h": 1988}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH_AND_DAY = r" ?[-/.年] ?(?P<month>\d\d?) ?[-/.月] ?(?P<day>\d\d?)(?: ?日(?!曜))?"
_DATES = [
    re.compile(pattern + r"(?:(?<=日)|(?![\d:]))", re.ASCII)
    for pattern in (
        rf"(?P<year>\d{{4}}){_MONTH_AND_DAY}",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<era>{'|'.join(_YEAR_0_OF)})\.? ?(?P<year>\d\d?|元){_MONTH_AND_DAY}",
        rf"{_DAY}[-. ]+{_MONTH}[-, ]+(?P<year>\d{{4}})",
        rf"{_DAY}-{_MONTH}-(?P<year>\d\d)",
        rf"{_MONTH} {_DAY},? (?P<year>\d{{4}})",
        # A date with dots and the year last has its day before its month.
        r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})",
        r"(?P<a>\d\d?)(?P<mark>[-/.])(?P<b>\d\d?)(?P=mark)(?P<c>\d{4}|\d\d?)",
    )
]
_WEEK_EN = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_WEEK_JA = "月火水木金土日"
_WEEKDAY = re.compile(
    rf"\( ?([{_WEEK_JA}])(?:曜日?)?(?:[・/, ]?祝日?)? ?\)|([{_WEEK_JA}])曜日?"
    r"|\(?\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?\)?,?"
)
_BARE_WEEKDAY = re.compile(rf"([{_WEEK_JA}])(?: |$)")
_ORDERS = {
    "mdy": Phrase("month first", "月/日/年の順"),
    "dmy": Phrase("day first", "日/月/年の順"),
    "ymd": Phrase("year first", "年/月/日の順"),
}
# Bookings that lie further apart than this have had their days taken for years.
_LONGEST_SPAN_DAYS = 360


class _Written(NamedTuple):
    """`readings` are the dates that a cell can be, by the order of its numbers if that is open."""

    readings: dict[str, date]
    rest: str
    short_year: bool = False


class Dates:
    """Reads one table's dates. `others` gives all its cells that may hold one.

    They are looked at only if a cell such as 12/1/2026 leaves the order of its numbers open.
    """

    def __init__(self, others: Callable[[], Iterable[str]] = tuple) -> None:
        self._others = others
        self.order_used: Phrase | None = None

    def split(self, cell: str) -> tuple[date | None, str]:
        """The date that the cell begins with, and what follows it."""
        readings, rest, short_year = _written(cell)
        if len(set(readings.values())) > 1:
            settled = {order: day for order, day in readings.items() if order in self._orders}
            if len(set(settled.values())) != 1:
                raise _ambiguous(cell, (settled or readings).values(), short_year)
            readings = settled
        if len(readings) == 1:
            self.order_used = _ORDERS.get(next(iter(readings)), self.order_used)
        return next(iter(readings.values()), None), rest

    def date_of(self, cell: str) -> date:
        day, rest = self.split(cell)
        # A spreadsheet may save a date as its midnight.
        if day is None or not re.fullmatch(r"[0:. ]*|12:00(:00)? ?am", rest):
            en, ja = "is not a date such as 2030-04-01", "は 2030/4/1 のような日付ではありません"
            raise refusal(cell, en, ja)
        return day

    def stated(self, cell: str) -> date | None:
        """The cell's date, if it has a valid one."""
        with suppress(InputError):
            return self.split(cell)[0]
        return None

    @cached_property
    def _orders(self) -> set[str]:
        """The orders in which every one of the table's dates can be read."""
        all_readings = []
        for cell in set(self._others()):
            with suppress(InputError):
                readings = _written(cell).readings
                all_readings += [readings] if readings.keys() & _ORDERS.keys() else []
        orders = {order for order in _ORDERS if all(order in r for r in all_readings)}
        if all_readings and "ymd" in orders:
            days = {order: [r[order] for r in all_readings] for order in orders}
            near = {o for o in orders if (max(days[o]) - min(days[o])).days <= _LONGEST_SPAN_DAYS}
            return near or orders
        return orders


def check_weekday(cell: str, day: date) -> None:
    """Refuse a cell of a weekday column that is not that date's."""
    text = normalized(cell[:40]).lower()
    match = _WEEKDAY.fullmatch(text) or _BARE_WEEKDAY.fullmatch(text)
    if match is None and Dates().stated(cell) != day:
        raise refusal(cell, "is not a day of the week", "は曜日ではありません")
    if match and _weekday_in(match) != day.weekday():
        raise _wrong_weekday(cell, day)


def _written(cell: str) -> _Written:
    text = normalized(cell[:100]).lower()
    weekday = _WEEKDAY.search(text)
    text = " ".join(_WEEKDAY.sub(" ", text).split())
    match = next(filter(None, (pattern.match(text) for pattern in _DATES)), None)
    if match is None:
        _refuse_part_of_a_date(cell, text)
        # A weekday without a date cannot be checked, so the cell is no time either.
        return _Written({}, normalized(cell[:100]).lower() if weekday else text)
    rest = re.sub(r"^[ ,]*(?:t(?=\d)|at )?", "", text[match.end() :])
    if bare := _BARE_WEEKDAY.match(rest):
        weekday, rest = bare, rest[bare.end() :]
    readings = _readings(match.groupdict())
    if not readings:
        raise refusal(cell, "has a date that does not exist", "は存在しない日付です")
    fitting = {
        o: d for o, d in readings.items() if not weekday or d.weekday() == _weekday_in(weekday)
    }
    if not fitting:
        raise _wrong_weekday(cell, next(iter(readings.values())))
    return _Written(fitting, rest, len(match.groupdict().get("c", "0000")) < 4)


def _readings(parts: dict[str, str]) -> dict[str, date]:
    if "a" in parts:
        a, b, c = (int(parts[name]) for name in "abc")
        year = c if len(parts["c"]) == 4 else 2000 + c
        numbers = {"mdy": (year, a, b), "dmy": (year, b, a)}
        if len(parts["c"]) < 4 and (len(parts["a"]) == 2 or parts["mark"] == "."):
            # 8.12.22 is how a year of Reiwa is written without its letter.
            numbers["ymd"] = (a + (2000 if len(parts["a"]) == 2 else _YEAR_0_OF["r"]), b, c)
    else:
        year = 1 if parts["year"] == "元" else int(parts["year"])
        year += _YEAR_0_OF[parts["era"]] if "era" in parts else 2000 * (len(parts["year"]) == 2)
        month = parts["month"]
        number = _MONTHS.index(month) + 1 if month in _MONTHS else int(month)
        numbers = {"": (year, number, int(parts["day"]))}
    readings = {}
    for order, fields in numbers.items():
        with suppress(ValueError):
            readings[order] = date(*fields)
    return readings


def _refuse_part_of_a_date(cell: str, text: str) -> None:
    if re.match(r"\d\d?年", text):
        en = "is ambiguous: its year has two digits; write it like 2030-04-01"
        raise refusal(
            cell, en, "は年が 2 桁です。2030/4/1 か 令和12年4月1日 のように書いてください"
        )
    if re.match(
        rf"\d\d? ?[/月] ?\d\d?(?![\d/])|{_MONTH} \d|\d\d?[- ](?:{'|'.join(_MONTHS)})", text
    ):
        en = "is ambiguous: it has no year; write it like 2030-04-01"
        raise refusal(cell, en, "には年がありません。2030/4/1 のように書いてください")
    if re.fullmatch(r"\d{5}([.,]\d+)?|0[.,]\d{3,}", text):
        en = "is a spreadsheet's day number; format the column as a date or a time"
        raise refusal(
            cell, en, "は表計算ソフトのシリアル値です。列の書式を日付か時刻にしてください"
        )


def _weekday_in(match: re.Match[str]) -> int:
    name = next(filter(None, match.groups()))
    english = [day[:3].lower() for day in _WEEK_EN]
    return english.index(name) if name in english else _WEEK_JA.index(name)


def _wrong_weekday(cell: str, day: date) -> InputError:
    en = f"has the wrong day of the week: {day} is a {_WEEK_EN[day.weekday()]}"
    return refusal(cell, en, f"は曜日が合いません。{day} は{_WEEK_JA[day.weekday()]}曜日です")


def _ambiguous(cell: str, readings: Iterable[date], short_year: bool) -> InputError:
    days = [str(day) for day in sorted(set(readings))]
    why = "its year has two digits, so " if short_year else ""
    en = f"is ambiguous: {why}it may be {' or '.join(days)}; write the year first, in four digits"
    ja = f"は {' とも '.join(days)} とも読めます。4 桁の年を先に書いてください"
    return refusal(cell, en, ja)
