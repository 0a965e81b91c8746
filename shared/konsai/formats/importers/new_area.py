"""From a list of stops to an area that runs: travel times, a time zone, a fare and one van."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from statistics import median_low
from typing import NamedTuple

from konsai.formats.currencies import Price
from konsai.formats.importers.bus_roads.runs import BusRun
from konsai.formats.importers.first_fare import FALLBACK_RIDE, first_tariff, local_ride
from konsai.formats.importers.imported import Imported
from konsai.formats.importers.stop_rows import LocatedStop
from konsai.formats.importers.straight_line import DETOUR, SPEED_KMH, estimate_travel, point_at
from konsai.formats.importers.time_zones import country_of, likely_zone, zone_of
from konsai.formats.phrases import counted, some_of
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.folding import folded
from konsai.model.limits import MAX_ROAD_S
from konsai.model.road_map import RoadMap
from konsai.model.tariff import Tariff
from konsai.model.timetable import Timetable

_DEFAULT_VAN = {
    "shift": {"start": "08:00", "end": "18:00"},
    "capacity": {"seat": 8, "wheelchair": 1, "parcel": 20},
}
_ON_FOR_NEW_AREAS = {"travel_spread": 0.2, "idle": "return"}
_REMOTE_KM = 100
_MISPLACED_KM = 1_000


class ImportOptions(NamedTuple):
    """The flags of `konsai import`, which override or add to what the source says."""

    id: str | None = None
    timezone: str | None = None
    roads: str | Path | None = None
    encoding: str | None = None
    timetable: bool = False
    today: date | None = None
    """The date by which a feed has expired or not, if it is not the present one."""


class Buses(NamedTuple):
    """What a feed tells beyond its stops."""

    runs: Sequence[BusRun] = ()
    fare: Price | None = None
    timetable: Timetable | None = None
    agency: str = ""


_NO_BUSES = Buses()


class _Travel(NamedTuple):
    seconds: Sequence[Sequence[int | None]]
    metres: Sequence[Sequence[int | None]]
    roads: RoadMap | None
    warnings: list[str]
    source: str


def new_area(
    places: Sequence[LocatedStop],
    name: str,
    timezone: str | None,
    options: ImportOptions,
    buses: Buses = _NO_BUSES,
) -> Imported:
    """`name` and `timezone` are the source's; the options overrule them."""
    lat, lon = median_low(p.lat for p in places), median_low(p.lon for p in places)
    warnings = _check_positions(places, lat, lon) + _shared_names(places)
    given = options.timezone or timezone
    zone, doubts = (given, []) if given else zone_of(places)
    zone_source = "as given" if options.timezone else "the feed's" if timezone else "by the map"
    fields: dict[str, object] = {
        "id": options.id or _id_from(name),
        "timezone": zone,
        "stops": [_stop(place) for place in places],
    }
    _check_options(fields)
    travel = _travel(places, options, buses)
    warnings += doubts + travel.warnings
    tariff, fare_source = _tariff(buses.fare, lat, lon, zone)
    base = places[_central(travel.seconds)].id
    fields |= {
        **_ON_FOR_NEW_AREAS,
        "tariff": tariff,
        "vehicles": [{"id": "van-1", "start": base, "end": base, **_DEFAULT_VAN}],
        "travel": {"duration_s": travel.seconds, "distance_m": travel.metres},
    }
    read = [f"time zone: {zone}, {zone_source}", f"travel: {travel.source}", f"fare: {fare_source}"]
    if travel.roads:
        fields["roads"] = travel.roads
    if buses.timetable:
        fields["timetable"] = buses.timetable
        read.append(f"timetable: {counted(len(buses.timetable.trips), 'trip')}")
    return Imported(Area.parse(fields), [], warnings, read)


def _travel(places: Sequence[LocatedStop], options: ImportOptions, buses: Buses) -> _Travel:
    # The routers are slow to load, so each is loaded only when it is needed.
    if options.roads:
        from konsai.formats.importers.roads.travel import import_roads

        road = import_roads(options.roads, places)
        return _Travel(road.seconds, road.metres, road.roads, road.warnings, road.summary)
    if buses.runs:
        from konsai.formats.importers.bus_roads.travel import bus_travel

        found = bus_travel(places, buses.runs, buses.agency)
        return _Travel(*found, "along the buses' roads, at their timetable's pace")
    warning = (
        f"travel times are estimated from the straight line (times {DETOUR}, at {SPEED_KMH} "
        "km/h); give an OpenStreetMap extract with --roads for real ones"
    )
    return _Travel(*estimate_travel(places), None, [warning], "by the straight line")


def _central(seconds: Sequence[Sequence[int | None]]) -> int:
    """The stop with the least travel time to all others."""
    totals = [sum(filter(None, row)) + row.count(None) * MAX_ROAD_S for row in seconds]
    return totals.index(min(totals))


def _tariff(fare: Price | None, lat: float, lon: float, zone: str) -> tuple[Tariff, str]:
    """The starting tariff, and a line on where its price comes from."""
    ride, source = fare, "the middle one of the feed's fares"
    if ride is None:
        ride = local_ride(country_of(likely_zone(lat, lon)) or country_of(zone))
        source = "a guess" if ride else "a guess in dollars, as the local currency is not known"
    ride = ride or FALLBACK_RIDE
    return first_tariff(ride), f"{ride} a ride, {source}; set your own in the console or in tariff"


def _stop(place: LocatedStop) -> dict[str, object]:
    name = {"name": place.name} if place.name else {}
    more = {"aliases": list(place.aliases), "poles": list(place.poles), "house": place.house}
    given = {field: value for field, value in more.items() if value}
    return {"id": place.id, **name, "lat": place.lat, "lon": place.lon, **given}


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
        flags = {"id": "--id", "timezone": "--timezone"}
        named = (Problem(p.message, flags.get(p.field or "", p.field)) for p in error.problems)
        raise InputError(*named) from None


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
    alike: dict[str, list[LocatedStop]] = defaultdict(list)
    for place in places:
        alike[folded(place.name or "")].append(place)
    shared = [
        f"{same[0].name} ({', '.join(place.id for place in same)})"
        for name, same in alike.items()
        if name and len(same) > 1
    ]
    message = "several stops share a name, so a table of requests must give their ids"
    return [f"{message}: {some_of(shared)}"] if shared else []
