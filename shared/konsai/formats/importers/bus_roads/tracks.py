"""Shapes laid over each other, so that a van can turn from one bus's road into another's."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise, product

from konsai.formats.importers.bus_roads.runs import Position, Shape
from konsai.formats.importers.straight_line import Point, point_at

SAME_ROAD_M = 15
POLE_TO_SHAPE_M = 100

_STEP_M = 10
_METRES_A_DEGREE = 111_195

Cell = tuple[int, int]


class Tracks:
    """Nodes along the shapes, at least `SAME_ROAD_M` apart. Shapes on one road share them."""

    def __init__(self, middle: Position) -> None:
        self.positions: list[Position] = []
        self._points: list[Point] = []
        self._middle = middle
        self._east = _METRES_A_DEGREE * math.cos(math.radians(middle[0]))
        self._cells: dict[Cell, list[int]] = defaultdict(list)
        self._along_step: dict[tuple[Position, Position], list[int]] = {}

    def lay(self, shape: Shape) -> list[int]:
        """The shape's nodes, in order."""
        nodes = (node for step in pairwise(shape) for node in self._nodes_along(*step))
        return [node for node, _ in groupby(nodes)]

    def match(self, track: list[int], poles: Sequence[Position]) -> list[int | None]:
        """Where along the track each pole is called at, or None for one that it does not pass.

        A loop passes a pole twice, so the nearest spot alone would not do: they must be in order.
        """
        spots_of: dict[int, list[int]] = defaultdict(list)
        for spot, node in enumerate(track):
            spots_of[node].append(spot)
        # The best choices so far by the spot that they have reached: their misfit, and each spot.
        best: dict[int, tuple[float, tuple[int | None, ...]]] = {0: (0, ())}
        for pole in poles:
            onward = {
                reached: (misfit + 2 * POLE_TO_SHAPE_M, (*chosen, None))
                for reached, (misfit, chosen) in best.items()
            }
            for spot, gap_m in self._passes(pole, spots_of):
                earlier = (choice for reached, choice in best.items() if reached <= spot)
                if before := min(earlier, key=lambda choice: choice[0], default=None):
                    misfit = before[0] + gap_m
                    if spot not in onward or misfit < onward[spot][0]:
                        onward[spot] = (misfit, (*before[1], spot))
            best, least = {}, math.inf
            for reached in sorted(onward):
                if onward[reached][0] < least:
                    best[reached], least = onward[reached], onward[reached][0]
        return list(best[max(best)][1])

    def _passes(self, pole: Position, spots_of: dict[int, list[int]]) -> list[tuple[int, float]]:
        """The spots at which a track is nearer to the pole than just before and after."""
        here = point_at(*pole)
        gaps = {
            spot: gap_m
            for node in self._around(pole, POLE_TO_SHAPE_M)
            if node in spots_of
            and (gap_m := math.dist(here, self._points[node])) <= POLE_TO_SHAPE_M
            for spot in spots_of[node]
        }
        return [
            (spot, gap_m)
            for spot, gap_m in gaps.items()
            if gap_m <= min(gaps.get(spot - 1, math.inf), gaps.get(spot + 1, math.inf))
        ]

    def _nodes_along(self, start: Position, end: Position) -> list[int]:
        if (start, end) not in self._along_step:
            parts = max(1, math.ceil(math.dist(point_at(*start), point_at(*end)) / _STEP_M))
            north, east = (end[0] - start[0]) / parts, _turn(start[1], end[1]) / parts
            self._along_step[start, end] = [
                self._node_at((start[0] + north * n, start[1] + east * n)) for n in range(parts + 1)
            ]
        return self._along_step[start, end]

    def _node_at(self, position: Position) -> int:
        here = point_at(*position)
        near = [(math.dist(here, self._points[n]), n) for n in self._around(position, SAME_ROAD_M)]
        if near and min(near)[0] <= SAME_ROAD_M:
            return min(near)[1]
        self._cells[self._cell(position, 0)].append(len(self._points))
        self._points.append(here)
        self.positions.append((position[0], _turn(0, position[1])))
        return len(self._points) - 1

    def _around(self, position: Position, reach_m: int) -> list[int]:
        (west, south), (east, north) = self._cell(position, -reach_m), self._cell(position, reach_m)
        cells = product(range(west, east + 1), range(south, north + 1))
        return [node for cell in cells for node in self._cells.get(cell, ())]

    def _cell(self, position: Position, shift_m: int) -> Cell:
        x = _turn(self._middle[1], position[1]) * self._east + shift_m
        y = position[0] * _METRES_A_DEGREE + shift_m
        return int(x // (4 * SAME_ROAD_M)), int(y // (4 * SAME_ROAD_M))


def _turn(lon: float, to_lon: float) -> float:
    """Degrees east, the short way round."""
    return (to_lon - lon + 180) % 360 - 180
