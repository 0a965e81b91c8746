"""Distances over the Earth's surface, and travel estimated from them."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from konsai.formats.importers.stop_rows import LocatedStop

DETOUR = 1.3
SPEED_KMH = 30

_EARTH_RADIUS_M = 6_371_000

Point = tuple[float, float, float]
Matrix = list[list[int]]
Numbers = NDArray[np.int64]


def point_at(lat: float, lon: float) -> Point:
    """Metres from the Earth's centre, so that `math.dist` serves at any latitude and longitude.

    The chord is within 0.01% of the arc up to 300 km.
    """
    lat, lon = math.radians(lat), math.radians(lon)
    ring = _EARTH_RADIUS_M * math.cos(lat)
    return ring * math.cos(lon), ring * math.sin(lon), _EARTH_RADIUS_M * math.sin(lat)


def estimate_travel(places: Sequence[LocatedStop]) -> tuple[Matrix, Matrix]:
    """Seconds and metres between all places."""
    seconds, metres = straight_figures(places)
    return seconds.tolist(), metres.tolist()


def straight_figures(places: Sequence[LocatedStop]) -> tuple[Numbers, Numbers]:
    points = np.array([point_at(place.lat, place.lon) for place in places])
    lengths = [np.linalg.norm(points - point, axis=1) for point in points]
    metres = np.ceil(np.multiply(lengths, DETOUR)).astype(np.int64)
    # Rounded up, so that a way through a third stop never seems faster than the straight one.
    return -(-metres * 3600 // (SPEED_KMH * 1000)), metres
