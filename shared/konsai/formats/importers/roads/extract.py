"""Reading the roads round the stops from an OpenStreetMap file."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import osmium

from konsai.formats.importers.roads import rules
from konsai.model.errors import InputError, Problem
from konsai.model.road_lines import EARTH_RADIUS_M, Position

MARGIN_M = 30_000


class Way(NamedTuple):
    """An extract's edge may cut a way. Each unbroken run of its nodes is then one of these."""

    id: int
    tags: rules.Tags
    nodes: list[int]
    positions: list[Position]


class Restriction(NamedTuple):
    """A turn rule between ways, at one node or through other ways."""

    id: int
    rule: str
    origins: list[int]
    via_nodes: list[int]
    via_ways: list[int]
    targets: list[int]


class Extract(NamedTuple):
    """`obstacles` are the tags of the nodes that may stop a van."""

    ways: list[Way]
    obstacles: dict[int, rules.Tags]
    restrictions: list[Restriction]


def read_extract(path: str | Path, stops: Sequence[Position]) -> Extract:
    """The roads up to `MARGIN_M` beyond the stops."""
    try:
        with Path(path).open("rb"):
            pass
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", file=str(path))) from None
    try:
        return _read(Path(path).absolute(), _within_margin(stops))
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        message = f"is not a sound OpenStreetMap file (.osm.pbf, .osm, .osm.gz, .osm.bz2): {error}"
        raise InputError(Problem(message, file=str(path))) from None


def _read(path: Path, is_near: Callable[[Position], bool]) -> Extract:
    """Nodes get a pass of their own, since some exports list them after the ways."""
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    nodes = osmium.FileProcessor(path, osmium.osm.NODE).with_filter(locations)
    obstacles = nodes.with_filter(osmium.filter.KeyFilter(*rules.NODE_KEYS))
    extract = Extract([], {node.id: dict(node.tags) for node in obstacles}, [])
    editor_nodes = cache(lambda: _editor_nodes(path))

    def located(node: osmium.osm.NodeRef) -> Position | None:
        if node.location.valid():
            return node.lat, node.lon
        return editor_nodes().get(node.ref) if node.ref < 0 else None

    rest = osmium.FileProcessor(path, osmium.osm.WAY | osmium.osm.RELATION)
    for item in rest.with_filter(osmium.filter.KeyFilter("highway", "type")).with_filter(locations):
        if not isinstance(item, osmium.osm.Way | osmium.osm.Relation) or item.deleted:
            continue
        tags = dict(item.tags)
        if isinstance(item, osmium.osm.Way) and rules.is_road(tags):
            runs = _runs(item.id, tags, [(node.ref, located(node)) for node in item.nodes])
            extract.ways.extend(run for run in runs if any(map(is_near, run.positions)))
        elif isinstance(item, osmium.osm.Relation) and (rule := rules.turn_rule(tags)):
            parts = (("from", "w"), ("via", "n"), ("via", "w"), ("to", "w"))
            members = [(member.role, member.type, member.ref) for member in item.members]
            ids = ([member[2] for member in members if member[:2] == part] for part in parts)
            extract.restrictions.append(Restriction(item.id, rule, *ids))
    return extract


def _runs(way: int, tags: rules.Tags, nodes: list[tuple[int, Position | None]]) -> Iterator[Way]:
    distinct = (node for node, _ in groupby(nodes))
    for _, group in groupby(distinct, key=lambda node: node[1] is None):
        run = [(ref, position) for ref, position in group if position]
        if len(run) > 1:
            yield Way(way, tags, [ref for ref, _ in run], [position for _, position in run])


def _within_margin(stops: Sequence[Position]) -> Callable[[Position], bool]:
    def east_of_first(lon: float) -> float:
        return (lon - stops[0][1] + 180) % 360 - 180

    margin = math.degrees(MARGIN_M / EARTH_RADIUS_M)
    lats, lons = [lat for lat, _ in stops], [east_of_first(lon) for _, lon in stops]
    wide = margin / math.cos(math.radians(min(89, max(map(abs, lats)))))
    south, north = min(lats) - margin, max(lats) + margin
    west, east = min(lons) - wide, max(lons) + wide
    return lambda at: south <= at[0] <= north and west <= east_of_first(at[1]) <= east


def _editor_nodes(path: Path) -> dict[int, Position]:
    """A map editor gives new nodes negative ids, which osmium's index of positions leaves out."""
    return {
        node.id: (node.lat, node.lon)
        for node in osmium.FileProcessor(path, osmium.osm.NODE)
        if isinstance(node, osmium.osm.Node) and node.id < 0
    }
