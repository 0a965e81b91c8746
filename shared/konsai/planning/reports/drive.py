"""A vehicle moving through its issued plans, as far as it can be assumed to have got."""

from konsai.planning.reports.assumptions import Assumptions
from konsai.planning.reports.events import Event
from konsai.planning.reports.issued_plans import IssuedPlans
from konsai.planning.reports.log_book import LogBook
from konsai.planning.state.history import History
from konsai.planning.state.progress import LogEntry
from konsai.problem.network import Network
from konsai.problem.terms import OPEN
from konsai.problem.visits import STANDBY, VisitRef

OVERDUE_S = 1_800
"""After `departed`, a visit that nobody reports is assumed made once it is this much overdue."""


class Drive:
    def __init__(
        self, network: Network, history: History, assumptions: Assumptions, now: int
    ) -> None:
        self._network, self._history, self._assumptions = network, history, assumptions
        self.log = LogBook(history, assumptions)
        self.plans = IssuedPlans(network, history, assumptions, self.log, now)
        self.held_until, self.broken_down = 0, False
        self.heading: LogEntry | None = None
        """The visit that it is on its way to. It joins the log when the vehicle gets there."""
        self.halfway_at: int | None = None
        """When it is halfway there, if the driver has said that they left."""
        self.waiting_for: VisitRef | None = None

    def follow_plans(self, until: int, plan_before: int) -> None:
        """Assumes the visits that count as made by then. It may end on its way to another."""
        while entry := self._set_off(until, plan_before):
            if entry.made_at > until or self.plans.is_spoken_for(entry.visit):
                return
            self.arrive(entry)

    def head_for(self, dispatch: int, time: int) -> None:
        """The driver names their next visit: it is not made, and those due before it are."""
        while entry := self._set_off(time, dispatch):
            is_earlier = entry.dispatch is None or entry.dispatch < dispatch
            if not is_earlier or entry.time >= time or self.plans.is_spoken_for(entry.visit):
                return
            self.arrive(entry._replace(made_at=min(entry.made_at, time)))
        self._set_off(time, dispatch + 1)

    def catch_up_with(self, event: Event) -> None:
        """Assumes the visits that can have come before one that is known."""
        if self.heading and self.heading.visit == event.visit:
            self.heading = None
        else:
            # A report that agrees with a firm dispatch leaves the firm ones before it in order.
            sent = self.plans.firm(event.dispatch)
            as_issued = sent is not None and sent.time >= event.time
            while entry := self._set_off(OPEN if as_issued else event.time, event.plan_before):
                if entry.visit != STANDBY and self.plans.is_spoken_for(entry.visit):
                    break
                if not (as_issued and self.plans.firm(entry.dispatch)) and not self._could_precede(
                    entry, event
                ):
                    break
                time, made_at = min(entry.time, event.time), min(entry.made_at, event.time)
                self.arrive(entry._replace(time=time, made_at=made_at))
            self.turn_back()
        self.get_going(event.time)

    def arrive(self, entry: LogEntry) -> None:
        self.log.add(entry)
        self.heading = None
        if entry.visit != STANDBY:
            self.waiting_for = None

    def turn_back(self) -> None:
        """It has not made the visit that it was heading for, which is therefore still to come."""
        if entry := self.heading:
            if not self.log.would_skip(entry):
                self.plans.put_back(entry.dispatch)
            self.heading = None
            if entry.visit == STANDBY:
                self.waiting_for = None

    def get_going(self, time: int) -> None:
        """Ends a breakdown or a wait. Breaks that a breakdown has overrun are not made up."""
        if self.broken_down and self._history.duty:
            missed = self._history.duty.breaks_over_by(time)
            self.log.breaks_behind = max(self.log.breaks_behind, missed)
        if self.broken_down or self.held_until > time:
            self.held_until, self.broken_down = time, False

    def _could_precede(self, entry: LogEntry, event: Event) -> bool:
        """Real drives vary, so one is ruled out only if it would have taken under half its time."""
        if self.halfway_at is None:
            # A departure is reported from wherever the vehicle was, and the rest from their stops.
            there = entry.stop if event.kind == "departed" else event.stop
            return entry.time + self._network.seconds(entry.stop, there) // 2 <= event.time
        if entry.visit.action == "pickup" and not self.log.would_skip(entry):
            return max(self.halfway_at, self._assumptions.term(entry.visit).earliest) <= event.time
        return self.halfway_at <= event.time

    def _set_off(self, before: int, plan_before: int) -> LogEntry | None:
        """The visit that it is on its way to, or else the next that it leaves for before then."""
        if self.heading is None and not self.broken_down:
            entry = self.plans.next_entry(self.held_until, before, plan_before)
            if entry and entry.visit == self.waiting_for:
                entry = entry._replace(reported="departed", made_at=entry.time + OVERDUE_S)
            self.heading, self.halfway_at = entry, None
        return self.heading
