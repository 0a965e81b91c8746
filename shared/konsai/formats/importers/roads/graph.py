"""Fastest paths on a road graph.

A cost is one integer: milliseconds in the high bits and millimetres in the low ones. So of two
ways that take equally long, the shorter wins.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence

_LENGTH_BITS = 40
_UNREACHED = 1 << 100


def road_cost(metres: float, kmh: float) -> int:
    return round(metres * 3600 / kmh) << _LENGTH_BITS | round(metres * 1000)


def seconds_of(cost: int) -> int:
    """Rounded up, so that a way through a third stop never seems faster than the fastest."""
    return -(-(cost >> _LENGTH_BITS) // 1000)


def metres_of(cost: int) -> int:
    return ((cost & (1 << _LENGTH_BITS) - 1) + 500) // 1000


class Graph:
    def __init__(self) -> None:
        self._onward: dict[int, dict[int, int]] = defaultdict(dict)
        self._back: dict[int, dict[int, int]] = defaultdict(dict)

    def add(self, start: int, end: int, cost: int) -> None:
        if start != end and cost < self._onward[start].get(end, _UNREACHED):
            self._onward[start][end] = self._back[end][start] = cost

    def networks(self) -> list[list[int]]:
        """The sets of nodes within which one can drive there and back (Kosaraju's method)."""
        finished: list[int] = []
        seen: set[int] = set()
        for root in list(self._onward):
            if root in seen:
                continue
            seen.add(root)
            stack = [(root, iter(self._onward[root]))]
            while stack:
                node = next((n for n in stack[-1][1] if n not in seen), None)
                if node is None:
                    finished.append(stack.pop()[0])
                else:
                    seen.add(node)
                    stack.append((node, iter(self._onward[node])))
        networks = []
        for root in reversed(finished):
            if root in seen:
                seen.remove(root)
                network = [root]
                for member in network:
                    joined = [n for n in self._back[member] if n in seen]
                    seen.difference_update(joined)
                    network += joined
                networks.append(network)
        return networks

    def costs_between(self, stops: Sequence[int]) -> Iterable[list[int]]:
        """A row for each stop, all of which must lie in one network. Destroys the graph."""
        self._bypass_all_but(set(stops))
        index = {node: i for i, node in enumerate({*stops, *self._onward, *self._back})}
        edges = [[(index[n], cost) for n, cost in self._onward[node].items()] for node in index]
        targets = [index[stop] for stop in stops]
        return (_costs_from(source, targets, edges) for source in targets)

    def _bypass_all_but(self, kept: set[int]) -> None:
        """Join a node's neighbours directly wherever that adds no edges.

        Bends, dead ends and three-way junctions are nearly all of a road map.
        """
        pending = (self._onward.keys() | self._back.keys()) - kept
        while pending:
            node = pending.pop()
            before, after = self._back[node], self._onward[node]
            bypasses = len(before) * len(after) - len(before.keys() & after.keys())
            if bypasses > len(before) + len(after):
                continue
            del self._back[node], self._onward[node]
            for end in after:
                del self._back[end][node]
            for start, first in before.items():
                del self._onward[start][node]
                for end, second in after.items():
                    self.add(start, end, first + second)
            pending |= (before.keys() | after.keys()) - kept


def _costs_from(source: int, targets: list[int], edges: list[list[tuple[int, int]]]) -> list[int]:
    costs = [_UNREACHED] * len(edges)
    costs[source] = 0
    queue, waiting = [(0, source)], set(targets)
    while waiting:
        cost, node = heapq.heappop(queue)
        if cost == costs[node]:
            waiting.discard(node)
            for neighbour, step in edges[node]:
                if cost + step < costs[neighbour]:
                    costs[neighbour] = cost + step
                    heapq.heappush(queue, (cost + step, neighbour))
    return [costs[target] for target in targets]
