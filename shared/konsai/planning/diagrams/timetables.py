"""One vehicle's feasible timetables, and the best of them."""

from dataclasses import dataclass
from enum import IntEnum

from konsai import _kernel as kernel

Plan = list[tuple[int, int]]
"""Each visit's number and start, in the order driven."""
Cost = tuple[float, float, float]
"""The objective, then the requests' own cost, then their steps aboard."""


class Rung(IntEnum):
    WHOLE = 1
    """All plans."""
    ORDER = 2
    """The current order at any timing, with some requests free to go anywhere in it."""
    BAND = 3
    """The same, with times near the current ones."""


@dataclass(frozen=True, slots=True)
class Timetables:
    """`plan` is always in `diagram`."""

    tour: kernel.Tour
    diagram: kernel.Diagram
    plan: Plan
    cost: Cost
    rung: Rung
    exact: bool
    """No better plan exists."""
    crowded_at: int | None = None
    """The summed width of the tour's windows when all plans last proved too many."""
