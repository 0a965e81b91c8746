"""An accepted request: what was promised, how it is to be served, and how far it has got."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from konsai import _kernel as kernel
from konsai.model.request import Request
from konsai.model.result import LegState
from konsai.planning.state.commitments import (
    Allowances,
    Arrangement,
    Cancelled,
    Commitment,
    FirstCome,
)
from konsai.planning.state.former_ids import former_id
from konsai.planning.state.progress import LegStatus
from konsai.planning.state.remaining import Remaining
from konsai.problem.network import Network
from konsai.problem.terms import Term
from konsai.problem.visits import VisitRef, visits_of

_NOT_ARRANGED = Arrangement()


class Lateness(NamedTuple):
    """In seconds. Ordered from better to worse: a missed deadline outweighs all other lateness."""

    past_deadline: int = 0
    """By how much a drop-off passes its `latest`."""
    overall: int = 0
    """The most by which any limit is passed: a promise, a deadline or a ride limit."""


class Booking:
    """It changes only through its methods, and each of them tells `on_change`."""

    def __init__(
        self,
        request: Request,
        first_number: int,
        commitment: Commitment,
        arrangement: Arrangement = _NOT_ARRANGED,
    ) -> None:
        self.request, self.id = request, request.id
        self.visits = visits_of(request.id, len(request.legs))
        self.numbers = range(first_number, first_number + len(self.visits))
        """The kernel's numbers for its visits."""
        self._commitment, self._arrangement = commitment, arrangement
        self._legs = (LegStatus(),) * len(request.legs)
        self._remaining: Remaining | None = None
        self._job: kernel.Job | None = None
        self._on_change: Callable[[str], None] | None = None

    @property
    def commitment(self) -> Commitment:
        return self._commitment

    @property
    def arrangement(self) -> Arrangement:
        return self._arrangement

    @property
    def legs(self) -> tuple[LegStatus, ...]:
        return self._legs

    @property
    def vehicle(self) -> str:
        return self._arrangement.vehicles[-1]

    @property
    def pinned_to(self) -> str | None:
        """The vehicle that the office has chosen for it."""
        return self.request.vehicle

    @property
    def remaining(self) -> Remaining:
        if self._remaining is None:
            self._remaining = Remaining(
                self.request, self.visits, self._commitment, self._arrangement, self._legs
            )
        return self._remaining

    @property
    def pending(self) -> tuple[VisitRef, ...]:
        """The visits that are still to be planned. They are always on one vehicle."""
        return self.remaining.visits

    @property
    def carried(self) -> bool:
        """Whether its next visit is a drop-off."""
        return bool(self.pending) and self.pending[0].action == "dropoff"

    def number(self, visit: VisitRef) -> int:
        return self.numbers.start + visit.position

    def visit(self, number: int) -> VisitRef:
        return self.visits[number - self.numbers.start]

    def promised(self, visit: VisitRef) -> Term:
        """The visit's limits as they were accepted."""
        return self._commitment.terms[visit.position]

    def term(self, visit: VisitRef) -> Term:
        """The same, except that an undelivered parcel goes back."""
        return self.remaining.terms[visit.position]

    def job(self, network: Network) -> kernel.Job:
        if self._job is None:
            self._job = self.job_allowing(network, self._arrangement.allowances)
        return self._job

    def job_allowing(self, network: Network, allowances: Allowances) -> kernel.Job:
        """Its job as it would be with these allowances."""
        return self.remaining.job(network, self.numbers.start, allowances)

    def times(self, planned: Mapping[int, int]) -> dict[VisitRef, int]:
        """When each visit is made: by the log, or else by a plan's times for its numbers."""
        coming = {v: planned[n] for v in self.pending if (n := self.number(v)) in planned}
        return self.remaining.made | coming

    def lateness(self, times: Mapping[VisitRef, int], visits: Iterable[VisitRef]) -> Lateness:
        """How late these visits are, of those that have a time."""
        past_deadline = overall = 0
        for visit in visits:
            if visit in times:
                term = self.term(visit)
                overall = max(overall, times[visit] - term.latest)
                if visit.action == "dropoff":
                    past_deadline = max(past_deadline, times[visit] - term.latest)
                    overall = max(overall, times[visit] - times[visit.pickup] - term.lag)
        return Lateness(past_deadline, overall)

    def states(self, now: int) -> list[LegState]:
        states: list[LegState] = []
        for leg, status in enumerate(self._legs):
            state: LegState = "planned"
            if (ended := self.remaining.ended.get(leg)) is not None:
                state = ended
            elif status.undelivered:
                state = "undelivered"
            # A leg that is only assumed cannot be ahead of one that still awaits its report.
            elif states[-1:] not in (["planned"], ["aboard"]):
                if status.dropoff and status.dropoff.made_at <= now:
                    state = "done"
                elif status.pickup and status.pickup.made_at <= now:
                    state = "aboard"
            states.append(state)
        return states

    def legs_begun(self, now: int) -> int:
        """How many legs there are up to the last that has been picked up."""
        begun = (
            leg + 1
            for leg, state in enumerate(self.states(now))
            if state in ("aboard", "done", "undelivered")
            or (state == "unserved" and self._legs[leg].pickup)
        )
        return max(begun, default=0)

    def unserved_leg(self) -> int | None:
        """The first leg that was given up before its pickup, if it could still be served."""
        if self.pending:
            return None
        begun = max((leg + 1 for leg, status in enumerate(self._legs) if status.pickup), default=0)
        given_up = (leg for leg in self._arrangement.given_up if not self._legs[leg].ended)
        return min((leg for leg in given_up if leg >= begun), default=None)

    def as_if_waiting(self, leg: int, taking_up: int | None = None) -> "Booking":
        """A copy for trying things out, in which that leg and the later ones have not begun.

        Legs that were given up are pending again from `taking_up`, by default the same leg.
        """
        copy = Booking(self.request, self.numbers.start, self._commitment, self._arrangement)
        reset = (LegStatus() if status.pickup else status for status in self._legs[leg:])
        copy.follow((*self._legs[:leg], *reset))
        copy.take_up(leg if taking_up is None else taking_up)
        copy.keep_first(None)
        copy.allow({})
        return copy

    def superseded(self, count: int, first_number: int, from_leg: int, at: int) -> "Booking":
        """The booking as it was before a change, wholly cancelled and under an id of its own."""
        request = self.request.model_copy(update={"id": former_id(self.id, count)})
        commitment = self._commitment._replace(superseded=Cancelled(from_leg, at))
        former = Booking(request, first_number, commitment, Arrangement(self._arrangement.vehicles))
        former.cancel(range(len(self._legs)), at)
        former.follow((LegStatus(ended="cancelled"),) * len(self._legs))
        return former

    def watch(self, on_change: Callable[[str], None]) -> None:
        self._on_change = on_change

    def promise(self, terms: Iterable[Term]) -> None:
        if (terms := tuple(terms)) != self._commitment.terms:
            self._commitment = self._commitment._replace(terms=terms)
            self._changed()

    def note_quote(
        self, *, alone: int, quote: int, leg_quotes: tuple[int, ...] | None = None
    ) -> None:
        self._commitment = self._commitment._replace(
            alone=alone, quote=quote, leg_quotes=leg_quotes
        )
        self._changed(limits=False)

    def note_decision(self, *, exact: bool, elapsed_ms: float) -> None:
        self._commitment = self._commitment._replace(exact=exact, elapsed_ms=elapsed_ms)
        self._changed(limits=False)

    def note_changes(self, changes: int) -> None:
        self._commitment = self._commitment._replace(changes=changes)
        self._changed(limits=False)

    def restate(self, request: Request) -> None:
        """Takes a changed request that asks the same of the plan."""
        self.request = request
        self._commitment = self._commitment._replace(changes=self._commitment.changes + 1)
        self._changed()

    def cancel(self, legs: Iterable[int], at: int, from_leg: int = 0) -> None:
        before = self._commitment
        cancelled, cancellations = tuple(sorted({*before.cancelled, *legs})), before.cancellations
        if before.cancelled_at(from_leg) is None:
            cancellations += (Cancelled(from_leg, at),)
        self._commitment = before._replace(cancelled=cancelled, cancellations=cancellations)
        self._changed()

    def give_to(self, vehicle: str) -> None:
        vehicles = self._arrangement.vehicles
        if vehicles[-1:] != (vehicle,):
            vehicles = (*(other for other in vehicles if other != vehicle), vehicle)
            self._arrangement = self._arrangement._replace(vehicles=vehicles)
            self._changed(limits=False)

    def keep_first(self, first_come: FirstCome | None) -> None:
        self._arrange(self._arrangement._replace(first_come=first_come))

    def allow(self, allowances: Allowances) -> None:
        self._arrange(self._arrangement._replace(allowances=allowances))

    def keep_on_its_vehicle(self, pinned: bool) -> None:
        self._arrange(self._arrangement._replace(pinned=pinned))

    def give_up(self, legs: Iterable[int], at: int) -> None:
        """Marks legs that no vehicle can serve."""
        given_up = dict.fromkeys(legs, at) | dict(self._arrangement.given_up)
        self._arrange(self._arrangement._replace(given_up=given_up, allowances={}))

    def take_up(self, first_leg: int = 0) -> None:
        """Makes the legs that were given up, from that one on, pending again."""
        kept = {leg: at for leg, at in self._arrangement.given_up.items() if leg < first_leg}
        self._arrange(self._arrangement._replace(given_up=kept))

    def follow(self, legs: tuple[LegStatus, ...]) -> None:
        """Takes its progress as it has been worked out."""
        if legs != self._legs:
            self._legs = legs
            self._changed()

    def _arrange(self, arrangement: Arrangement) -> None:
        if arrangement != self._arrangement:
            self._arrangement = arrangement
            self._changed()

    def _changed(self, *, limits: bool = True) -> None:
        if limits:
            self._remaining = self._job = None
        if self._on_change:
            self._on_change(self.id)
