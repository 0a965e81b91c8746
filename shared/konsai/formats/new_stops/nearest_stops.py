"""A new stop's ways to the stops nearest to it, where there are no roads to go by."""

import math
from collections.abc import Collection, Sequence
from itertools import permutations
from statistics import median

from konsai.formats.importers.straight_line import DETOUR, SPEED_KMH, Point, point_at
from konsai.model.errors import InputError, Problem
from konsai.model.travel import Stop
from konsai.problem.fastest_paths import FastestPaths, Way, Ways

_LINKED = 4
_SAMPLED = 8
_FARTHEST_M = 100_000
# Between closer stops, rounding says more than the road does.
_SHORTEST_SAMPLE_M = 200
_DETOURS = (1.1, 2.0)
_SPEEDS_KMH = (15, 50)


def ways_by_nearest_stops(
    stops: Sequence[Stop], paths: FastestPaths, bases: Collection[int], lat: float, lon: float
) -> Ways:
    """Straight lines, as winding and as slow as the roads around. `bases` are where vans start."""
    points = {
        i: point_at(stop.lat, stop.lon)
        for i, stop in enumerate(stops)
        if stop.lat is not None and stop.lon is not None
    }
    if not points:
        message = "no stop of the area has a position, so nothing says how far away this one is"
        raise InputError(Problem(message, "lat"))
    here = point_at(lat, lon)
    by_distance = sorted(points, key=lambda i: math.dist(here, points[i]))
    # A stop that no van can reach would cut the new one off too.
    served = [i for i in by_distance if any(paths.way(b, i) and paths.way(i, b) for b in bases)]
    nearest = (served or by_distance)[:_SAMPLED]
    if (gap := math.dist(here, points[nearest[0]])) > _FARTHEST_M:
        message = f"is {gap / 1000:,.0f} km from the nearest stop; check lat and lon"
        raise InputError(Problem(message, "lat"))
    detour, kmh = _local_roads({i: points[i] for i in nearest}, paths)
    metres = {i: math.ceil(math.dist(here, points[i]) * detour) for i in nearest[:_LINKED]}
    ways = {i: Way(math.ceil(length * 3.6 / kmh), length) for i, length in metres.items()}
    return Ways(ways, ways)


def _local_roads(points: dict[int, Point], paths: FastestPaths) -> tuple[float, float]:
    """The usual detour and speed between these stops."""
    samples = [
        (way.metres / straight, way.metres / way.seconds * 3.6)
        for a, b in permutations(points, 2)
        if (straight := math.dist(points[a], points[b])) >= _SHORTEST_SAMPLE_M
        and (way := paths.way(a, b))
        and way.seconds
    ]
    if not samples:
        return DETOUR, SPEED_KMH
    detours, speeds = zip(*samples, strict=True)
    return _within(median(detours), *_DETOURS), _within(median(speeds), *_SPEEDS_KMH)


def _within(value: float, least: float, most: float) -> float:
    return min(max(value, least), most)
