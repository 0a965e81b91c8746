"""An area from a spreadsheet of stops, with its bookings if they come along."""

from collections.abc import Sequence
from pathlib import Path

from konsai.formats.importers.imported import Imported
from konsai.formats.importers.new_area import ImportOptions, new_area
from konsai.formats.importers.stop_rows import LocatedStop, add_stop
from konsai.formats.problems import Problems
from konsai.formats.requests.any_file import read_request_table
from konsai.formats.requests.columns import request_columns
from konsai.formats.tables.table import Columns, Table
from konsai.formats.tables.text_file import read_text
from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_REQUESTS_FILE_BYTES

_COLUMNS = Columns(
    {
        "id": ("stop_id", "停留所ID", "バス停ID", "停留所番号"),
        "name": ("stop_name", "名称", "名前", "停留所名", "バス停名", "乗降場所"),
        "lat": ("latitude", "stop_lat", "緯度"),
        "lon": ("longitude", "lng", "long", "stop_lon", "経度"),
    }
)


def read_stops_csv(sources: Sequence[str | Path], options: ImportOptions) -> Imported:
    """Join the tables of stops. One source may be a table of requests, known by its header."""
    texts = {str(s): read_text(s, MAX_REQUESTS_FILE_BYTES, options.encoding) for s in sources}
    bookings = [file for file, text in texts.items() if _holds_requests(text, file)]
    if len(bookings) == len(texts):
        message = "holds requests; give a table of stops too, with the columns name, lat and lon"
        raise InputError(Problem(message, file=bookings[0]))
    if len(bookings) > 1:
        raise InputError(Problem("is a second table of requests; join them", file=bookings[1]))
    places: dict[str, LocatedStop] = {}
    tables = [file for file in texts if file not in bookings]
    warnings = [w for file in tables for w in _add_table(places, texts[file], Problems(file))]
    area, requests, estimates = new_area(list(places.values()), Path(tables[0]).stem, None, options)
    for file in bookings:
        requests += read_request_table(texts[file], area, Problems(file)).values()
    return Imported(area, requests, warnings + estimates)


def _holds_requests(text: str, file: str) -> bool:
    return {"from", "to"} <= Table(text, request_columns([]), Problems(file)).names


def _add_table(places: dict[str, LocatedStop], text: str, problems: Problems) -> list[str]:
    """Add the table's stops, and say what was left out."""
    table = Table(text, _COLUMNS, problems)
    table.require("lat", "lon", *(() if "id" in table.names else ("name",)))
    problems.raise_any()
    before = len(places)
    for row in table.rows():
        add_stop(places, row, table, problems)
    problems.raise_any()
    if len(places) == before:
        raise problems.fatal(table.line, None, "has no stops below its header")
    if not table.unknown:
        return []
    unused = ", ".join(map(repr, table.unknown))
    return [f"{problems.file}: only id, name, lat and lon are read; left out {unused}"]
