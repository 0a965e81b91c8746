"""A road network as arrays, and packed into one string.

A *line* is a road from one junction to the next. An *arc* is a line in one direction: arc `2 * n`
runs along line `n`, and arc `2 * n + 1` against it.
"""

import base64
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import chain
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Position = tuple[float, float]
"""Latitude and longitude, in degrees."""
Ban = tuple[int, ...]
"""Arcs that may not be driven one after the other."""

EARTH_RADIUS_M = 6_371_000
MAX_POINTS = 2_000_000
LONGEST_BAN = 64

_UNITS_A_DEGREE = 1_000_000
_UNITS_A_KMH = 100
_COLUMNS = 8
_MOST_NUMBERS = 8 * MAX_POINTS
_MOST_ARMS = 64
_DAMAGED = "is damaged; import the area again with --roads"


class Use(IntEnum):
    SHUT = 0
    THROUGH = 1
    ENDS_ONLY = 2
    """Such as a private drive: only for the first or last stretch of a trip."""


class Rank(IntEnum):
    MAIN = 0
    LOCAL = 1
    MINOR = 2


class Line(NamedTuple):
    """Speeds are in km/h, and 0 forbids that direction."""

    positions: Sequence[Position]
    start: int
    end: int
    along: float
    against: float
    use: Use = Use.THROUGH
    rank: Rank = Rank.LOCAL
    stoppable: bool = True


def in_space(positions: Floats | Sequence[Position]) -> Floats:
    """Metres from the Earth's centre, so that plain distances serve at any place."""
    lat, lon = np.radians(np.reshape(positions, (-1, 2))).T
    ring = np.cos(lat)
    on_globe: Floats = np.column_stack([ring * np.cos(lon), ring * np.sin(lon), np.sin(lat)])
    return EARTH_RADIUS_M * on_globe


