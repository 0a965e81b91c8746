"""Riders from a spreadsheet, one a row."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from konsai.formats.importers.stops_csv import holds_stops
from konsai.formats.problems import Problems
from konsai.formats.requests import columns
from konsai.formats.requests.request_rows import holds_requests, phones_in
from konsai.formats.requests.row_load import Categories
from konsai.formats.requests.stop_names import StopNames
from konsai.formats.tables.cell_numbers import amount, whole_number
from konsai.formats.tables.columns import Columns, column
from konsai.formats.tables.sheet import Sheet, Source, on_one_line
from konsai.formats.tables.table import EMPTY, Row, Table
from konsai.formats.wording import Phrase
from konsai.model.area import Area
from konsai.model.errors import InputError
from konsai.model.rider import Rider

_SECOND_UNITS = ("seconds", "sec", "s", "秒")
_COLUMNS = {
    "id": column(columns.RIDER_ID_HEADINGS, "the rider's id", "利用者の番号"),
    "name": column(columns.NAME_HEADINGS, "the name", "氏名"),
    "kana": column(
        "reading, ふりがな, よみがな, かな, 読み, よみ, 氏名カナ, カナ氏名, 氏名(カナ)",
        "how the name is read",
        "氏名の読み",
    ),
    "phone": columns.PHONE._replace(headings=[*columns.PHONE.headings, "contact", "連絡先"]),
    "home": column(
        "home stop, 自宅, 最寄り停留所, 最寄停留所, 最寄りバス停, 乗車場所, 停留所",
        "the stop where they live",
        "自宅の停留所",
    ),
    "category": columns.CATEGORY,
    "board_s": column("乗車(秒)", "the seconds that boarding takes", "乗車にかかる秒数"),
    "alight_s": column("降車(秒)", "the seconds that alighting takes", "降車にかかる秒数"),
    "note": columns.NOTE,
}
_OTHER_TABLE = Phrase("it lists bookings or stops", "予約か停留所の表です")
_LOOSE = {"区分": ("category",), "rider": ("name",), "利用者": ("name",)}


class RiderRows:
    """Reads a table of riders. Faults go to `problems`, under the file's own headings."""

    def __init__(
        self,
        source: Source,
        area: Area,
        problems: Problems,
        chosen: Mapping[str, str | None] | None = None,
    ) -> None:
        self._area, self._problems = area, problems
        self._stops, self._categories = StopNames(area), Categories(area)
        self._capacities = {
            n: c for n, c in columns.capacities_of(area).items() if n not in _COLUMNS
        }
        known = Columns(_COLUMNS | self._capacities, ("name",), _LOOSE)
        self.table = Table(_without_other_tables(source), known.choosing(chosen or {}), problems)
        self.table.require("name")

    def __iter__(self) -> Iterator[tuple[int, Rider]]:
        """Each valid row's line and rider."""
        for row in self.table.rows():
            faults = len(self._problems)
            fields = self._fields(row)
            if len(self._problems) > faults:
                continue
            try:
                yield row.line, Rider.parse(fields)
            except InputError as error:
                for problem in error.problems:
                    name = (problem.field or "").removeprefix("load.")
                    self._problems.add(row.line, self.table.heading(name), problem.message)

    def _fields(self, row: Row) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        load, marked = {}, False
        if "name" not in row.cells:
            self._problems.add(row.line, self.table.heading("name"), EMPTY)
        for name, cell in row.cells.items():
            with self._problems.on_line(row.line, self.table.heading(name)):
                if name in self._capacities:
                    load[name], is_mark = amount(cell, japanese=self.table.japanese)
                    marked |= is_mark and name == "wheelchair" and load[name] > 0
                elif name == "phone":
                    fields[name] = phones_in(row, name, self.table, self._area)
                elif name == "home":
                    fields[name] = self._stops.id_of(cell)
                elif name == "category":
                    fields[name] = self._categories.named(cell)
                elif name in ("board_s", "alight_s"):
                    fields[name] = whole_number(cell, _SECOND_UNITS)
                else:
                    fields[name] = cell if name == "note" else on_one_line(cell)
        if marked and load.get("seat"):
            load["seat"] -= 1
        # Whoever has no wheelchair sits down, and a sheet that says so can take one away.
        if load and not (load.get("wheelchair") or load.get("seat")):
            load["seat"] = 1
        return fields | ({"load": {name: n for name, n in load.items() if n}} if load else {})


def _without_other_tables(source: Source) -> Source:
    """Bookings and stops have names too. Where they are all that there is, they are meant."""
    if isinstance(source, str):
        return source
    sheets: list[Sheet] = [
        replace(sheet, left_out=_OTHER_TABLE)
        if holds_requests(sheet) or holds_stops(sheet)
        else sheet
        for sheet in source
    ]
    return sheets if any(sheet.last_line and not sheet.left_out for sheet in sheets) else source
