"""Putting the stops on the roads, and timing the fastest way between each two."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from konsai.formats.importers.roads.extract import Roads, Segment, read_roads
from konsai.formats.importers.roads.graph import Graph, metres_of, road_cost, seconds_of
from konsai.formats.importers.roads.nearest_road import RoadFinder, RoadPoint
from konsai.formats.importers.stop_rows import LocatedStop
from konsai.formats.importers.straight_line import DETOUR, Matrix, Point, point_at
from konsai.model.errors import InputError, Problem

FAR_FROM_ROAD_M = 250
OFF_ROAD_KMH = 15

_OFF_THE_MAP_M = 2_000
_FEWEST_NETWORK_NODES = 50


def road_travel(
    path: str | Path, places: Sequence[LocatedStop]
) -> tuple[Matrix, Matrix, list[str]]:
    """Seconds and metres between all places, and a warning for each that is far from a road."""
    stops = [point_at(place.lat, place.lon) for place in places]
    roads = read_roads(path, stops)
    graph = Graph()
    for segment in roads.segments:
        _connect(graph, roads, segment, [(0, segment.start), (1, segment.end)])
    spots = _nearest_on_one_network(graph, roads, stops)
    if not spots or min(spot.gap_m for spot in spots) > _OFF_THE_MAP_M:
        message = f"has no road within {_OFF_THE_MAP_M // 1000} km of any stop; is it this area's?"
        raise InputError(Problem(message, file=str(path)))
    seconds, metres = [], []
    for costs in graph.costs_between(_attach(graph, roads, spots)):
        seconds.append(list(map(seconds_of, costs)))
        metres.append(list(map(metres_of, costs)))
    warnings = [
        f"the stop {place.label} is {spot.gap_m:,.0f} m from the nearest road that leads to the "
        "others; that stretch is estimated from the straight line"
        for place, spot in zip(places, spots, strict=True)
        if spot.gap_m > FAR_FROM_ROAD_M
    ]
    return seconds, metres, warnings


def _nearest_on_one_network(graph: Graph, roads: Roads, stops: list[Point]) -> list[RoadPoint]:
    """Puts every stop on the network that most are nearest to, not in some cut-off yard."""
    networks = graph.networks()
    smallest = max(2, min(_FEWEST_NETWORK_NODES, max(map(len, networks), default=0)))
    network_of = {
        node: i for i, nodes in enumerate(networks) if len(nodes) >= smallest for node in nodes
    }
    usable = [
        segment
        for segment in roads.segments
        if segment.stoppable and network_of.get(segment.start, -1) == network_of.get(segment.end)
    ]
    if not usable:
        return []
    spots = list(map(RoadFinder(roads.points, usable).nearest, stops))
    served = Counter(network_of[spot.segment.start] for spot in spots)
    if len(served) == 1:
        return spots
    main = max(served, key=lambda i: (served[i], len(networks[i])))
    on_main = (segment for segment in usable if network_of[segment.start] == main)
    return list(map(RoadFinder(roads.points, on_main).nearest, stops))


def _attach(graph: Graph, roads: Roads, spots: list[RoadPoint]) -> list[int]:
    """Give each stop a node in the graph."""
    cuts: dict[Segment, dict[float, int]] = defaultdict(dict)
    nodes = []
    for i, (gap_m, segment, fraction) in enumerate(spots):
        kerb, door = len(roads.points) + 2 * i, len(roads.points) + 2 * i + 1
        cuts[segment] |= {0: segment.start, 1: segment.end}
        kerb = cuts[segment].setdefault(fraction, kerb)
        if gap_m > FAR_FROM_ROAD_M:
            graph.add(kerb, door, road_cost(gap_m * DETOUR, OFF_ROAD_KMH))
            graph.add(door, kerb, road_cost(gap_m * DETOUR, OFF_ROAD_KMH))
        nodes.append(door if gap_m > FAR_FROM_ROAD_M else kerb)
    for segment, along in cuts.items():
        _connect(graph, roads, segment, sorted(along.items()))
    return nodes


def _connect(graph: Graph, roads: Roads, segment: Segment, nodes: list[tuple[float, int]]) -> None:
    """Join nodes that lie in order along a segment, each at its fraction of the way."""
    length = math.dist(roads.points[segment.start], roads.points[segment.end])
    for (here, a), (there, b) in pairwise(nodes):
        if segment.along:
            graph.add(a, b, road_cost(length * (there - here), segment.along))
        if segment.against:
            graph.add(b, a, road_cost(length * (there - here), segment.against))
