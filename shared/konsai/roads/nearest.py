"""The point on the roads that is nearest to a position."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from konsai.model.road_lines import Floats, Ints, Mask, Position, RoadLines, in_space

_SAMPLE_M = 50
_MOST_SAMPLES = 500_000


class Spot(NamedTuple):
    """`offset_m` along a line, and `gap_m` from the position that was asked for."""

    gap_m: float
    line: int
    offset_m: float


def numbered_within(counts: Ints) -> Ints:
    """[2, 3] gives [0, 1, 0, 1, 2]."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


class RoadFinder:
    """Searches the `among` lines. Points sampled along them say which pieces can be nearest."""

    def __init__(self, lines: RoadLines, among: Mask) -> None:
        self._lines = lines
        begins_a_piece = among[lines.line_of_point]
        begins_a_piece[lines.first + lines.sizes - 1] = False
        pieces = np.flatnonzero(begins_a_piece)
        metres = lines.offsets[pieces + 1] - lines.offsets[pieces]
        self._spacing = max(_SAMPLE_M, metres.sum() / _MOST_SAMPLES)
        counts = (metres // self._spacing + 1).astype(np.int64)
        self._pieces = np.repeat(pieces, counts)
        shares = (numbered_within(counts) + 0.5) / np.repeat(counts, counts)
        start, end = lines.points[self._pieces], lines.points[self._pieces + 1]
        self._samples = KDTree(start + shares[:, None] * (end - start))

    def nearest(self, positions: Sequence[Position]) -> list[Spot | None]:
        """None where there is no line at all."""
        return [min(self._near(point, 0), default=None) for point in in_space(positions)]

    def all_nearest(self, position: Position, slack_m: float) -> list[Spot]:
        """Also those at most `slack_m` further off, such as the other arms of a junction."""
        return self._near(in_space([position])[0], slack_m)

    def _near(self, point: Floats, slack_m: float) -> list[Spot]:
        if not len(self._pieces):
            return []
        lines = self._lines
        reach = self._samples.query(point)[0] + self._spacing / 2 + slack_m
        pieces = np.unique(self._pieces[self._samples.query_ball_point(point, reach)])
        start = lines.points[pieces]
        ahead = lines.points[pieces + 1] - start
        squared = np.maximum((ahead**2).sum(axis=1), 1e-12)
        shares = np.clip(((point - start) * ahead).sum(axis=1) / squared, 0, 1)
        gaps = np.linalg.norm(start + shares[:, None] * ahead - point, axis=1)
        offsets = (1 - shares) * lines.offsets[pieces] + shares * lines.offsets[pieces + 1]
        return [
            Spot(float(gaps[i]), int(lines.line_of_point[pieces[i]]), float(offsets[i]))
            for i in np.flatnonzero(gaps <= gaps.min() + slack_m)
        ]
