"""The fastest way between each two stops on the buses' roads, and estimates off them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra, minimum_spanning_tree

from konsai.formats.importers.bus_roads.network import BusNetwork
from konsai.formats.importers.bus_roads.runs import BusRun
from konsai.formats.importers.roads.shapes import map_of_shapes
from konsai.formats.importers.stop_rows import LocatedStop
from konsai.formats.importers.straight_line import Matrix, Numbers, straight_figures
from konsai.formats.phrases import counted, some_of
from konsai.model.road_map import RoadMap
from konsai.roads.costs import cost_of, seconds_and_metres

NEXT_DOOR_M = 200

_COSTS_AT_ONCE = 4_000_000


class BusTravel(NamedTuple):
    seconds: Matrix
    metres: Matrix
    roads: RoadMap | None
    warnings: list[str]


def bus_travel(places: Sequence[LocatedStop], runs: Sequence[BusRun], credit: str) -> BusTravel:
    """`credit` names the feed on the map."""
    network = BusNetwork(places, runs)
    straight_s, straight_m = straight_figures(places)
    served = np.array(sorted({place for run in runs for place in run.places}))
    apart_m = straight_m[np.ix_(served, served)]
    for a, b in served[np.argwhere(np.triu(apart_m <= NEXT_DOOR_M, 1))].tolist():
        network.join_straight(a, b)
    bridges = _bridges(network, served, apart_m)
    for a, b in bridges:
        network.join_straight(a, b)
    road_s, road_m = _fastest(network, served)
    # A stop that no bus serves is never quicker to reach than its nearest stop that one does.
    # Otherwise a way through it would cross the ridge that the buses go round.
    nearest = straight_m[:, served].argmin(axis=1)
    nearest[served] = np.arange(len(served))
    estimated = np.ones_like(straight_s, dtype=bool)
    estimated[np.ix_(served, served)] = False
    seconds, metres = (
        np.maximum(road[np.ix_(nearest, nearest)], straight * estimated).tolist()
        for road, straight in ((road_s, straight_s), (road_m, straight_m))
    )
    unserved = [places[i].label for i in np.flatnonzero(estimated.diagonal()).tolist()]
    gaps = [f"{places[a].label} to {places[b].label}" for a, b in bridges]
    roads = map_of_shapes(*network.drawn(), credit)
    return BusTravel(seconds, metres, roads, _warnings(network, unserved, gaps))


def _warnings(network: BusNetwork, unserved: list[str], gaps: list[str]) -> list[str]:
    warnings = []
    if network.straight_hops:
        which = (
            f"{network.straight_hops / network.hops:.0%}"
            if network.straight_hops * 100 > network.hops
            else "a few"
        )
        warnings.append(
            f"no shape shows the road for {which} of the hops from a stop to the next; their "
            "times are the timetable's, but their distances are estimated from the straight line"
        )
    if unserved:
        warnings.append(
            f"travel is estimated from the straight line for {counted(len(unserved), 'stop')} "
            f"where no timed bus calls: {some_of(unserved)}"
        )
    if gaps:
        warnings.append(f"bus lines that never meet are joined by a straight line: {some_of(gaps)}")
    return warnings


def _graph(network: BusNetwork) -> csr_array:
    """The stops keep their numbers. Bends are bypassed, since nearly every node is one."""
    starts, ends, metres, kmh = np.array(list(network.stretches())).reshape(-1, 4).T
    onward: dict[int, dict[int, float]] = {stop: {} for stop in range(network.stops)}
    for start, end, cost in zip(starts, ends, cost_of(metres, kmh).tolist(), strict=True):
        onward.setdefault(int(start), {})[int(end)] = cost
    for node in list(onward)[network.stops :]:
        if len(onward[node]) == 2:
            (a, to_a), (b, to_b) = onward.pop(node).items()
            onward[a][b] = min(onward[a].pop(node) + to_b, onward[a].get(b, math.inf))
            onward[b][a] = min(onward[b].pop(node) + to_a, onward[b].get(a, math.inf))
    number = {node: i for i, node in enumerate(onward)}
    edges = [(number[a], number[b], cost) for a in onward for b, cost in onward[a].items()]
    rows, columns, costs = np.array(edges).reshape(-1, 3).T
    return csr_array((costs, (rows.astype(int), columns.astype(int))), (len(number), len(number)))


def _bridges(network: BusNetwork, served: Numbers, apart_m: Numbers) -> list[tuple[int, int]]:
    """The shortest straight lines that make one network of the lines that never meet."""
    part = connected_components(_graph(network), directed=False)[1][served]
    same = part[:, None] == part
    if same.all():
        return []
    ends = zip(*minimum_spanning_tree(np.where(same, 1, apart_m + 2)).nonzero(), strict=True)
    return [(int(served[a]), int(served[b])) for a, b in ends if not same[a, b]]


def _fastest(network: BusNetwork, stops: Numbers) -> tuple[Numbers, Numbers]:
    graph = _graph(network)
    size = max(1, _COSTS_AT_ONCE // graph.shape[0])
    batches = (stops[first : first + size] for first in range(0, len(stops), size))
    costs = np.vstack([dijkstra(graph, indices=batch)[:, stops] for batch in batches])
    seconds, metres = seconds_and_metres(costs)
    return seconds.astype(np.int64), metres.astype(np.int64)
