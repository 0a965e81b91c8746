"""The two stored parts of a booking: what its owner was told, and what the planner has arranged."""

from collections.abc import Mapping
from typing import NamedTuple

from konsai.problem.terms import Term
from konsai.problem.visits import VisitRef


class Commitment(NamedTuple):
    """Only a command changes it, and never a report."""

    terms: tuple[Term, ...]
    """As accepted: the pickups' windows are the promises."""
    alone: int = 0
    quote: int = 0
    exact: bool = False
    elapsed_ms: float = 0
    cancelled: tuple[int, ...] = ()
    """The legs that were still waiting when it was cancelled."""
    cancelled_at: int | None = None
    leg_quotes: tuple[int, ...] | None = None
    """Under a published fare, each leg's part of the quote."""


class FirstCome(NamedTuple):
    """Under FCFS, the most that a plan may cost the request, and the times within that cost."""

    cap: float
    windows: tuple[tuple[int, int], ...]


class Allowance(NamedTuple):
    """The limits that replace a visit's own where it cannot be on time."""

    latest: int
    lag: int


Allowances = Mapping[VisitRef, Allowance]


class Arrangement(NamedTuple):
    """How the planner means to serve the visits that remain."""

    vehicles: tuple[str, ...] = ()
    """Every vehicle that it has been given to, the present one last."""
    first_come: FirstCome | None = None
    allowances: Mapping[VisitRef, Allowance] = {}
    given_up: Mapping[int, int] = {}
    """The legs that no vehicle could serve, each with the time when that was found."""
    pinned: bool = False
    """Its vehicle has left early for it, so no search may move it."""
