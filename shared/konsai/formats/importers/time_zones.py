"""A likely time zone for a position, for tables of stops that state none."""

import math
import re
from importlib.resources import files

from konsai.formats.importers.straight_line import point_at

# South, north, west, east. Much of Japan is nearer to Seoul, Taipei or Sakhalin than to Tokyo.
_JAPAN = (
    (24.0, 31.0, 122.9, 142.5),
    (31.0, 34.75, 128.5, 142.5),
    (34.75, 41.6, 132.0, 142.5),
    (41.3, 45.6, 139.3, 145.85),
)
_ANGLE = r"([+-])(\d{%d})(\d\d)(?:\d\d)?"
_ZONE_LINE = re.compile(rf"^\w\w\t{_ANGLE % 2}{_ANGLE % 3}\t(\S+)", re.MULTILINE)


def likely_zone(lat: float, lon: float) -> str:
    """Japan's zone in Japan, and elsewhere the zone whose main city is nearest."""
    if any(south <= lat <= north and west <= lon <= east for south, north, west, east in _JAPAN):
        return "Asia/Tokyo"
    table = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text(encoding="utf-8")
    cities = {
        str(city[6]): point_at(_degrees(*city[:3]), _degrees(*city[3:6]))
        for city in _ZONE_LINE.findall(table)
    }
    here = point_at(lat, lon)
    return min(cities, key=lambda zone: math.dist(here, cities[zone]))


def _degrees(sign: str, whole: str, minutes: str) -> float:
    return (int(whole) + int(minutes) / 60) * (-1 if sign == "-" else 1)
