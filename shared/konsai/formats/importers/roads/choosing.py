"""Which of an extract's roads serve the area, and which are worth keeping with it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from konsai.model.road_lines import Floats, Ints, Mask, Position, RoadLines, Use, in_space
from konsai.roads.nearest import RoadFinder
from konsai.roads.router import OFF_THE_MAP_M, Router
from konsai.roads.trips import Trips

KEPT_POINTS = 200_000
ALWAYS_KEPT_M = 1_000

_LEAST_NETWORK_M = 2_000
# How much a metre from the nearest stop counts against keeping a road, by its rank.
_REMOTENESS = np.array([1 / 6, 1 / 2, 1])
_SHUT_REMOTENESS = 3
_SAMPLED_STOPS = 16


def one_network(lines: RoadLines, stops: Sequence[Position]) -> RoadLines | None:
    """Shuts all but the network that most stops are nearest to, so none is put in a cut-off yard.

    None if no stop is near any.
    """
    networks = _networks(lines, lines.use != Use.SHUT)
    metres = _metres_of(lines, networks)
    if not len(metres):
        return None
    large = (networks >= 0) & (metres[networks] >= min(_LEAST_NETWORK_M, metres.max()))
    spots = RoadFinder(lines, large & lines.stoppable).nearest(stops)
    served = Counter(networks[s.line] for s in spots if s and s.gap_m <= OFF_THE_MAP_M)
    if not served:
        return None
    main = networks == max(served, key=lambda network: (served[network], metres[network]))
    use = np.where(main, lines.use, Use.SHUT)
    # A public road that is reached only by a private one is as private as that.
    public = _networks(lines, use == Use.THROUGH)
    if len(metres := _metres_of(lines, public)):
        use[main & (public != metres.argmax())] = Use.ENDS_ONLY
    else:
        use[main] = Use.ENDS_ONLY
    return replace(lines, use=use)


def worth_keeping(lines: RoadLines, stops: Sequence[Position]) -> Mask:
    """All of a small network. Of a large one, the nearer and the greater roads."""
    if len(lines.positions) <= KEPT_POINTS:
        return np.ones(len(lines), bool)
    gaps = np.minimum.reduceat(KDTree(in_space(stops)).query(lines.points)[0], lines.first)
    remoteness = gaps * np.where(lines.use == Use.SHUT, _SHUT_REMOTENESS, _REMOTENESS[lines.rank])
    order = np.argsort(remoteness, kind="stable")
    kept: Mask = remoteness <= ALWAYS_KEPT_M
    kept[order[np.cumsum(lines.sizes[order]) <= KEPT_POINTS]] = True
    # A small, remote road may be the only way into a valley.
    router = Router(lines)
    trips = Trips(router, router.kerbs(stops))
    sample = range(0, len(stops), -(-len(stops) // _SAMPLED_STOPS))
    return kept | trips.lines_driven(sample) | trips.lines_driven(sample, inward=True)


def _networks(lines: RoadLines, among: Mask) -> Ints:
    """A number for each set of lines within which one can drive there and back; else -1."""
    arcs = lines.drivable & np.repeat(among, 2)
    ends = lines.junctions.ravel()[arcs], lines.junctions[:, ::-1].ravel()[arcs]
    size = int(lines.junctions.max(initial=0)) + 1
    graph = csr_array((np.ones(arcs.sum()), ends), shape=(size, size))
    start, end = connected_components(graph, connection="strong")[1][lines.junctions].T
    return np.where(arcs.reshape(-1, 2).any(axis=1) & (start == end), start, -1)


def _metres_of(lines: RoadLines, networks: Ints) -> Floats:
    return np.bincount(networks[networks >= 0], lines.metres[networks >= 0]).astype(float)
