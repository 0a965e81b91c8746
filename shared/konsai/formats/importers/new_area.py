"""From a list of stops to an area that runs: travel times, a time zone and one van."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from statistics import median_low
from typing import NamedTuple

from konsai.formats.importers.imported import Imported
from konsai.formats.importers.stop_rows import LocatedStop
from konsai.formats.importers.straight_line import DETOUR, SPEED_KMH, estimate_travel, point_at
from konsai.formats.importers.time_zones import likely_zone
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem

_DEFAULT_VAN = {
    "shift": {"start": "08:00", "end": "18:00"},
    "capacity": {"seat": 8, "wheelchair": 1, "parcel": 20},
}
_REMOTE_KM = 100
_MISPLACED_KM = 1_000


class ImportOptions(NamedTuple):
    """The flags of `konsai import`, which override or add to what the source says."""

    id: str | None = None
    timezone: str | None = None
    roads: str | Path | None = None
    encoding: str | None = None


def new_area(
    places: Sequence[LocatedStop], name: str, timezone: str | None, options: ImportOptions
) -> Imported:
    """`name` and `timezone` are the source's; the options overrule them."""
    lat, lon = median_low(p.lat for p in places), median_low(p.lon for p in places)
    warnings = _check_positions(places, lat, lon) + _shared_names(places)
    timezone = options.timezone or timezone
    if timezone is None:
        timezone = likely_zone(lat, lon)
        warnings.append(f"the time zone {timezone} is a guess from the stops; --timezone sets it")
    fields: dict[str, object] = {
        "id": options.id or _id_from(name),
        "timezone": timezone,
        "stops": [_stop(place) for place in places],
    }
    _check_options(fields)
    if options.roads:
        from konsai.formats.importers.roads.travel import road_travel

        seconds, metres, off_road = road_travel(options.roads, places)
        warnings += off_road
    else:
        seconds, metres = estimate_travel(places)
        warnings.append(
            f"travel times are estimated from the straight line (times {DETOUR}, at {SPEED_KMH} "
            "km/h); give an OpenStreetMap extract with --roads for real ones"
        )
    base = places[min(range(len(places)), key=lambda i: sum(seconds[i]))].id
    van = {"id": "van-1", "start": base, "end": base, **_DEFAULT_VAN}
    travel = {"duration_s": seconds, "distance_m": metres}
    return Imported(Area.parse({**fields, "vehicles": [van], "travel": travel}), [], warnings)


def _stop(place: LocatedStop) -> dict[str, object]:
    name = {"name": place.name} if place.name else {}
    return {"id": place.id, **name, "lat": place.lat, "lon": place.lon}


def _id_from(name: str) -> str:
    """An id without spaces or punctuation, since it becomes part of URLs."""
    return (
        re.sub(r"\W+", "-", unicodedata.normalize("NFKC", name).lower()).strip("-")[:60] or "area"
    )


def _check_options(fields: dict[str, object]) -> None:
    """Refuse a bad id or zone before the roads are read, which may take minutes."""
    try:
        Area.parse({**fields, "vehicles": [], "travel": {"links": []}})
    except InputError as error:
        raise InputError(*(Problem(p.message, f"--{p.field}") for p in error.problems)) from None


def _check_positions(places: Sequence[LocatedStop], lat: float, lon: float) -> list[str]:
    middle, warnings, misplaced = point_at(lat, lon), [], []
    for place in places:
        km = math.dist(middle, point_at(place.lat, place.lon)) / 1000
        message = f"{place.label} is {km:,.0f} km from the middle of the stops; check its position"
        if km > _MISPLACED_KM:
            misplaced.append(Problem(message, "lat, lon", place.file, place.line))
        elif km > _REMOTE_KM:
            warnings.append(message)
    if misplaced:
        raise InputError(*misplaced)
    return warnings


def _shared_names(places: Sequence[LocatedStop]) -> list[str]:
    shared = [name for name, n in Counter(p.name for p in places).items() if name and n > 1]
    if not shared:
        return []
    names = ", ".join(shared[:5]) + (f" and {len(shared) - 5} more" if len(shared) > 5 else "")
    return [f"several stops share a name, so a table of requests must give their ids: {names}"]
