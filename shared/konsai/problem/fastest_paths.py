"""An area's fastest paths, which a new stop can join without changing any of them."""

from array import array
from collections.abc import Mapping, Sequence
from operator import sub
from typing import NamedTuple

from konsai import _kernel as kernel

# A way is one number, with its seconds above its metres. So ways add up, and the lesser of two is
# the one that a vehicle takes.
_SECOND = 1 << 32
_NO_WAY = 1 << 58
_UNLINKED = 1 << 60
# A way that would have to grow more than this crosses something, such as a river.
_MOST_STRETCH = 2


class Way(NamedTuple):
    seconds: int
    metres: int


class Ways(NamedTuple):
    """To and from one stop, by the index of the other."""

    inward: Mapping[int, Way]
    outward: Mapping[int, Way]


class FastestPaths:
    def __init__(self, roads: kernel.Roads, stops: int) -> None:
        self._path = roads.path
        self._first_count = self.count = stops
        self._rows: dict[int, array[int]] = {}
        self._columns: dict[int, array[int]] = {}

    def way(self, origin: int, destination: int) -> Way | None:
        return _unpacked(self._packed(origin, destination))

    def join(self, estimates: Ways) -> Ways:
        """Adds a stop, and gives its direct ways: the estimates, made too long to be a short cut.

        The nearest keep their estimates. Each later one grows until no drive through the new stop
        beats the old path, or is dropped.
        """
        inward, outward = ([_UNLINKED] * self.count for _ in range(2))
        wanted = [(way, other, True) for other, way in estimates.inward.items()]
        wanted += [(way, other, False) for other, way in estimates.outward.items()]
        for way, other, is_inward in sorted(wanted):
            if is_inward:
                inward[other] = _stretched(way, max(map(sub, self._row(other), outward)))
            else:
                outward[other] = _stretched(way, max(map(sub, self._column(other), inward)))
        self._append(inward, outward)
        return Ways(_linked(inward), _linked(outward))

    def _append(self, inward: Sequence[int], outward: Sequence[int]) -> None:
        row, column = ([_NO_WAY] * self.count for _ in range(2))
        for other in range(self.count):
            # A stop that is reached faster through another leads nowhere faster.
            if outward[other] < row[other]:
                row = list(map(min, row, map(outward[other].__add__, self._row(other))))
            if inward[other] < column[other]:
                column = list(map(min, column, map(inward[other].__add__, self._column(other))))
        for other, kept in self._rows.items():
            kept.append(column[other])
        for other, kept in self._columns.items():
            kept.append(row[other])
        self._rows[self.count] = array("q", [*row, 0])
        self._columns[self.count] = array("q", [*column, 0])
        self.count += 1

    def _packed(self, origin: int, destination: int) -> int:
        if origin >= self._first_count:
            return self._rows[origin][destination]
        if destination >= self._first_count:
            return self._columns[destination][origin]
        path = self._path(origin, destination)
        return _NO_WAY if path is None else path[0] * _SECOND + path[1]

    def _row(self, stop: int) -> Sequence[int]:
        if stop not in self._rows:
            self._rows[stop] = array("q", (self._packed(stop, to) for to in range(self.count)))
        return self._rows[stop]

    def _column(self, stop: int) -> Sequence[int]:
        if stop not in self._columns:
            self._columns[stop] = array("q", (self._packed(at, stop) for at in range(self.count)))
        return self._columns[stop]


def _stretched(way: Way, least: int) -> int:
    if (packed := way.seconds * _SECOND + way.metres) >= least:
        return packed
    # `least` is a difference, so its metres may be negative.
    seconds = (least + _SECOND // 2) // _SECOND
    if seconds > way.seconds * _MOST_STRETCH:
        return _UNLINKED
    return seconds * _SECOND + max(way.metres, least - seconds * _SECOND)


def _unpacked(packed: int) -> Way | None:
    return Way(*divmod(packed, _SECOND)) if packed < _NO_WAY else None


def _linked(packed: Sequence[int]) -> dict[int, Way]:
    return {other: way for other, way in enumerate(map(_unpacked, packed)) if way}
