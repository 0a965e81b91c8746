"""Reading the roads round the stops from an OpenStreetMap file."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import osmium

from konsai.formats.importers.roads import rules
from konsai.formats.importers.straight_line import Point, point_at
from konsai.model.errors import InputError, Problem

MARGIN_M = 30_000


class Segment(NamedTuple):
    """A straight piece of road between two nodes. A speed is in km/h, and 0 forbids that way."""

    start: int
    end: int
    along: float
    against: float
    stoppable: bool


class Roads(NamedTuple):
    points: list[Point]
    segments: list[Segment]


def read_roads(path: str | Path, stops: Sequence[Point]) -> Roads:
    """The roads that a van may use, up to `MARGIN_M` beyond the stops."""
    try:
        with Path(path).open("rb"):
            pass
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", file=str(path))) from None
    try:
        return _read(Path(path).absolute(), stops)
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        message = f"is not a sound OpenStreetMap file (.osm.pbf, .osm, .osm.gz, .osm.bz2): {error}"
        raise InputError(Problem(message, file=str(path))) from None


def _read(path: Path, stops: Sequence[Point]) -> Roads:
    x, y, z = ((min(axis) + max(axis)) / 2 for axis in zip(*stops, strict=True))
    reach = max(math.dist((x, y, z), stop) for stop in stops) + MARGIN_M
    roads = Roads([], [])
    numbers: dict[int, int] = {}
    barriers: set[int] = set()

    def number(ref: int, point: Point) -> int:
        # Each road gets its own end at a barrier, so nothing passes through.
        if ref in barriers or ref not in numbers:
            numbers[ref] = len(roads.points)
            roads.points.append(point)
        return numbers[ref]

    editor_nodes = cache(lambda: _editor_nodes(path))

    def located(node: osmium.osm.NodeRef) -> tuple[int, Point] | None:
        if node.location.valid():
            return node.ref, point_at(node.lat, node.lon)
        return (
            (node.ref, editor_nodes()[node.ref])
            if node.ref < 0 and node.ref in editor_nodes()
            else None
        )

    for way in _highways(path, barriers):
        tags = dict(way.tags)
        along, against = rules.speeds(tags)
        if not (along or against):
            continue
        nodes = [located(node) for node in way.nodes]
        stoppable = rules.may_stop_on(tags)
        for a, b in pairwise(nodes):
            # An extract's edge may cut a way, and leave out the nodes beyond.
            if a and b and a != b and math.dist((x, y, z), a[1]) <= reach:
                roads.segments.append(Segment(number(*a), number(*b), along, against, stoppable))
    return roads


def _highways(path: Path, barriers: set[int]) -> Iterator[osmium.osm.Way]:
    """The highways with their positions, once `barriers` has been filled.

    Nodes get a pass of their own, since some exports list them after the ways.
    """
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    nodes = osmium.FileProcessor(path, osmium.osm.NODE).with_filter(locations)
    for node in nodes.with_filter(osmium.filter.KeyFilter("barrier")):
        if rules.blocks(dict(node.tags)):
            barriers.add(node.id)
    ways = osmium.FileProcessor(path, osmium.osm.WAY)
    for way in ways.with_filter(osmium.filter.KeyFilter("highway")).with_filter(locations):
        if isinstance(way, osmium.osm.Way):
            yield way


def _editor_nodes(path: Path) -> dict[int, Point]:
    """A map editor gives new nodes negative ids, which osmium's index of positions leaves out."""
    return {
        node.id: point_at(node.lat, node.lon)
        for node in osmium.FileProcessor(path, osmium.osm.NODE)
        if isinstance(node, osmium.osm.Node) and node.id < 0
    }