@dataclass(frozen=True, eq=False)
class RoadLines:
    """`positions` holds each line's `sizes` points in turn. The other arrays have a row a line."""

    positions: Floats
    sizes: Ints
    junctions: Ints
    kmh: Floats
    use: Ints
    rank: Ints
    stoppable: Mask
    bans: Sequence[Ban]

    @classmethod
    def of(cls, lines: Sequence[Line], bans: Sequence[Ban] = ()) -> Self:
        """Rounded as in `packed`, so that times are the same before and after it is stored."""
        positions = np.array([p for line in lines for p in line.positions]).reshape(-1, 2)
        rows = [
            (len(points), start, end, along * _UNITS_A_KMH, against * _UNITS_A_KMH, *kind)
            for points, start, end, along, against, *kind in lines
        ]
        table = np.rint(np.reshape(rows, (-1, _COLUMNS))).astype(np.int64)
        return cls._from_numbers(np.rint(positions * _UNITS_A_DEGREE), table.T, bans)

    @classmethod
    def _from_numbers(cls, points: Ints | Floats, columns: Ints, bans: Sequence[Ban]) -> Self:
        sizes, _, _, _, _, use, rank, stoppable = columns
        junctions = np.unique(columns[1:3].T, return_inverse=True)[1].reshape(-1, 2)
        kmh = columns[3:5].T / _UNITS_A_KMH
        return cls(points / _UNITS_A_DEGREE, sizes, junctions, kmh, use, rank, stoppable > 0, bans)

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def first(self) -> Ints:
        """The index of each line's first point."""
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def line_of_point(self) -> Ints:
        return np.repeat(np.arange(len(self)), self.sizes)

    @cached_property
    def points(self) -> Floats:
        return in_space(self.positions)

    @cached_property
    def offsets(self) -> Floats:
        """The metres from its line's start to each point."""
        steps = np.linalg.norm(np.diff(self.points, axis=0, prepend=self.points[:1]), axis=1)
        steps[self.first] = 0
        total: Floats = np.cumsum(steps)
        return total - total[self.first][self.line_of_point]

    @cached_property
    def metres(self) -> Floats:
        return self.offsets[self.first + self.sizes - 1]

    @cached_property
    def drivable(self) -> Mask:
        """For each arc."""
        return np.ravel((self.kmh > 0) & (self.use != Use.SHUT)[:, None])

    @cached_property
    def open(self) -> Mask:
        """For each line: whether a van may drive it one way or the other."""
        return self.drivable[0::2] | self.drivable[1::2]

    def only(self, kept: Mask) -> "RoadLines":
        renumbered = np.cumsum(kept) - 1
        bans = [
            tuple(int(2 * renumbered[arc // 2] + arc % 2) for arc in ban)
            for ban in self.bans
            if all(kept[arc // 2] for arc in ban)
        ]
        return self._from_numbers(
            self._whole_points()[kept[self.line_of_point]], self._columns()[:, kept], bans
        )

    def packed(self) -> str:
        """Differences, with their bytes sorted by weight: most are then zero, and compress."""
        steps = np.diff(self._whole_points(), axis=0, prepend=[[0, 0]]).T
        bans = [*chain.from_iterable((len(ban), *ban) for ban in self.bans)]
        head = [len(self.positions), len(self)]
        columns = np.diff(self._columns(), prepend=0)
        numbers = np.concatenate([head, steps.ravel(), columns.ravel(), bans]).astype(np.int64)
        unsigned = ((numbers << 1) ^ (numbers >> 63)).astype("<u4")
        planes = unsigned.view(np.uint8).reshape(-1, 4).T
        return base64.b64encode(zlib.compress(planes.tobytes())).decode()

    @classmethod
    def unpacked(cls, text: str) -> Self:
        """Raises ValueError."""
        numbers = _numbers_in(text)
        count, lines = map(int, numbers[:2])
        if count > MAX_POINTS:
            raise ValueError(f"has more than the limit of {MAX_POINTS:,} points")
        if not 0 < 2 * lines <= count or len(numbers) < 2 + 2 * count + _COLUMNS * lines:
            raise ValueError(_DAMAGED)
        steps, columns, bans = np.split(numbers[2:], [2 * count, 2 * count + _COLUMNS * lines])
        network = cls._from_numbers(
            steps.reshape(2, -1).cumsum(axis=1).T,
            columns.reshape(_COLUMNS, -1).cumsum(axis=1),
            _bans_in(bans.tolist(), 2 * lines),
        )
        if not network._is_sound():
            raise ValueError(_DAMAGED)
        return network

    def _is_sound(self) -> bool:
        return bool(
            self.sizes.min() >= 2
            and self.sizes.sum() == len(self.positions)
            and (np.abs(self.positions) <= (90, 180)).all()
            and ((self.kmh == 0) | (self.kmh >= 0.5)).all()
            and np.isin(self.use, list(Use)).all()
            and np.isin(self.rank, list(Rank)).all()
            and np.bincount(self.junctions.ravel()).max() <= _MOST_ARMS
            and (self.stoppable & self.open).any()
        )

    def _whole_points(self) -> Ints:
        return np.rint(self.positions * _UNITS_A_DEGREE).astype(np.int64)

    def _columns(self) -> Ints:
        speeds = np.rint(self.kmh.T * _UNITS_A_KMH)
        kinds = self.use, self.rank, self.stoppable
        return np.vstack([self.sizes, self.junctions.T, speeds, *kinds]).astype(np.int64)


def _numbers_in(text: str) -> Ints:
    inflater = zlib.decompressobj()
    try:
        raw = inflater.decompress(base64.b64decode(text, validate=True), 4 * _MOST_NUMBERS)
    except (ValueError, zlib.error):
        raise ValueError(_DAMAGED) from None
    if not inflater.eof or len(raw) % 4 or len(raw) < 8:
        raise ValueError(_DAMAGED)
    planes = np.frombuffer(raw, np.uint8).reshape(4, -1)
    unsigned = planes.T.copy().view("<u4").ravel().astype(np.int64)
    return (unsigned >> 1) ^ -(unsigned & 1)


def _bans_in(numbers: list[int], arcs: int) -> list[Ban]:
    """Each ban is its length, and then its arcs."""
    bans, at = [], 0
    while at < len(numbers):
        size = numbers[at]
        ban = tuple(numbers[at + 1 : at + 1 + size])
        if not 2 <= size == len(ban) <= LONGEST_BAN or min(ban) < 0 or max(ban) >= arcs:
            raise ValueError(_DAMAGED)
        bans.append(ban)
        at += 1 + size
    return bans
