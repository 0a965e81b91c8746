"""The time zone and the country at a position, from the borders that tzfpy carries."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from importlib.resources import files
from zoneinfo import ZoneInfo, available_timezones

from konsai.formats.importers.stop_rows import LocatedStop
from konsai.model.errors import InputError, Problem

_AT_SEA = "Etc/"


def likely_zone(lat: float, lon: float) -> str:
    """At sea it is the nautical zone, such as Etc/GMT-9."""
    from tzfpy import get_tz

    return get_tz(lon, lat) or "UTC"


def zone_of(places: Sequence[LocatedStop]) -> tuple[str, list[str]]:
    """The places' zone, and any warning. InputError asks for one if their clocks disagree."""
    from tzfpy import get_tzs

    known = available_timezones()
    found = Counter(zone for place in places for zone in get_tzs(place.lon, place.lat))
    zones = [zone for zone, _ in found.most_common() if not zone.startswith(_AT_SEA)]
    if not zones:
        zone = likely_zone(places[0].lat, places[0].lon)
        advice = "check their positions, or set it with --timezone"
        return zone, [f"the stops lie at sea, so the time zone {zone} is a guess; {advice}"]
    if not known.issuperset(zones) or len(set(map(_clocks, zones))) > 1:
        message = f"the stops lie in {' and '.join(zones)}; choose the time zone with --timezone"
        raise InputError(Problem(message, file=places[0].file))
    return zones[0], []


def country_of(zone: str) -> str | None:
    table = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text(encoding="utf-8")
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    return next((row[0] for row in rows if row[2] == zone), None)


def _clocks(zone: str) -> tuple[timedelta | None, ...]:
    """Its offsets through the year to come."""
    days = (date.today() + timedelta(weeks=week) for week in range(53))
    return tuple(
        datetime(d.year, d.month, d.day, 12, tzinfo=ZoneInfo(zone)).utcoffset() for d in days
    )
