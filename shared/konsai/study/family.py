"""A family of sets of numbered variables, held by Graphillion.

Graphillion's universe, its table of element names, is global to the process. Nothing here sets
or reads it: families enter and leave as dumps, which speak of variable numbers alone, and only
operations that do not depend on the universe are used. So any number of scenarios can be studied
side by side, whatever else the process does with Graphillion between two calls.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cached_property
from math import inf
from typing import Any

from graphillion import setset

NOTHING, DONE = 0, 1
"""The terminals: the empty family, and the family of the empty set."""

Node = tuple[int, int, int]
"""A variable, and the nodes for the rest of a set without it and with it."""


class Builder:
    """Collects a diagram's nodes, children first."""

    def __init__(self) -> None:
        self._numbers: dict[Node, int] = {}

    def node(self, variable: int, without: int, with_it: int) -> int:
        if with_it == NOTHING:
            return without
        return self._numbers.setdefault((variable, without, with_it), len(self._numbers) + 2)

    def family(self, root: int) -> "Family":
        def name(node: int) -> str:
            return "BT"[node] if node <= DONE else str(node)

        if root <= DONE:
            return Family(setset.loads(f"{name(root)}\n.\n"))
        # Graphillion takes the last line for the root.
        lines = [
            f"{number} {variable} {name(without)} {name(with_it)}\n"
            for (variable, without, with_it), number in self._numbers.items()
            if number <= root
        ]
        return Family(setset.loads("".join(lines) + ".\n"))


class Family:
    """An immutable ZDD. Variables count from 1, and the lowest is nearest to the root."""

    def __init__(self, sets: Any) -> None:
        self._sets = sets

    @classmethod
    def of(cls, sets: Iterable[Iterable[int]]) -> "Family":
        builder = Builder()

        def trie(tails: list[tuple[int, ...]]) -> int:
            branches: dict[int, list[tuple[int, ...]]] = {}
            for tail in filter(None, tails):
                branches.setdefault(tail[0], []).append(tail[1:])
            node = DONE if () in tails else NOTHING
            for variable in sorted(branches, reverse=True):
                node = builder.node(variable, node, trie(branches[variable]))
            return node

        return builder.family(trie([tuple(sorted(set(members))) for members in sets]))

    @classmethod
    def one(cls, members: Iterable[int]) -> "Family":
        """The family of a single set, which may be long."""
        builder, node = Builder(), DONE
        for variable in sorted(members, reverse=True):
            node = builder.node(variable, NOTHING, node)
        return builder.family(node)

    def __bool__(self) -> bool:
        return bool(self._sets)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Family) and bool(self._sets == other._sets)

    def join(self, other: "Family") -> "Family":
        """Every union of one set from each."""
        return Family(self._sets.join(other._sets))

    def join_size_bound(self, other: "Family") -> int:
        """The most nodes that the join can have, if the two share no variable."""
        return self._paired_with(other) + other._paired_with(self)

    def _paired_with(self, other: "Family") -> int:
        # A node of the join is one of ours, with a node of theirs that is due at its variable.
        first, last = other._spans
        return sum(
            bisect_left(first, variable) - bisect_left(last, variable)
            for variable, _, _ in self.nodes[2:]
        )

    @cached_property
    def _spans(self) -> tuple[list[int], list[float]]:
        """Sorted, for each node, the variable of its highest parent, and its own."""
        entered = {self.root: 0}
        for variable, without, with_it in self.nodes[2:]:
            for child in (without, with_it):
                entered[child] = min(variable, entered.get(child, variable))
        entered.pop(NOTHING, None)
        own = [inf if node == DONE else self.nodes[node][0] for node in entered]
        return sorted(entered.values()), sorted(own)

    def projected(self, variables: Iterable[int]) -> "Family":
        """Each set without the other variables."""
        return Family(self._sets.meet(Family.one(variables)._sets))

    def including(self, parts: "Family") -> "Family":
        """The sets that contain one of `parts`."""
        return Family(self._sets.supersets(parts._sets))

    def excluding(self, parts: "Family") -> "Family":
        """The sets that contain none of `parts`."""
        # Graphillion's own non_supersets keeps a cache that it never empties.
        return Family(self._sets - self._sets.supersets(parts._sets))

    @cached_property
    def nodes(self) -> list[Node]:
        """The nodes by number: the two terminals, then children before parents."""
        numbers = {"B": NOTHING, "T": DONE}
        nodes: list[Node] = [(0, NOTHING, NOTHING)] * 2
        for line in self._sets.dumps().splitlines():
            if len(fields := line.split()) == 4:
                name, variable, without, with_it = fields
                numbers[name] = len(nodes)
                nodes.append((int(variable), numbers[without], numbers[with_it]))
        return nodes

    @property
    def root(self) -> int:
        return len(self.nodes) - 1 if self else NOTHING

    @property
    def size(self) -> int:
        """The number of nodes, terminals aside."""
        return len(self.nodes) - 2

    @property
    def variables(self) -> list[int]:
        """The variables that occur in any set."""
        return sorted({variable for variable, _, _ in self.nodes[2:]})

    def count(self) -> int:
        """The number of sets, exact however large."""
        counts = [0, 1]
        for _, without, with_it in self.nodes[2:]:
            counts.append(counts[without] + counts[with_it])
        return counts[self.root]

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        """The sets, in an order that depends on the family alone."""
        stack: list[tuple[int, tuple[int, ...]]] = [(self.root, ())]
        while stack:
            node, taken = stack.pop()
            if node == DONE:
                yield taken
            elif node != NOTHING:
                variable, without, with_it = self.nodes[node]
                stack += [(without, taken), (with_it, (*taken, variable))]
