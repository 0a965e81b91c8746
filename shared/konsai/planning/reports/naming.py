"""The reports that stand, each with the visit that it is about."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from konsai.planning.state.booking import Booking
from konsai.planning.state.facts import Dispatch, Fact
from konsai.planning.state.history import History
from konsai.problem.network import Network
from konsai.problem.visits import STANDBY, VisitAction, VisitRef, break_visit

# A driver who names no leg is taken to mean one that is not yet reported, unless a reported one
# is nearer in time by more than this.
_PREFER_UNREPORTED_S = 1_800
# A report on a standby that is further than this from any planned one is about none of them.
_STANDBY_WITHIN_S = 3_600
_ACTION_OF: dict[str, VisitAction] = {"no_show": "pickup", "undelivered": "dropoff"}

_Spans = dict[VisitRef, tuple[int, int]]
"""The visits that a report could mean, each with the time in which its leg or break is due."""


class Statement(NamedTuple):
    """A report that has not been withdrawn. `visit` is None if it names none."""

    time: int
    vehicle: str
    type: str
    visit: VisitRef | None
    delay_s: int
    issued: int
    report: str


def statements_of(
    network: Network, histories: Iterable[History], bookings: Mapping[str, Booking]
) -> list[Statement]:
    """In order of time. A report that gives part of a visit's name goes by the ones before it."""
    facts = [(fact, history) for history in histories for fact in _standing(history.facts)]
    facts.sort(key=lambda pair: (pair[0].time, pair[0].type == "departed", pair[0].id))
    namer, statements = _Namer(network), []
    for fact, history in facts:
        visit, booking = None, bookings.get(fact.request or "")
        if fact.type not in ("broke_down", "resumed"):
            visit = namer.name(fact, history, booking)
        if booking and booking.commitment.superseded and _puts_aboard(fact, visit):
            continue
        statements.append(
            Statement(
                fact.time,
                history.vehicle,
                fact.type,
                visit,
                fact.delay_s or 0,
                fact.issued,
                fact.id,
            )
        )
    return statements


def _puts_aboard(fact: Fact, visit: VisitRef | None) -> bool:
    """Nobody rides on a leg that a change has replaced."""
    leaves_with_them = fact.type == "departed" and visit is not None and visit.action == "dropoff"
    return fact.type in ("served", "undelivered") or leaves_with_them


def _standing(facts: Mapping[str, Fact]) -> list[Fact]:
    """A withdrawal can itself be withdrawn, so each is judged after those that name it."""
    withdrawals = [fact for fact in facts.values() if fact.withdraws]
    undecided = Counter(fact.withdraws for fact in withdrawals)
    ready, void = [fact for fact in withdrawals if not undecided[fact.id]], set()
    while ready:
        withdrawal = ready.pop()
        if withdrawal.id not in void:
            void.add(withdrawal.withdraws)
        undecided[withdrawal.withdraws] -= 1
        target = facts.get(withdrawal.withdraws or "")
        if target and target.withdraws and not undecided[target.id]:
            ready.append(target)
    silent = ("withdrawn", "unknown")
    return [fact for fact in facts.values() if fact.type not in silent and fact.id not in void]


class _Namer:
    """Takes the reports in order of time, and remembers which visits they have covered."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._served: dict[tuple[str | None, VisitRef], int] = {}
        """By vehicle for a break, and across vehicles for a request's visit."""
        self._departed: set[tuple[str | None, VisitRef]] = set()
        self._on_its_way: dict[str, bool] = {}
        """By vehicle, whether its last word was that it had left for a request or a break."""

    def name(self, fact: Fact, history: History, booking: Booking | None) -> VisitRef | None:
        action, owner = _ACTION_OF.get(fact.type, fact.action), None
        visit: VisitRef | None
        if action == "standby":
            return self._standby(fact, history)
        if action == "break":
            owner = history.vehicle
            visit = self._nearest(fact, owner, _break_spans(history))
        elif booking is None:
            return None
        elif action and fact.leg is not None:
            visit = VisitRef(booking.id, fact.leg, action)
        else:
            visit = self._nearest(fact, owner, self._request_spans(fact, action, booking))
        if visit and fact.type != "delayed":
            self._on_its_way[history.vehicle] = fact.type == "departed"
        if visit and fact.type == "departed":
            self._departed.add((owner, visit))
        elif visit and fact.type in ("served", "no_show"):
            self._served[owner, visit.dropoff if fact.type == "no_show" else visit] = fact.time
        return visit

    def _standby(self, fact: Fact, history: History) -> VisitRef:
        """The nearest planned one, unless the vehicle has left early for something else."""
        if fact.type == "served" and self._on_its_way.get(history.vehicle):
            return STANDBY
        planned = [d for d in history.dispatches[: fact.issued] if d.visit.action == "standby"]

        def remoteness(sent: Dispatch) -> int:
            away = max(0, sent.leaves_at - fact.time, fact.time - sent.time)
            return away + (not sent.stood_at(fact.time)) * _PREFER_UNREPORTED_S

        sent = min(reversed(planned), key=remoteness, default=None)
        if sent is None or remoteness(sent) > _STANDBY_WITHIN_S:
            return STANDBY
        self._on_its_way[history.vehicle] = False
        return sent.visit

    def _nearest(self, fact: Fact, owner: str | None, spans: _Spans) -> VisitRef | None:
        def remoteness(visit: VisitRef) -> int:
            begins, ends = spans[visit]
            covered = (owner, visit) in self._served or (owner, visit.dropoff) in self._served
            if fact.type == "departed" and fact.time >= begins:
                covered |= (owner, visit) in self._departed
            return max(0, begins - fact.time, fact.time - ends) + covered * _PREFER_UNREPORTED_S

        return min(spans, key=remoteness, default=None)

    def _request_spans(self, fact: Fact, action: str | None, booking: Booking) -> _Spans:
        spans = {}
        for visit in booking.visits:
            if action in (None, visit.action) and fact.leg in (None, visit.leg):
                pickup, dropoff = booking.promised(visit.pickup), booking.promised(visit.dropoff)
                boards = max(pickup.latest, self._served.get((None, visit.pickup), 0))
                ride = pickup.service + self._network.seconds(pickup.stop, dropoff.stop)
                spans[visit] = pickup.earliest, boards + ride
        return spans


def _break_spans(history: History) -> _Spans:
    windows = history.duty.break_windows if history.duty else []
    # An area edit may have taken away a break that the vehicle had been sent to.
    issued = {d.visit: (d.time, d.time) for d in history.dispatches if d.visit.action == "break"}
    return issued | {break_visit(i): window for i, window in enumerate(windows)}
