"""The point on the roads that is nearest to a stop."""

import heapq
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from konsai.formats.importers.roads.extract import Segment
from konsai.formats.importers.straight_line import Point

_CELL_SIZES_M = (250, 1_000, 4_000, 16_000, 64_000)


class Spot(NamedTuple):
    """A point `fraction` of the way along a segment, `gap_m` from the stop."""

    gap_m: float
    segment: Segment
    fraction: float


class _Ball(NamedTuple):
    """Everything inside lies within `radius` of `centre`."""

    centre: Point
    radius: float
    inside: "Segment | list[_Ball]"


class RoadFinder:
    """Segments in nested balls, searched nearest first."""

    def __init__(self, points: Sequence[Point], segments: Iterable[Segment]) -> None:
        self._points = points
        self._top = [
            _Ball(points[s.start], math.dist(points[s.start], points[s.end]), s) for s in segments
        ]
        for size in _CELL_SIZES_M:
            cells: dict[tuple[float, float, float], list[_Ball]] = {}
            for ball in self._top:
                x, y, z = ball.centre
                cells.setdefault((x // size, y // size, z // size), []).append(ball)
            self._top = [_around(balls) for balls in cells.values()]

    def nearest(self, stop: Point) -> Spot:
        """There must be at least one segment."""
        best: Spot | None = None
        queue: list[tuple[float, int, Segment | list[_Ball]]] = [(0, 0, self._top)]
        pushed = 0
        while queue and (best is None or queue[0][0] < best.gap_m):
            inside = heapq.heappop(queue)[2]
            if isinstance(inside, Segment):
                spot = self._spot(stop, inside)
                best = min(best or spot, spot)
                continue
            for ball in inside:
                pushed += 1
                least = math.dist(stop, ball.centre) - ball.radius
                heapq.heappush(queue, (least, pushed, ball.inside))
        assert best is not None
        return best

    def _spot(self, stop: Point, segment: Segment) -> Spot:
        a, b = self._points[segment.start], self._points[segment.end]
        ahead = sum((s - p) * (q - p) for s, p, q in zip(stop, a, b, strict=True))
        fraction = min(1, max(0, ahead / (math.dist(a, b) ** 2 or 1)))
        foot = [p + fraction * (q - p) for p, q in zip(a, b, strict=True)]
        return Spot(math.dist(stop, foot), segment, fraction)


def _around(balls: list[_Ball]) -> _Ball:
    centre = balls[len(balls) // 2].centre
    return _Ball(centre, max(math.dist(centre, b.centre) + b.radius for b in balls), balls)
