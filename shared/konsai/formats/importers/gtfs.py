"""An area from GTFS feeds: the stops where people board, and the time zone."""

import lzma
import zipfile
import zlib
from collections import Counter
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from konsai.formats.importers.imported import Imported
from konsai.formats.importers.new_area import ImportOptions, new_area
from konsai.formats.importers.stop_rows import LocatedStop, add_stop
from konsai.formats.problems import Problems
from konsai.formats.tables.cell_numbers import whole_number
from konsai.formats.tables.table import Columns, Table
from konsai.formats.tables.text_file import MIB, decode_text, read_text
from konsai.model.area import known_zone
from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_STOPS

_LARGEST_TABLE = 64 * MIB
_BOARDING_PLACE = 0
_STOP_COLUMNS = Columns(
    {
        "id": ("stop_id",),
        "name": ("stop_name",),
        "lat": ("stop_lat",),
        "lon": ("stop_lon",),
        "location_type": (),
    }
)
_AGENCY_COLUMNS = Columns({"agency_timezone": ()})
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError)


def read_gtfs(sources: Sequence[str | Path], options: ImportOptions) -> Imported:
    """Each source is a zip or a folder. Several are joined into one area."""
    feeds = [Path(source) for source in sources]
    places: dict[str, LocatedStop] = {}
    for number, feed in enumerate(feeds, 1):
        for place in _stops(feed, options.encoding):
            same_id = places.get(place.id)
            if same_id is None:
                places[place.id] = place
            elif (same_id.lat, same_id.lon) != (place.lat, place.lon):
                # Each feed numbers its own stops, so the same id may be another stop.
                renamed = place.id
                while renamed in places:
                    renamed = f"{number}:{renamed}"
                places[renamed] = place._replace(id=renamed)
        if len(places) > MAX_STOPS:
            message = f"brings the feeds past the limit of {MAX_STOPS:,} stops"
            raise InputError(Problem(message, file=str(feed)))
    zones = Counter(options.timezone or _zone(feed, options.encoding) for feed in feeds)
    if len(zones) > 1:
        message = f"the feeds are in {' and '.join(zones)}; choose one with --timezone"
        raise InputError(Problem(message, "agency_timezone", str(feeds[-1])))
    name = feeds[0].resolve().name if feeds[0].is_dir() else feeds[0].stem
    return new_area(list(places.values()), name, next(iter(zones)), options)


def _stops(feed: Path, encoding: str | None) -> list[LocatedStop]:
    problems = Problems(str(feed / "stops.txt"))
    table = Table(_read_member(feed, "stops.txt", encoding), _STOP_COLUMNS, problems)
    for name in ("id", "lat", "lon"):
        if name not in table.names:
            problems.add(table.line, f"stop_{name}", "the header has no such column")
    problems.raise_any()
    places: dict[str, LocatedStop] = {}
    for row in table.rows():
        with problems.on_line(row.line, "location_type"):
            if whole_number(row.cells.get("location_type", "0")) == _BOARDING_PLACE:
                add_stop(places, row, table, problems)
    problems.raise_any()
    if not places:
        raise problems.fatal(table.line, "location_type", "no row is a stop where people board")
    return list(places.values())


def _zone(feed: Path, encoding: str | None) -> str:
    problems = Problems(str(feed / "agency.txt"))
    table = Table(_read_member(feed, "agency.txt", encoding), _AGENCY_COLUMNS, problems)
    # GTFS gives every agency of a feed the same zone.
    row = next((row for row in table.rows() if row.cells), None)
    problems.raise_any()
    if row is None:
        raise problems.fatal(table.line, "agency_timezone", "is missing; give --timezone")
    try:
        return known_zone(row.cells["agency_timezone"])
    except ValueError as error:
        raise problems.fatal(row.line, "agency_timezone", str(error)) from None


def _read_member(feed: Path, name: str, encoding: str | None) -> str:
    try:
        if feed.is_dir():
            paths = [*feed.glob("*"), *feed.glob("*/*")]
            member = _find(feed, name, [path.relative_to(feed).as_posix() for path in paths])
            return read_text(feed / member, _LARGEST_TABLE, encoding)
        with zipfile.ZipFile(feed) as zip_, zip_.open(_find(feed, name, zip_.namelist())) as file:
            data = file.read(_LARGEST_TABLE + 1)
    except InputError:
        raise
    except OSError as error:
        raise InputError(
            Problem(f"cannot be read: {error.strerror or error}", file=str(feed))
        ) from None
    except _ZIP_FAULTS as error:
        message = f"is not a folder or a zip that can be read: {error}"
        raise InputError(Problem(message, file=str(feed))) from None
    if len(data) > _LARGEST_TABLE:
        message = f"is larger than the limit of {_LARGEST_TABLE // MIB} MiB"
        raise InputError(Problem(message, file=str(feed / name)))
    return decode_text(data, str(feed / name), encoding)


def _find(feed: Path, name: str, members: list[str]) -> str:
    """The table, at the top or inside the folder that was zipped."""
    paths = {member: PurePosixPath(member.replace("\\", "/").lower()) for member in members}
    found = [member for member, path in paths.items() if path.name == name]
    found = [member for member in found if len(paths[member].parts) == 1] or found
    if len(found) == 1:
        return found[0]
    advice = "; give --timezone" if name == "agency.txt" else ", so it is not a GTFS feed"
    message = "holds several feeds; give each on its own" if found else f"has no {name}{advice}"
    raise InputError(Problem(message, file=str(feed)))
