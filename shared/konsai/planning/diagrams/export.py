"""A diagram in the text form that Graphillion loads."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

from konsai import _kernel as kernel


@dataclass(frozen=True)
class ExportedDiagram:
    """Call `setset.set_universe(universe)`, then `setset.loads(text)`."""

    universe: list[Hashable]
    text: str
    plans: int


def export(diagram: kernel.Diagram, label: Callable[[int, int], Hashable]) -> ExportedDiagram:
    """`label(step, visit)` names each element."""
    nodes = diagram.nodes()
    variables = sorted({node[:3] for node in nodes})
    levels = {variable: level for level, variable in enumerate(variables, 1)}
    terminals = {0: "B", 1: "T"}
    lines = [
        f"{node} {levels[step, rank, visit]} {terminals.get(lo, lo)} {terminals.get(hi, hi)}"
        for node, (step, rank, visit, lo, hi) in enumerate(nodes, 2)
    ]
    text = "\n".join([*(lines or ["B" if diagram.empty else "T"]), ".", ""])
    return ExportedDiagram(
        [label(step, visit) for step, _, visit in variables], text, diagram.count()
    )
