"""The point on the roads that is nearest to a stop."""

import heapq
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from konsai.formats.importers.roads.extract import Segment
from konsai.formats.importers.straight_line import Point

_CELL_SIZES_M = (250, 1_000, 4_000, 16_000, 64_000)


class RoadPoint(NamedTuple):
    """A point `fraction` of the way along a segment, `gap_m` from the stop."""

    gap_m: float
    segment: Segment
    fraction: float


class _BoundingSphere(NamedTuple):
    """Everything inside lies within `radius` of `centre`."""

    centre: Point
    radius: float
    inside: "Segment | list[_BoundingSphere]"


class RoadFinder:
    """Finds the nearest road through a tree of bounding spheres, opening the nearest first."""

    def __init__(self, points: Sequence[Point], segments: Iterable[Segment]) -> None:
        self._points = points
        self._top = [
            _BoundingSphere(points[s.start], math.dist(points[s.start], points[s.end]), s)
            for s in segments
        ]
        for size in _CELL_SIZES_M:
            cells: dict[tuple[float, float, float], list[_BoundingSphere]] = {}
            for sphere in self._top:
                x, y, z = sphere.centre
                cells.setdefault((x // size, y // size, z // size), []).append(sphere)
            self._top = [_sphere_around(spheres) for spheres in cells.values()]

    def nearest(self, stop: Point) -> RoadPoint:
        """There must be at least one segment."""
        best: RoadPoint | None = None
        queue: list[tuple[float, int, Segment | list[_BoundingSphere]]] = [(0, 0, self._top)]
        pushed = 0
        while queue and (best is None or queue[0][0] < best.gap_m):
            inside = heapq.heappop(queue)[2]
            if isinstance(inside, Segment):
                spot = self._nearest_on(stop, inside)
                best = min(best or spot, spot)
                continue
            for sphere in inside:
                pushed += 1
                least = math.dist(stop, sphere.centre) - sphere.radius
                heapq.heappush(queue, (least, pushed, sphere.inside))
        assert best is not None
        return best

    def _nearest_on(self, stop: Point, segment: Segment) -> RoadPoint:
        a, b = self._points[segment.start], self._points[segment.end]
        ahead = sum((s - p) * (q - p) for s, p, q in zip(stop, a, b, strict=True))
        fraction = min(1, max(0, ahead / (math.dist(a, b) ** 2 or 1)))
        foot = [p + fraction * (q - p) for p, q in zip(a, b, strict=True)]
        return RoadPoint(math.dist(stop, foot), segment, fraction)


def _sphere_around(spheres: list[_BoundingSphere]) -> _BoundingSphere:
    centre = spheres[len(spheres) // 2].centre
    return _BoundingSphere(
        centre, max(math.dist(centre, b.centre) + b.radius for b in spheres), spheres
    )
