"""The cheapest plans of a family, by dynamic programming over its diagram."""

from collections.abc import Callable, Hashable
from typing import TypeVar

from konsai.study.family import DONE, NOTHING, Builder, Family
from konsai.study.limits import StudyBudget

Memory = TypeVar("Memory", bound=Hashable)


def cheapest(
    family: Family,
    price: Callable[[int, Memory], tuple[int, Memory]],
    first_memory: Memory,
    budget: StudyBudget,
    state_weight: int = 1,
) -> tuple[int, Family]:
    """The least cost in a family that is not empty, and all the sets of that cost.

    `price(variable, memory)` gives what a variable adds to the cost and what to remember after
    it. A state is a node with a memory, so the work grows with the diagram and not with the
    number of its sets. Costs are integers, so that a tie is exact.
    """
    nodes, root = family.nodes, family.root
    least: list[dict[Memory, int]] = [{} for _ in nodes]
    least[root][first_memory] = 0
    for node in range(root, DONE, -1):
        variable, without, with_it = nodes[node]
        budget.spend(len(least[node]) * state_weight)
        skipped, taken = least[without], least[with_it]
        for memory, cost in least[node].items():
            if without != NOTHING and (memory not in skipped or cost < skipped[memory]):
                skipped[memory] = cost
            added, after = price(variable, memory)
            if after not in taken or cost + added < taken[after]:
                taken[after] = cost + added
    best = min(least[DONE].values())

    # A set is cheapest exactly if it reaches each state on its way at that state's least cost.
    builder = Builder()
    kept = {(DONE, memory): DONE for memory, cost in least[DONE].items() if cost == best}
    for node in range(DONE + 1, root + 1):
        variable, without, with_it = nodes[node]
        for memory, cost in least[node].items():
            added, after = price(variable, memory)
            low = kept.get((without, memory), NOTHING)
            high = kept.get((with_it, after), NOTHING)
            if low != NOTHING and least[without][memory] != cost:
                low = NOTHING
            if high != NOTHING and least[with_it][after] != cost + added:
                high = NOTHING
            if low != NOTHING or high != NOTHING:
                kept[node, memory] = builder.node(variable, low, high)
    return best, builder.family(kept[root, first_memory])
