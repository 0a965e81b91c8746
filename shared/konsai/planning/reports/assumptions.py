"""When a pickup that a plan called for may be assumed to have been made."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from konsai.planning.reports.evidence import NO_EVIDENCE, Evidence
from konsai.planning.state.booking import Booking
from konsai.planning.state.history import History
from konsai.planning.state.progress import LogEntry
from konsai.problem.terms import Term
from konsai.problem.visits import VisitRef


@dataclass
class Assumptions:
    """The bookings, the evidence on them, and how clashes between vehicles have been settled."""

    bookings: Mapping[str, Booking]
    evidence: Mapping[str, Sequence[Evidence]]
    overruled: set[tuple[str, int | None]] = field(default_factory=set)
    """By vehicle and dispatch, pickups that clash with another vehicle's log."""
    not_before: dict[VisitRef, int] = field(default_factory=dict)
    """Pickups that are known only from a later report, and must wait for the leg before."""

    def booking(self, visit: VisitRef) -> Booking:
        assert visit.request is not None
        return self.bookings[visit.request]

    def term(self, visit: VisitRef) -> Term:
        return self.booking(visit).promised(visit)

    def evidence_on(self, visit: VisitRef) -> Evidence:
        legs = self.evidence.get(visit.request or "")
        return legs[visit.leg] if legs else NO_EVIDENCE

    def cancelled_at(self, visit: VisitRef) -> int | None:
        """When the leg was cancelled, unless a report shows that it was ridden all the same."""
        commitment = self.booking(visit).commitment
        stands = visit.leg in commitment.cancelled and self.evidence_on(visit).carrier is None
        return commitment.cancelled_at(visit.leg) if stands else None

    def nobody_boards(self, history: History, entry: LogEntry, aboard: Iterable[VisitRef]) -> bool:
        """For a pickup that no report confirms. `aboard` has the pickups of those on board."""
        evidence = self.evidence_on(entry.visit)
        if evidence.carrier is not None:
            return evidence.carrier != history.vehicle
        if entry.dispatch is None or history.dispatches[entry.dispatch].called_off:
            return True
        commitment = self.booking(entry.visit).commitment
        cancelled_at = commitment.cancelled_at(entry.visit.leg)
        return (
            evidence.no_show is not None
            or entry.visit.leg in commitment.cancelled
            or (cancelled_at is not None and cancelled_at < entry.made_at)
            or (evidence.over_by is not None and evidence.over_by < entry.made_at)
            or (history.vehicle, entry.dispatch) in self.overruled
            or self._room_is_taken(history, entry.dispatch, aboard)
        )

    def _room_is_taken(self, history: History, index: int, aboard: Iterable[VisitRef]) -> bool:
        """Plans keep within capacity, but reports may put somebody else aboard."""
        sent = history.dispatches[index]
        if not history.facts or sent.firm:
            return False
        load = Counter[str]()
        for pickup in aboard:
            load.update(self.booking(pickup).request.amounts)
        wanted = self.booking(sent.visit).request.amounts
        return any(
            n and load[kind] + n > history.capacity.get(kind, 0) for kind, n in wanted.items()
        )
