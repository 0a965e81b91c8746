"""One vehicle's feasible timetables, and the best of them."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from konsai import _kernel as kernel

Plan = list[tuple[int, int]]
"""Each visit's number and start, in the order driven."""


class Cost(NamedTuple):
    """Plans are compared field by field. Under FCFS the three after the objective are 0."""

    objective: float
    discourtesy: int
    """Grows with each passenger who is kept aboard at their own stop."""
    scarcity: int
    """The vehicle's rank in what others lack, once for each request."""
    parcels: int
    """The summed times of the parcels' drop-offs."""
    risk: int
    """The limits that are expected to be missed, in thousandths."""
    own: float
    """The requests' own cost."""
    aboard: float
    """Their steps aboard."""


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
