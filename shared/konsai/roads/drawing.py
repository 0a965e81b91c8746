"""The roads, and the ways along them, as encoded polylines for a map."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

import numpy as np

from konsai.model.area import Area
from konsai.model.road_lines import Floats, Ints, Rank, Use
from konsai.roads.detours import blockades_of, trips_between
from konsai.roads.router import FAR_FROM_ROAD_M, router_of

_UNITS_A_DEGREE = 100_000
_MOST_LETTERS = 7


def lines_by_kind(packed: str) -> dict[str, list[str]]:
    """`main`, `local` and `minor` roads, and those that are `shut` to vans."""
    lines = router_of(packed).lines
    kinds: dict[str, list[str]] = {kind: [] for kind in ("main", "local", "minor", "shut")}
    drawn = zip(encoded(lines.positions, lines.first), lines.use, lines.rank, strict=True)
    for text, use, rank in drawn:
        kinds["shut" if use == Use.SHUT else Rank(rank).name.lower()].append(text)
    return kinds


def ways_between(area: Area, day: date, pairs: Sequence[tuple[str, str]]) -> list[str | None]:
    """For each pair of stops, the way on that date. None where the kept roads show none."""
    placed = {s.id: (s.lat, s.lon) for s in area.stops if s.lat is not None and s.lon is not None}
    if not (area.roads and area.roads.packed and placed):
        return [None] * len(pairs)
    blockades = blockades_of([c for c in area.road_closures if c.holds_on(day)])
    trips = trips_between(area.roads.packed, tuple(placed.values()), blockades)
    # A feed's shapes say nothing of the way to a stop that no bus comes near.
    index = {
        stop: i
        for i, stop in enumerate(placed)
        if area.roads.routable or trips.kerbs[i].spot.gap_m <= FAR_FROM_ROAD_M
    }
    wanted: defaultdict[str, list[str]] = defaultdict(list)
    for origin, destination in pairs:
        if origin in index and destination in index:
            wanted[origin].append(destination)
    ways = {}
    for origin, others in wanted.items():
        traces = trips.traces_from(index[origin], [index[other] for other in others])
        for other, trace in zip(others, traces, strict=True):
            if trace is not None:
                [ways[origin, other]] = encoded(trace, np.array([0]))
    return [ways.get(pair) for pair in pairs]


def encoded(positions: Floats, first: Ints) -> list[str]:
    """Google's polyline format, at five decimals, for the lines that begin at these indexes."""
    points = np.rint(positions * _UNITS_A_DEGREE).astype(np.int64)
    steps = np.diff(points, axis=0, prepend=points[:1])
    steps[first] = points[first]
    unsigned = np.ravel((steps << 1) ^ (steps >> 63))
    left = unsigned[:, None] >> 5 * np.arange(_MOST_LETTERS)
    written = left > 0
    written[:, 0] = True
    letters = (left & 31 | (left > 31) * 32) + 63
    text = letters[written].astype(np.uint8).tobytes().decode()
    starts = np.concatenate([[0], np.cumsum(written.sum(axis=1))])[2 * first].tolist()
    return [text[start:end] for start, end in pairwise([*starts, len(text)])]
