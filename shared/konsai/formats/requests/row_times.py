"""A row's times, as the windows of its way out and its way back."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

from konsai.formats.requests.columns import LEEWAY_MIN, TIME_COLUMNS, WINDOWS
from konsai.formats.tables.cell_dates import Dates, check_weekday
from konsai.formats.tables.cell_numbers import says_none
from konsai.formats.tables.cell_times import HALF_A_DAY, Time, read_moment, read_span
from konsai.formats.tables.table import Row, Table
from konsai.formats.wording import Phrase, about
from konsai.model.area import Area
from konsai.model.limits import DAY_S
from konsai.model.times import clock_seconds

Windows = dict[str, dict[str, datetime]]
"""The `earliest` and `latest` of some of pickup, dropoff and return."""

_LEEWAY = timedelta(minutes=LEEWAY_MIN)
_DATED_COLUMNS = ("date", *TIME_COLUMNS)
_FIRST_MORNING_HOUR = 6
_ANY_DAY = date(2000, 1, 1)
_NEEDS_A_TIME = Phrase("needs a time to pick up or to arrive", "乗車か到着の時刻が必要です")


class _Stated(NamedTuple):
    """`part` is earliest, latest, or time for the one that is wanted."""

    window: str
    part: str
    column: str
    time: Time


class RowTimes:
    def __init__(self, table: Table, area: Area) -> None:
        self._table, self._problems, self._zone = table, table.problems, area.zone
        self._shifts = {
            (clock_seconds(van.shift.start), clock_seconds(van.shift.end)) for van in area.vehicles
        }
        self.dates = Dates(lambda: table.values_in((*_DATED_COLUMNS, "placed_at")))

    def placed_at(self, row: Row) -> datetime | None:
        if "placed_at" in row.cells:
            with self._problems.on_line(row.line, self._table.heading("placed_at")):
                return read_moment(row.cells["placed_at"], None, self.dates)
        return None

    def windows(self, row: Row, *, parcel: bool) -> Windows:
        """Faults go to the table's problems."""
        found: Windows = {}
        began: datetime | None = None
        faults = len(self._problems)
        times = self._stated(row)
        for stated in times if len(self._problems) == faults else ():
            ends = found.setdefault(stated.window, {})
            # An arrival's window may open before the pickup's, but no other time can come sooner.
            is_free = (stated.window, stated.part) == ("dropoff", "earliest")
            moment = self._meant(row, stated, None if is_free else ends.get("earliest") or began)
            if stated.part in ends or (ends and "time" in (stated.part, *ends)):
                en, ja = (
                    "gives a time that another column gives too",
                    "同じ時刻が別の列にもあります",
                )
                self._fault(row, stated, Phrase(en, ja))
            elif "earliest" in ends and self._before(moment, ends["earliest"]):
                en, ja = "the window ends before it starts", "終わりの時刻が始まりより前です"
                self._fault(row, stated, Phrase(en, ja))
            elif stated.window == "return" and began and self._before(moment, began):
                en = "is before the way out; use the 24-hour clock, as in 13:30, or 25:30 at night"
                ja = "は行きより前です。13:30 や 25:30 のように 24 時間制で書いてください"
                self._fault(row, stated, about(row.cells[stated.column], en, ja))
            ends[stated.part] = moment
            began = began or (None if stated.part == "latest" else moment)
        return {name: _around_wanted(name, found, parcel) for name in found}

    def _stated(self, row: Row) -> list[_Stated]:
        """In the order in which they should happen."""
        cells, found = row.cells, []
        day = self._day(row)
        given = [name for name in TIME_COLUMNS if name in cells and not says_none(cells[name])]
        if all(name.startswith("return") for name in given):
            self._problems.add(row.line, None, _NEEDS_A_TIME)
        for column in given:
            with self._problems.on_line(row.line, self._table.heading(column)):
                window, part = column.split("_")
                span = read_span(cells[column], day, self.dates)
                parts = zip((part, "earliest", "latest"), span, strict=True)
                found += [_Stated(window, part, column, time) for part, time in parts if time]
        return sorted(found, key=lambda s: (WINDOWS.index(s.window), s.part == "latest"))

    def _day(self, row: Row) -> date | None:
        cells, day = row.cells, None
        if "date" in cells:
            with self._problems.on_line(row.line, self._table.heading("date")):
                day = self.dates.date_of(cells["date"])
            if day is None:
                # With a stand-in, a bad date is not reported again for each of the row's times.
                return _ANY_DAY
        stated = (self.dates.stated(cells[name]) for name in TIME_COLUMNS if name in cells)
        day = day or next(filter(None, stated), None)
        if day and "weekday" in cells:
            with self._problems.on_line(row.line, self._table.heading("weekday")):
                check_weekday(cells["weekday"], day)
        return day

    def _meant(self, row: Row, stated: _Stated, after: datetime | None) -> datetime:
        """1:30 is the afternoon's, where the morning's cannot be meant and a van then runs."""
        moment, _, may_be_pm = stated.time
        if stated.time.half_day or moment.tzinfo or moment.hour >= 12:
            return moment
        later, cell = moment + HALF_A_DAY, row.cells[stated.column]
        out_of_order = after is not None and self._before(moment, after)
        if not out_of_order and (self._in_service(moment) or not self._in_service(later)):
            return moment
        heading = self._table.heading(stated.column)
        if out_of_order:
            in_order = after is not None and not self._before(later, after)
            is_pm = may_be_pm and in_order and self._in_service(later)
        else:
            is_pm = may_be_pm and moment.hour < _FIRST_MORNING_HOUR
        if is_pm:
            en, ja = f"is taken as {later:%H:%M}", f"は {later:%H:%M} とみなします"
            self._problems.warn(row.line, heading, about(cell, en, ja))
            return later
        if not out_of_order and (may_be_pm or 0 < moment.hour < _FIRST_MORNING_HOUR):
            en = f"is taken as {moment:%H:%M}, when no van runs; was {later:%H:%M} meant?"
            ja = f"は {moment:%H:%M}（運行時間外）とみなします。{later:%H:%M} ではありませんか？"
            self._problems.warn(row.line, heading, about(cell, en, ja))
        return moment

    def _in_service(self, moment: datetime) -> bool:
        clock = moment.hour * 3600 + moment.minute * 60
        return any(start <= s <= end for start, end in self._shifts for s in (clock, clock + DAY_S))

    def _before(self, first: datetime, second: datetime) -> bool:
        if (first.tzinfo is None) != (second.tzinfo is None):
            first, second = (m.replace(tzinfo=m.tzinfo or self._zone) for m in (first, second))
        return first < second

    def _fault(self, row: Row, stated: _Stated, message: str) -> None:
        self._problems.add(row.line, self._table.heading(stated.column), message)


def _around_wanted(window: str, found: Windows, parcel: bool) -> dict[str, datetime]:
    """A parcel does not mind waiting, and a stated pickup says how early an arrival may be."""
    wanted = found[window].get("time")
    if wanted is None:
        return found[window]
    if window == "dropoff":
        narrow = not parcel and "pickup" not in found
        return ({"earliest": wanted - _LEEWAY} if narrow else {}) | {"latest": wanted}
    return {"earliest": wanted} | ({} if parcel else {"latest": wanted + _LEEWAY})
