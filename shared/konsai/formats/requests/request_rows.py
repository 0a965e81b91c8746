"""Requests from a spreadsheet, one a row."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import timedelta
from typing import Any

from konsai.formats.problems import Problems
from konsai.formats.requests import columns
from konsai.formats.requests.json_lines import refuse_oversized
from konsai.formats.requests.row_load import RowLoad
from konsai.formats.requests.row_times import RowTimes
from konsai.formats.requests.stop_names import StopNames
from konsai.formats.tables.cell_numbers import says_none, whole_number
from konsai.formats.tables.cell_phones import telephone
from konsai.formats.tables.header import has_keys
from konsai.formats.tables.sheet import Sheet, Source, on_one_line
from konsai.formats.tables.table import EMPTY, Row, Table
from konsai.formats.wording import Phrase, about, did_you_mean
from konsai.model.area import Area
from konsai.model.base import nearest
from konsai.model.errors import InputError, Problem
from konsai.model.folding import folded
from konsai.model.request import Request
from konsai.model.resolve import resolve_request
from konsai.model.times import clock_epoch, moment_at

BOOKING = Phrase("booking", "予約")

_COLUMNS_OF_FIELD = {
    "legs[0].from": ("from",),
    "legs[0].to": ("to",),
    "legs[1].to": ("to",),
    "legs[1].min_stay_s": ("min_stay_min",),
    **{
        f"legs[{leg}].{field}.{end}": tuple(f"{w}_{p}" for p in (end, "time", "earliest", "latest"))
        for leg, field, w in (
            (0, "pickup", "pickup"),
            (0, "dropoff", "dropoff"),
            (1, "pickup", "return"),
        )
        for end in ("earliest", "latest")
    },
}
_ID = re.compile(r"[!-~]+")
_ONLY_A_DATE = Phrase("has only a date, and is left out", "日付しかないため、読みません")
_NAME_AS_RIDER = Phrase(
    "is taken for a name, not a rider's id", "利用者の番号ではなく、氏名とみなします"
)


class RequestRows:
    """Reads a table of requests. Faults go to `problems`, under the file's own headings."""

    def __init__(
        self,
        source: Source,
        area: Area,
        problems: Problems,
        chosen: Mapping[str, str | None] | None = None,
    ) -> None:
        self._area, self._problems, self._stops = area, problems, StopNames(area)
        self._vehicles = {folded(van.name): van.id for van in area.vehicles if van.name}
        self._vehicles |= {folded(van.id): van.id for van in area.vehicles}
        self._uses_of_id: Counter[str] = Counter()
        self.without_id: set[int] = set()
        """The lines whose ids were made for them."""
        self._first_alike: dict[tuple[str, ...], int] = {}
        known = columns.request_columns(area).choosing(chosen or {})
        self.table = table = Table(source, known, problems)
        self._times, self._load = RowTimes(table, area), RowLoad(table, area)
        if table.names:
            table.require("from", "to")
            times = columns.OUTWARD_COLUMNS
            table.require_one_of(times, f"needs a time in one of {', '.join(times)}")
        else:
            en = "has no header row with columns such as from, to and pickup_time"
            ja = "乗車場所、降車場所、希望時刻などの見出しの行がありません"
            table.refuse_header(Phrase(en, ja))

    @property
    def notes(self) -> dict[str, str]:
        """What was settled about some columns by reading them."""
        order = self._times.dates.order_used
        if order is None:
            return {}
        dated = ("date",) if "date" in self.table.names else columns.TIME_COLUMNS
        return dict.fromkeys(dated, order)

    def __iter__(self) -> Iterator[tuple[int, Request]]:
        """Each valid row's line and request, which may lack `placed_at`."""
        for row in self.table.rows():
            if row.cells.keys() <= {"date", "weekday"}:
                self._problems.warn(row.line, None, _ONLY_A_DATE)
                continue
            faults = len(self._problems)
            fields = self._fields(row)
            self._sort_faults(row, faults)
            if len(self._problems) == faults:
                with self._problems.on_line(row.line):
                    fields["id"] = row.cells.get("id") or self._generated_id(row.line, fields)
                    yield row.line, self._resolved(fields)

    def fill_in_placed_at(self, requests: dict[int, Request]) -> None:
        """Place the requests that have no `placed_at` before all else, a second apart."""
        unplaced = [line for line, request in requests.items() if request.placed_at is None]
        if not unplaced:
            return
        first_day = min(self._area.service_date(r.first_time) for r in requests.values())
        eve = clock_epoch(first_day - timedelta(days=1), "00:00", self._area.zone)
        last = min([eve, *(int(r.placed_at.timestamp()) for r in requests.values() if r.placed_at)])
        for i, line in enumerate(unplaced):
            placed_at = moment_at(last - len(unplaced) + i, self._area.zone)
            with self._problems.on_line(line):
                fields = requests[line].model_dump(exclude_unset=True)
                requests[line] = self._resolved({**fields, "placed_at": placed_at})

    def _fields(self, row: Row) -> dict[str, Any]:
        """The row as a request's JSON, without an id. It is incomplete if the row has faults."""
        with self._problems.on_line(row.line):
            refuse_oversized("".join(row.cells.values()))
        origin, destination = self._stop(row, "from"), self._stop(row, "to")
        if origin and origin == destination:
            en = f"the leg starts and ends at the same stop, {origin!r}"
            message = Phrase(en, "乗車場所と同じ停留所です")
            self._problems.add(row.line, self.table.heading("to"), message)
        fields = self._load.fields(row)
        windows = self._times.windows(row, parcel=fields.get("kind") == "parcel")
        back: dict[str, Any] = {"pickup": windows.pop("return")} if "return" in windows else {}
        if not says_none(stay := row.cells.get("min_stay_min", "")):
            with self._problems.on_line(row.line, self.table.heading("min_stay_min")):
                minutes = whole_number(stay, columns.MINUTE_UNITS)
                back |= {"min_stay_s": minutes * 60} if minutes else {}
        fields["legs"] = [{"from": origin, "to": destination, **windows}]
        fields["legs"] += [{"from": destination, "to": origin, **back}] if back else []
        fields |= self._person(row)
        fields |= {"vehicle": self._vehicle(row), "placed_at": self._times.placed_at(row)}
        return {name: value for name, value in fields.items() if value}

    def _sort_faults(self, row: Row, first: int) -> None:
        """From left to right, and then what the row lacks."""
        if faults := self._problems.faults[first:]:
            order = {self.table.heading(name): i for i, name in enumerate(row.cells)}
            faults.sort(key=lambda fault: order.get(fault[1] or "", len(order)))
            self._problems.faults[first:] = faults

    def _stop(self, row: Row, name: str) -> str | None:
        with self._problems.on_line(row.line, self.table.heading(name)):
            if name not in row.cells:
                raise InputError(Problem(EMPTY))
            return self._stops.id_of(row.cells[name])
        return None

    def _vehicle(self, row: Row) -> str | None:
        cell = row.cells.get("vehicle", "")
        with self._problems.on_line(row.line, self.table.heading("vehicle")):
            if any(van.id == cell for van in self._area.vehicles):
                return cell
            if folded(cell) not in self._vehicles and not says_none(cell):
                names = [van.name or van.id for van in self._area.vehicles]
                message = about(cell, "is none of the area's vans", "という車両はありません")
                raise InputError(Problem(message + did_you_mean(nearest(cell, names))))
        return self._vehicles.get(folded(cell))

    def _person(self, row: Row) -> dict[str, str | None]:
        name, rider = on_one_line(row.cells.get("name", "")), row.cells.get("rider")
        # A column headed "Rider" often holds names, and a rider's id travels on topics.
        if rider and folded(self.table.heading("rider")) == "rider" and not _ID.fullmatch(rider):
            self._problems.warn(row.line, self.table.heading("rider"), _NAME_AS_RIDER)
            name, rider = name or rider, None
        contact = [name, *(phones_in(row, c, self.table, self._area) for c in ("phone", "contact"))]
        return {
            "contact": " ".join(filter(None, contact)),
            "note": row.cells.get("note"),
            "rider": rider,
        }

    def _generated_id(self, line: int, fields: dict[str, Any]) -> str:
        """From what the row asks for, so that sorting or adding rows changes no id.

        Nothing personal goes into it, since an id travels on topics.
        """
        self.without_id.add(line)
        asked = {name: fields[name] for name in ("kind", "load", "legs") if name in fields}
        digest = hashlib.sha256(json.dumps(asked, default=str, sort_keys=True).encode()).hexdigest()
        whose = (fields.get(name, "") for name in ("contact", "note", "rider"))
        if (first := self._first_alike.setdefault((digest, *whose), line)) != line:
            where = self._problems.lines_named([first])
            en = f"is the same as {where}, and is taken as a second booking"
            self._problems.warn(
                line, None, Phrase(en, f"{where.ja}と同じ内容ですが、別の予約とみなします")
            )
        name = f"{'p' if fields['kind'] == 'passenger' else 'f'}-{digest[:6]}"
        self._uses_of_id[name] += 1
        return name if self._uses_of_id[name] == 1 else f"{name}-{self._uses_of_id[name]}"

    def _resolved(self, fields: dict[str, Any]) -> Request:
        try:
            return resolve_request(self._area, Request.parse(fields))
        except InputError as error:
            # Both legs of a round trip come from the same cells, and would repeat their fault.
            by_heading = {self._heading_of(p.field or ""): p.message for p in error.problems}
            raise InputError(*(Problem(m, heading) for heading, m in by_heading.items())) from None

    def _heading_of(self, field: str) -> str:
        options = _COLUMNS_OF_FIELD.get(field, [field.removeprefix("load.")])
        return self.table.heading(next((n for n in options if n in self.table.names), options[0]))


def phones_in(row: Row, column: str, table: Table, area: Area) -> str:
    """The column's text, with each telephone number mended or warned of."""
    numbers = []
    for cell in row.cells.get(column, "").split("\n"):
        number, warning = telephone(cell, area.timezone)
        numbers.append(number)
        if warning:
            table.problems.warn(row.line, table.heading(column), warning)
    return ("\n" if column == "contact" else " ").join(numbers)


def holds_requests(sheet: Sheet) -> bool:
    return has_keys(sheet, columns.request_columns())
