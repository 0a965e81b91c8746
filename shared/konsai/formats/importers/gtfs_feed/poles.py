"""The rows of stops.txt where people board, each with its station and its other names."""

from collections import Counter, defaultdict
from typing import NamedTuple

from konsai.formats.importers.gtfs_feed.feed import Feed
from konsai.formats.importers.stop_rows import LocatedStop, stop_in
from konsai.formats.phrases import counted, some_of
from konsai.formats.scripts import is_latin
from konsai.formats.tables.cell_numbers import whole_number
from konsai.formats.tables.table import Columns, Table
from konsai.model.limits import MAX_REQUEST_BYTES, MAX_STOPS

MOST_POLES = 10 * MAX_STOPS

_BOARDING_PLACE, _STATION = 0, 1
_TOO_LONG = f"is longer than the limit of {MAX_REQUEST_BYTES:,} characters"
_COLUMNS = Columns(
    {
        "id": ("stop_id",),
        "name": ("stop_name",),
        "lat": ("stop_lat",),
        "lon": ("stop_lon",),
        "location_type": (),
        "parent_station": (),
    }
)
_USES = {
    "id": "id",
    "name": "name",
    "lat": "position",
    "lon": "position",
    "location_type": "which rows are poles",
    "parent_station": "which poles are one stop",
}
_TRANSLATIONS = {
    **dict.fromkeys(
        ("trans_id", "table_name", "field_name", "record_id", "field_value"), "which stop it is"
    ),
    **dict.fromkeys(("lang", "language"), "which are kept"),
    "translation": "aliases",
}


class Pole(NamedTuple):
    """`stop` has the pole's own id, name and position, and the translations as its aliases."""

    stop: LocatedStop
    station: str | None
    station_name: str | None


def read_poles(feed: Feed) -> list[Pole]:
    if "stops.txt" not in feed.names or not (text := feed.text("stops.txt")).strip():
        return []
    table = _stops_table(feed, text)
    problems = table.problems
    stops: dict[str, LocatedStop] = {}
    parents: dict[str, str] = {}
    stations: dict[str, str | None] = {}
    others = 0
    for row in table.rows():
        with problems.on_line(row.line, "location_type"):
            kind = whole_number(row.cells.get("location_type", "0"))
            if kind == _STATION and len(row.cells.get("name", "")) > MAX_REQUEST_BYTES:
                problems.add(row.line, "stop_name", _TOO_LONG)
            elif kind == _STATION and "id" in row.cells:
                stations[row.cells["id"]] = " ".join(row.cells.get("name", "").split()) or None
            elif kind != _BOARDING_PLACE:
                others += 1
            elif stop := stop_in(row, table):
                if (first := stops.setdefault(stop.id, stop)) is not stop:
                    problems.add(row.line, "stop_id", problems.repeated(stop.id, first.line or 0))
                parents[stop.id] = row.cells.get("parent_station", "")
        if len(stops) > MOST_POLES:
            raise problems.fatal(row.line, None, f"has more than the limit of {MOST_POLES:,} poles")
    problems.raise_any()
    feed.warnings += problems.warning_texts()
    size = f"{counted(len(stops), 'pole')}, {counted(len(stations), 'station')}"
    size += f"; left out {counted(others, 'row')} of entrances and passages" if others else ""
    filled = (column for column in table.taken.values() if column.example)
    feed.record("stops.txt", size, {c.label: _USES.get(c.name or "") for c in filled})
    names = {**stations, **{stop.id: stop.name for stop in stops.values()}}
    aliases: dict[str, list[str]] = {}
    with feed.or_else("the stops have no aliases"):
        aliases = _read_translations(feed, names)
    poles = []
    for stop in stops.values():
        parent = parents[stop.id]
        translated = (*aliases.get(stop.id, ()), *aliases.get(parent, ()))
        poles.append(Pole(stop._replace(aliases=translated), parent or None, stations.get(parent)))
    return poles


def _stops_table(feed: Feed, text: str) -> Table:
    """People edit this one table by hand, so it is read like any table of stops."""
    unknown = Table(text, _COLUMNS, feed.problems_in("stops.txt")).unknown
    # The account names the columns that are not used, so they need no warning.
    table = Table(text, _COLUMNS.choosing(dict.fromkeys(unknown)), feed.problems_in("stops.txt"))
    for name in ("id", "lat", "lon"):
        if name not in table.names:
            table.problems.add(table.line, f"stop_{name}", "the header has no such column")
    table.problems.raise_any()
    return table


def _read_translations(feed: Feed, names: dict[str, str | None]) -> dict[str, list[str]]:
    """Reads the standard table, and the older one of GTFS-JP, which goes by the text alone."""
    ids_named: dict[str | None, list[str]] = defaultdict(list)
    for stop_id, name in names.items():
        ids_named[name].append(stop_id)
    by_id: dict[str, dict[str, list[str]]] = defaultdict(dict)
    by_name: dict[str, dict[str, list[str]]] = defaultdict(dict)
    left_out: Counter[str] = Counter()
    for line, cells in feed.rows("translations.txt", _TRANSLATIONS):
        subject = cells.get("table_name", "stops"), cells.get("field_name", "stop_name")
        text, language = cells.get("translation"), cells.get("language") or cells.get("lang", "")
        name = cells.get("field_value") or cells.get("trans_id", "")
        found, key = (by_id, cells["record_id"]) if "record_id" in cells else (by_name, name)
        is_a_stop = key in (names if "record_id" in cells else ids_named)
        if subject != ("stops", "stop_name") or not text or not is_a_stop:
            continue
        if len(text) > MAX_REQUEST_BYTES:
            raise feed.problems_in("translations.txt").fatal(line, "translation", _TOO_LONG)
        if language.lower().partition("-")[0] in ("ja", "en") or is_latin(text):
            found[key].setdefault(language, []).append(" ".join(text.split()))
        else:
            left_out[language] += 1
    if left_out:
        feed.warn(f"stop names in {some_of(left_out)} are not kept as aliases")
    # In each language, a translation for the one stop overrules one for all of its name.
    return {
        stop_id: [
            text for texts in (by_name[name or ""] | by_id[stop_id]).values() for text in texts
        ]
        for stop_id, name in names.items()
    }
