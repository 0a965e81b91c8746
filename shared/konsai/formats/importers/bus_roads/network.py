"""The roads that buses drive, each stretch at the pace of their timetables."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from konsai.formats.importers.bus_roads.runs import BusRun, Position, Shape
from konsai.formats.importers.bus_roads.tracks import Tracks
from konsai.formats.importers.stop_rows import LocatedStop
from konsai.formats.importers.straight_line import DETOUR, point_at

SLOWEST_KMH, FASTEST_KMH = 10, 80
UNTIMED_KMH = 15
# Timetables go by whole minutes, and so often give neighbouring stops the same one.
LEAST_TIMED_S = 120

Stretch = tuple[int, int]


class BusNetwork:
    """Two-way stretches between nodes. The first nodes are the stops, in the area's order."""

    def __init__(self, places: Sequence[LocatedStop], runs: Sequence[BusRun]) -> None:
        self._stops = [(place.lat, place.lon) for place in places]
        self._tracks = Tracks(self._stops[0])
        self._metres: dict[Stretch, float] = {}
        self._paces: dict[Stretch, float] = defaultdict(float)
        self._trips: dict[Stretch, int] = defaultdict(int)
        self.hops = self.straight_hops = 0
        laid: dict[Shape, list[int]] = {}
        for run in runs:
            if run.shape not in laid:
                laid[run.shape] = self._tracks.lay(run.shape)
            self._add(run, laid[run.shape])
        self.stops = len(places)

    def stretches(self) -> Iterator[tuple[int, int, float, float]]:
        """Each one's start, end, metres and km/h. A way that no bus drives has the other's pace."""
        for stretch, metres in self._metres.items():
            timed = stretch if stretch in self._trips else stretch[::-1]
            trips = self._trips.get(timed)
            yield *stretch, metres, 3.6 * trips / self._paces[timed] if trips else UNTIMED_KMH

    def drawn(self) -> tuple[list[Position], list[Stretch]]:
        """Each node's position, and the stretches that buses drive."""
        return [*self._stops, *self._tracks.positions], list(self._trips)

    def join_straight(self, stop: int, other: int) -> Stretch:
        return self._join(stop, other, DETOUR)

    def _add(self, run: BusRun, track: list[int]) -> None:
        spots = self._tracks.match(track, run.poles) if track else [None] * len(run.poles)
        nodes = [len(self._stops) + node for node in track]
        for place, spot in zip(run.places, spots, strict=True):
            if spot is not None:
                self._join(place, nodes[spot])
        hops = []
        for (stop, start), (onward, end) in pairwise(zip(run.places, spots, strict=True)):
            if start is not None and end is not None:
                hops.append([self._join(*step) for step in pairwise(nodes[start : end + 1])])
            else:
                hops.append([self.join_straight(stop, onward)] if stop != onward else [])
                self.straight_hops += 1
        self.hops += len(hops)
        for stretches, seconds in _long_enough_to_time(hops, run.seconds):
            metres = max(1, sum(self._metres[stretch] for stretch in stretches))
            pace = min(max(seconds / metres, 3.6 / FASTEST_KMH), 3.6 / SLOWEST_KMH)
            for stretch in stretches:
                self._paces[stretch] += pace * run.trips
                self._trips[stretch] += run.trips

    def _join(self, node: int, other: int, detour: float = 1) -> Stretch:
        if (node, other) not in self._metres:
            stops, track = self._stops, self._tracks.positions
            ends = (stops[n] if n < len(stops) else track[n - len(stops)] for n in (node, other))
            metres = max(1, math.dist(*(point_at(*end) for end in ends)) * detour)
            self._metres[node, other] = self._metres[other, node] = metres
        return node, other


def _long_enough_to_time(
    hops: list[list[Stretch]], seconds: list[float]
) -> list[tuple[list[Stretch], float]]:
    """The hops, joined into parts of the run that take `LEAST_TIMED_S` or more."""
    parts: list[tuple[list[Stretch], float]] = []
    left_s = sum(seconds)
    for stretches, hop_s in zip(hops, seconds, strict=True):
        # Time between two calls at one spot is a wait.
        if stretches and parts and min(parts[-1][1], left_s) < LEAST_TIMED_S:
            parts[-1] = (parts[-1][0] + stretches, parts[-1][1] + hop_s)
        elif stretches:
            parts.append((stretches, hop_s))
        left_s -= hop_s
    return parts
