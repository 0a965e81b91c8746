"""The two stored parts of a booking: what its owner was told, and what the planner has arranged."""

from collections.abc import Mapping
from typing import NamedTuple

from konsai.problem.terms import Term
from konsai.problem.visits import VisitRef


class Cancelled(NamedTuple):
    """One cancellation: of a leg and all those after it."""

    from_leg: int
    at: int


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
    cancellations: tuple[Cancelled, ...] = ()
    leg_quotes: tuple[int, ...] | None = None
    """Under a published fare, each leg's part of the quote."""
    changes: int = 0
    superseded: Cancelled | None = None
    """For what a booking was before a change: the legs that the change replaced, and when."""

    def cancelled_at(self, leg: int) -> int | None:
        """When the first cancellation came that reaches this leg."""
        if not self.cancellations:
            return None
        return min((at for first, at in self.cancellations if first <= leg), default=None)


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
