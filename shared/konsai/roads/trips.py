"""The fastest ways between some stops, found by scipy's Dijkstra on the graph of turns."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from konsai.model.road_lines import Floats, Ints, Mask
from konsai.roads.costs import cost_of
from konsai.roads.nearest import Spot
from konsai.roads.router import Kerb, Router
from konsai.roads.turns import matches

OFF_ROAD_DETOUR = 1.3
OFF_ROAD_KMH = 15

# scipy holds Python's lock, and gives a figure for every node. Small batches bound both.
_NODES_A_BATCH = 300_000


class Trips:
    """Stops go by their index in `kerbs`. No way passes a `blocked` spot.

    To the states of `Turns` this adds three kinds of node: a *side*, which is a stop with a
    direction to leave in, and for each stop a *source* and a *sink*.
    """

    def __init__(self, router: Router, kerbs: Sequence[Kerb], blocked: Sequence[Spot] = ()) -> None:
        lines, turns = router.lines, router.turns
        self._lines, self.kerbs = lines, kerbs
        stops = np.repeat(np.arange(len(kerbs)), 2)
        arcs = np.array([2 * kerb.spot.line + against for kerb in kerbs for against in (0, 1)])
        stops, arcs = stops[lines.drivable[arcs]], arcs[lines.drivable[arcs]]
        self._arc_of_node = np.concatenate([turns.arc_of_state, arcs])
        sides = len(turns.arc_of_state) + np.arange(len(arcs))
        self._sources = len(self._arc_of_node) + np.arange(len(kerbs))
        self._sinks = self._sources + len(kerbs)

        offsets = np.array([kerb.spot.offset_m for kerb in kerbs])[stops]
        along = arcs % 2 == 0
        into_arc = np.where(along, offsets, np.maximum(0, lines.metres[arcs // 2] - offsets))
        to_kerb = cost_of(into_arc, lines.kmh.ravel()[arcs])
        gaps = np.array([kerb.off_road_m for kerb in kerbs])[stops]
        to_door = cost_of(gaps * OFF_ROAD_DETOUR, OFF_ROAD_KMH)
        lower, higher = _blockades_either_side(arcs // 2, offsets, blocked)
        behind, ahead = np.where(along, lower, higher), np.where(along, higher, lower)

        passable = ~np.isin(turns.arc_of_state[turns.origin] // 2, [spot.line for spot in blocked])
        edges = [
            (turns.origin[passable], turns.target[passable], turns.cost[passable]),
            (self._sources[stops], sides, to_door),
        ]
        # From a side to the end of its arc, and round the corner.
        side, turn = matches(turns.origin, turns.first_state[arcs])
        side, turn = side[ahead[side] == 0], turn[ahead[side] == 0]
        edges.append((sides[side], turns.target[turn], turns.cost[turn] - to_kerb[side]))
        # From the start of an arc, or from a side on it, to a stop further along.
        by_arc = np.argsort(self._arc_of_node, kind="stable")
        side, found = matches(self._arc_of_node[by_arc], arcs)
        node, at_start = by_arc[found], np.zeros(len(turns.arc_of_state))
        drive = to_kerb[side] - np.concatenate([at_start, to_kerb])[node]
        clear = (drive >= 0) & (behind[side] == np.concatenate([at_start, behind])[node])
        side = side[clear]
        edges.append((node[clear], self._sinks[stops[side]], drive[clear] + to_door[side]))

        origin, target, cost = map(np.concatenate, zip(*edges, strict=True))
        size = int(self._sinks[-1]) + 1
        ends = origin.astype(np.int32), target.astype(np.int32)
        self._graph = csr_array((cost, ends), shape=(size, size))

    def costs_from(self, stops: Sequence[int]) -> Floats:
        """A row for each of these stops, with the cost to every stop: infinite for no way."""
        batches = self._batches(self._sources[list(stops)])
        costs: Floats = np.vstack(
            [dijkstra(self._graph, indices=batch)[:, self._sinks] for batch in batches]
        )
        costs[np.arange(len(stops)), list(stops)] = 0
        return costs

    def costs_to(self, stop: int) -> Floats:
        costs: Floats = dijkstra(self._graph.T, indices=self._sinks[stop])[self._sources]
        costs[stop] = 0
        return costs

    def lines_driven(self, stops: Sequence[int], *, inward: bool = False) -> Mask:
        """The lines of the fastest ways from these stops to all others or, if `inward`, back."""
        graph, starts, goals = self._graph, self._sources, self._sinks
        if inward:
            graph, starts, goals = graph.T.tocsr(), goals, starts
        driven, size = np.zeros(len(self._lines), bool), graph.shape[0]
        for batch in self._batches(starts[list(stops)]):
            before = dijkstra(graph, indices=batch, return_predecessors=True)[1].ravel()
            seen = np.zeros(len(before), bool)
            climbing = (np.arange(len(batch))[:, None] * size + goals).ravel()
            while len(climbing):
                seen[climbing] = True
                climbing = climbing[before[climbing] >= 0]
                climbing = np.unique(climbing - climbing % size + before[climbing])
                climbing = climbing[~seen[climbing]]
            nodes = seen.reshape(-1, size)[:, : len(self._arc_of_node)].any(axis=0)
            driven[self._arc_of_node[nodes] // 2] = True
        return driven

    def traces_from(self, stop: int, others: Sequence[int]) -> list[Floats | None]:
        """The positions along the way to each of the others, from kerb to kerb."""
        before = dijkstra(self._graph, indices=self._sources[stop], return_predecessors=True)[1]
        traces: list[Floats | None] = []
        for other in others:
            arcs, node = [], before[self._sinks[other]]
            while 0 <= node < len(self._arc_of_node):
                arcs.append(int(self._arc_of_node[node]))
                node = before[node]
            traces.append(self._trace(stop, arcs[::-1], other) if arcs else None)
        return traces

    def _trace(self, start: int, arcs: list[int], end: int) -> Floats:
        lines, parts = self._lines, []
        for i, arc in enumerate(arcs):
            line, against = divmod(arc, 2)
            points = slice(lines.first[line], lines.first[line] + lines.sizes[line])
            offsets = lines.offsets[points]
            ends = [offsets[-1], 0] if against else [0, offsets[-1]]
            if i == 0:
                ends[0] = self.kerbs[start].spot.offset_m
            if i == len(arcs) - 1:
                ends[1] = self.kerbs[end].spot.offset_m
            bends = offsets[(offsets > min(ends)) & (offsets < max(ends))][:: -1 if against else 1]
            passed = [*ends[: i == 0], *bends, ends[1]]
            lat, lon = lines.positions[points].T
            axes = lat, np.unwrap(lon, period=360)
            parts.append(np.column_stack([np.interp(passed, offsets, axis) for axis in axes]))
        return np.vstack(parts)

    def _batches(self, nodes: Ints) -> Iterator[Ints]:
        size = max(1, _NODES_A_BATCH // self._graph.shape[0])
        return (nodes[i : i + size] for i in range(0, len(nodes), size))


def _blockades_either_side(lines: Ints, offsets: Floats, blocked: Sequence[Spot]) -> Ints:
    """How many lie before each point on its line, and how many after.

    One at the very point counts as after it: a stop must never be on both sides.
    """
    counts = np.zeros((2, len(lines)), np.int64)
    for spot in blocked:
        before = spot.offset_m < offsets
        counts += (lines == spot.line) & np.array([before, ~before])
    return counts
