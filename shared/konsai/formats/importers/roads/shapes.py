"""The roads that a feed's buses run on, as a network to draw."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from konsai.model.road_lines import MAX_POINTS, Line, Position, RoadLines
from konsai.model.road_map import MAX_CREDIT, RoadMap

# Only the shortest way is asked of these lines, never its time.
_ANY_KMH = 30


def map_of_shapes(
    points: Sequence[Position], stretches: Iterable[tuple[int, int]], credit: str
) -> RoadMap | None:
    """A stretch joins two of the points, by their indexes. None if there is nothing to draw."""
    lines = [
        Line([points[node] for node in nodes], nodes[0], nodes[-1], _ANY_KMH, _ANY_KMH)
        for nodes in _chains(stretches)
    ]
    if not lines or sum(len(line.positions) for line in lines) > MAX_POINTS:
        return None
    packed = RoadLines.of(lines).packed()
    return RoadMap(format=1, source="shapes", credit=credit[:MAX_CREDIT], packed=packed)


def _chains(stretches: Iterable[tuple[int, int]]) -> Iterator[list[int]]:
    """From junction to junction. What is then left are rings."""
    neighbours: defaultdict[int, dict[int, None]] = defaultdict(dict)
    for start, end in stretches:
        if start != end:
            neighbours[start][end] = neighbours[end][start] = None
    junctions = {node for node, others in neighbours.items() if len(others) != 2}
    for start in [*sorted(junctions), *neighbours]:
        while neighbours[start]:
            nodes = [start]
            while len(nodes) == 1 or (nodes[-1] not in junctions and nodes[-1] != start):
                onward, _ = neighbours[nodes[-1]].popitem()
                del neighbours[onward][nodes[-1]]
                nodes.append(onward)
            yield nodes
