"""The rows of a table of stops, from a spreadsheet or a GTFS feed."""

import re
from typing import NamedTuple

from konsai.formats.problems import Problems
from konsai.formats.tables.cell_numbers import degrees
from konsai.formats.tables.table import Row, Table
from konsai.model.errors import InputError
from konsai.model.limits import MAX_STOPS
from konsai.model.travel import Stop


class LocatedStop(NamedTuple):
    """A stop that is known to have a position, and where it was read."""

    id: str
    name: str | None
    lat: float
    lon: float
    file: str = ""
    line: int | None = None

    @property
    def label(self) -> str:
        return f"{self.name} ({self.id})" if self.name not in (None, self.id) else self.id


def add_stop(places: dict[str, LocatedStop], row: Row, table: Table, problems: Problems) -> None:
    """Add the row's stop under its id. A row without one goes by its name."""
    faults, position = len(problems), {}
    for name, limit in (("lat", 90), ("lon", 180)):
        if name not in row.cells:
            problems.add(row.line, table.heading(name), "is empty")
            continue
        with problems.on_line(row.line, table.heading(name)):
            position[name] = degrees(row.cells[name], limit)
    if position == {"lat": 0, "lon": 0}:
        problems.add(row.line, table.heading("lat"), "0, 0 is at sea; give the stop's position")
    # A cell may wrap its text, or be pasted from a web page.
    label = re.sub("[ \t\n\xa0]+", " ", row.cells.get("name", "")) or None
    column = "id" if "id" in row.cells or ("id" in table.names and not label) else "name"
    stop_id = row.cells.get("id", label or "")
    try:
        Stop.parse({"id": stop_id, "name": label})
    except InputError as error:
        for problem in error.problems:
            at = column if problem.field == "id" else "name"
            problems.add(row.line, table.heading(at), problem.message)
    if earlier := places.get(stop_id):
        where = "" if earlier.file == problems.file else f" of {earlier.file}"
        message = f"{stop_id!r} is repeated from line {earlier.line}{where}"
        problems.add(row.line, table.heading(column), message + "; give each stop its own id")
    if len(problems) > faults:
        return
    if len(places) == MAX_STOPS:
        raise problems.fatal(row.line, None, f"has more than the limit of {MAX_STOPS:,} stops")
    places[stop_id] = LocatedStop(
        stop_id, label, position["lat"], position["lon"], problems.file, row.line
    )
