"""Requests from a spreadsheet, one a row."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from konsai.formats.problems import Problems
from konsai.formats.requests import columns
from konsai.formats.requests.json_lines import refuse_oversized
from konsai.formats.requests.stop_names import StopNames
from konsai.formats.tables.cell_numbers import whole_number
from konsai.formats.tables.cell_times import read_date, read_moment, stated_date
from konsai.formats.tables.table import Row, Table, folded
from konsai.model.area import Area
from konsai.model.base import nearest, quoted
from konsai.model.errors import InputError, Problem
from konsai.model.request import Request
from konsai.model.resolve import resolve_request
from konsai.model.times import clock_epoch, moment_at

_COLUMN_OF_FIELD = {
    "legs[0].from": "from",
    "legs[0].to": "to",
    "legs[1].to": "to",
    "legs[1].min_stay_s": "min_stay_min",
    **{f"legs[0].{name.replace('_', '.')}": name for name in columns.WINDOW_COLUMNS[:4]},
    "legs[1].pickup.earliest": "return_earliest",
    "legs[1].pickup.latest": "return_latest",
}
_NEEDS_A_TIME = f"needs a time in one of {', '.join(columns.WINDOW_COLUMNS[:4])}"


class RequestRows:
    """Reads a table of requests. Faults go to `problems`, under the file's own headings."""

    def __init__(self, text: str, area: Area, problems: Problems) -> None:
        self._area, self._problems, self._stops = area, problems, StopNames(area)
        carried = [name for van in area.vehicles for name in van.capacity]
        named = dict.fromkeys([*columns.USUAL_CAPACITIES, *carried])
        self._capacities = [name for name in named if name not in columns.HEADINGS]
        self._uses_of_id: Counter[str] = Counter()
        known = columns.request_columns(self._capacities)
        self._table = table = Table(text, known, problems)
        if not table.names:
            message = "has no header row with columns such as from, to and pickup_earliest"
            raise problems.fatal(table.line, None, message)
        for heading in table.unknown:
            message = (
                f"unknown column{known.hint(heading)} (a heading that starts with # is skipped)"
            )
            problems.add(table.line, heading[:200], message)
        table.require("from", "to")
        if table.names.isdisjoint(columns.WINDOW_COLUMNS[:4]):
            problems.add(table.line, None, f"the header {_NEEDS_A_TIME}")
        problems.raise_any()

    def __iter__(self) -> Iterator[tuple[int, Request]]:
        """Each valid row's line and request, which may lack `placed_at`."""
        for row in self._table.rows():
            faults = len(self._problems)
            values = self._values(row)
            if len(self._problems) == faults:
                with self._problems.on_line(row.line):
                    yield row.line, self._resolved(self._fields(values))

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

    def _values(self, row: Row) -> dict[str, Any]:
        """Each cell's meaning."""
        dated = [row.cells[name] for name in ("date", *columns.WINDOW_COLUMNS) if name in row.cells]
        # With a stand-in, a bad date is reported once, and not again for each of the row's times.
        stand_in = date.min if "date" in row.cells else None
        day = next(filter(None, map(stated_date, dated)), stand_in)
        values: dict[str, Any] = {}
        with self._problems.on_line(row.line):
            refuse_oversized("".join(row.cells.values()))
        for name, cell in row.cells.items():
            with self._problems.on_line(row.line, self._table.heading(name)):
                if name in ("from", "to"):
                    values[name] = self._stops.id_of(cell)
                elif name == "date":
                    values[name] = read_date(cell)
                elif name == "placed_at":
                    values[name] = read_moment(cell)
                elif name in columns.WINDOW_COLUMNS:
                    values[name] = read_moment(cell, day)
                elif name == "min_stay_min":
                    values[name] = whole_number(cell, columns.MINUTE_UNITS)
                elif name in self._capacities:
                    values[name] = whole_number(cell, columns.COUNT_UNITS)
                else:
                    values[name] = _kind(cell) if name == "kind" else cell
        for name in ("from", "to"):
            if name not in row.cells:
                self._problems.add(row.line, self._table.heading(name), "is empty")
        if row.cells.keys().isdisjoint(columns.WINDOW_COLUMNS[:4]):
            self._problems.add(row.line, None, _NEEDS_A_TIME)
        return values

    def _fields(self, values: dict[str, Any]) -> dict[str, Any]:
        """The row as a request's JSON."""
        out = {"from": values["from"], "to": values["to"]}
        out |= _window(values, "pickup", "pickup") | _window(values, "dropoff", "dropoff")
        back = _window(values, "return", "pickup")
        if values.get("min_stay_min"):
            back["min_stay_s"] = values["min_stay_min"] * 60
        legs = [out, {"from": values["to"], "to": values["from"], **back}] if back else [out]
        fields = {**self._kind_and_load(values), "legs": legs}
        fields["id"] = values.get("id") or self._generated_id(fields)
        return fields | {k: values[k] for k in ("placed_at", "contact", "note") if k in values}

    def _kind_and_load(self, values: dict[str, Any]) -> dict[str, Any]:
        load = {name: values[name] for name in self._capacities if values.get(name)}
        kind = values.get("kind") or ("parcel" if load.keys() == {"parcel"} else "passenger")
        usual = "seat" if kind == "passenger" else "parcel"
        if not load or (kind == "passenger" and load.keys() == {"parcel"}):
            if values.get(usual) == 0:
                message = f"is 0, so the {kind} would take no room"
                raise InputError(Problem(message, self._table.heading(usual)))
            # A passenger with luggage still sits down.
            load = load and {usual: 1, **load}
        return {"kind": kind, "load": load} if load else {"kind": kind}

    def _generated_id(self, fields: dict[str, Any]) -> str:
        """From what the row asks for, so that sorting or adding rows changes no id."""
        digest = hashlib.sha256(json.dumps(fields, default=str, sort_keys=True).encode())
        name = f"{'p' if fields['kind'] == 'passenger' else 'f'}-{digest.hexdigest()[:6]}"
        self._uses_of_id[name] += 1
        return name if self._uses_of_id[name] == 1 else f"{name}-{self._uses_of_id[name]}"

    def _resolved(self, fields: dict[str, Any]) -> Request:
        try:
            return resolve_request(self._area, Request.parse(fields))
        except InputError as error:
            renamed = (replace(p, field=self._heading_of(p.field or "")) for p in error.problems)
            # Both legs of a round trip come from the same cells, and would repeat their fault.
            raise InputError(*{problem.field: problem for problem in renamed}.values()) from None

    def _heading_of(self, field: str) -> str:
        return self._table.heading(_COLUMN_OF_FIELD.get(field, field.removeprefix("load.")))


def _kind(cell: str) -> str:
    if folded(cell) not in columns.KINDS:
        hint = nearest(cell, columns.KINDS)
        raise InputError(Problem(f"must be passenger or parcel, not {quoted(cell)}{hint}"))
    return columns.KINDS[folded(cell)]


def _window(values: dict[str, datetime], prefix: str, field: str) -> dict[str, Any]:
    ends = (end for end in ("earliest", "latest") if f"{prefix}_{end}" in values)
    window = {end: values[f"{prefix}_{end}"] for end in ends}
    return {field: window} if window else {}
