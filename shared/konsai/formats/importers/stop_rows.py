"""The rows of a table of stops, from a spreadsheet or a GTFS feed."""

import re
from typing import NamedTuple

from konsai.formats.problems import Problems
from konsai.formats.tables.cell_numbers import amount, degrees
from konsai.formats.tables.sheet import on_one_line
from konsai.formats.tables.table import EMPTY, Row, Table
from konsai.formats.wording import Phrase
from konsai.model.errors import InputError
from konsai.model.limits import MAX_STOPS
from konsai.model.travel import Stop

_AT_SEA = Phrase(
    "0, 0 is at sea; give the stop's position", "0, 0 は海の上です。位置を書いてください"
)


class LocatedStop(NamedTuple):
    """A stop that is known to have a position, and where it was read."""

    id: str
    name: str | None
    lat: float
    lon: float
    file: str = ""
    line: int | None = None
    aliases: tuple[str, ...] = ()
    house: bool = False
    poles: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return f"{self.name} ({self.id})" if self.name not in (None, self.id) else self.id


def add_stop(places: dict[str, LocatedStop], row: Row, table: Table, problems: Problems) -> None:
    """Add the row's stop under its id. A row without one goes by its name."""
    stop = stop_in(row, table)
    if stop is None:
        return
    if earlier := places.get(stop.id):
        of, in_ = (
            ("", "")
            if earlier.file == stop.file
            else (f" of {earlier.file}", f"{earlier.file} の ")
        )
        en = f"{stop.id!r} is repeated from line {earlier.line}{of}; give each stop its own id"
        ja = f"{stop.id!r} は {in_}{earlier.line} 行目にもあります。別の ID を付けてください"
        problems.add(row.line, table.heading("id" if "id" in row.cells else "name"), Phrase(en, ja))
        return
    if len(places) == MAX_STOPS:
        en = f"has more than the limit of {MAX_STOPS:,} stops"
        ja = f"停留所が上限の {MAX_STOPS:,} か所を超えています"
        raise problems.fatal(row.line, None, Phrase(en, ja))
    places[stop.id] = stop


def stop_in(row: Row, table: Table) -> LocatedStop | None:
    """None if the row has faults, which go to the table's problems."""
    problems = table.problems
    faults, position, house = len(problems), {}, False
    for name, limit in (("lat", 90), ("lon", 180)):
        if name not in row.cells:
            problems.add(row.line, table.heading(name), EMPTY)
            continue
        with problems.on_line(row.line, table.heading(name)):
            position[name] = degrees(row.cells[name], limit)
    if position == {"lat": 0, "lon": 0}:
        problems.add(row.line, table.heading("lat"), _AT_SEA)
    if "house" in row.cells:
        with problems.on_line(row.line, table.heading("house")):
            house = amount(row.cells["house"], japanese=table.japanese)[0] > 0
    label = on_one_line(row.cells.get("name", "")) or None
    others = map(on_one_line, re.split("[\n;；、|]", row.cells.get("aliases", "")))
    aliases = [alias for alias in dict.fromkeys(others) if alias and alias != label]
    column = "id" if "id" in row.cells or ("id" in table.names and not label) else "name"
    stop_id = row.cells.get("id", label or "")
    try:
        Stop.parse({"id": stop_id, "name": label, "aliases": aliases})
    except InputError as error:
        for problem in error.problems:
            at = column if problem.field == "id" else (problem.field or "").partition("[")[0]
            problems.add(row.line, table.heading(at), problem.message if stop_id else EMPTY)
    if len(problems) > faults:
        return None
    place = problems.problem(row.line, None, "")
    lat, lon = position["lat"], position["lon"]
    return LocatedStop(
        stop_id, label, lat, lon, place.file or "", place.line, tuple(aliases), house
    )
