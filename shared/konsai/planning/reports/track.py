"""Replays one vehicle's day: the events that are known, and between them the plans as issued."""

from collections.abc import Sequence

from konsai.planning.reports.assumptions import Assumptions
from konsai.planning.reports.events import AT_A_VISIT, EARLY_S, Event
from konsai.planning.reports.issued_plans import IssuedPlans
from konsai.planning.reports.log_book import LogBook
from konsai.planning.state.history import History
from konsai.planning.state.progress import SHORT_WAIT_S, LogEntry, VehicleProgress
from konsai.problem.network import Network
from konsai.problem.terms import OPEN
from konsai.problem.visits import STANDBY, VisitRef

OVERDUE_S = 1_800
"""After `departed`, a visit that nobody reports is assumed made once it is this much overdue."""


class Track:
    def __init__(
        self, network: Network, history: History, assumptions: Assumptions, now: int
    ) -> None:
        self._network, self._history, self._assumptions = network, history, assumptions
        self._log = LogBook(history, assumptions)
        self._plans = IssuedPlans(network, history, assumptions, self._log, now)
        self._held_until, self._broken_down = 0, False
        self._heading: LogEntry | None = None
        """The visit that it is on its way to. It joins the log when the vehicle gets there."""
        self._halfway_at: int | None = None
        """When it is halfway there, if the driver has said that they left."""
        self._waiting_for: VisitRef | None = None

    def replay(self, events: Sequence[Event]) -> VehicleProgress:
        self._plans.expect_reports_on(e.visit for e in events if e.visit and e.kind in AT_A_VISIT)
        for event in events:
            self._take(event)
        self._follow_plans(OPEN, OPEN)
        log = self._log
        return VehicleProgress(
            tuple(log.entries),
            self._held_until,
            self._broken_down,
            log.breaks_behind,
            self._waiting_for,
        )

    def _take(self, event: Event) -> None:
        visit = event.visit
        if event.kind == "delayed":
            self._delayed(event)
        elif event.kind == "broke_down":
            self._follow_plans(event.time, event.plan_before)
            self._turn_back()
            self._broken_down, self._waiting_for = True, None
        elif visit is None:
            self._get_going(event.time)
        elif event.kind == "ridden_on":
            self._ridden_on(event, visit)
        else:
            if visit == STANDBY:
                self._stood_by(event)
            elif event.kind == "departed":
                self._departed(event, visit)
            else:
                self._called(event, visit)
            self._plans.reach_report_on(visit)

    def _called(self, event: Event, visit: VisitRef) -> None:
        """The driver was at the visit's stop."""
        self._catch_up_with(event)
        if event.kind != "missed" and visit.request is not None and not self._is_in_step(visit):
            drive = self._network.seconds(self._log.stop_of(visit.pickup), event.stop)
            self._imply_visits_before(visit, event.time - drive, event.time)
        time, skipped = event.time, event.kind != "served"
        self._arrive(
            LogEntry(
                visit, event.stop, time, event.service, time, event.dispatch, "served", skipped
            )
        )
        if event.kind == "missed":
            self._log.made[visit] = time
        elif event.kind == "undelivered":
            self._log.going_back.add(visit)
            self._plans.remove(event.dispatch)

    def _departed(self, event: Event, visit: VisitRef) -> None:
        """Leaving late makes the visit late. Leaving early does not bring it forward."""
        log = self._log
        going_there = self._heading and visit in (self._heading.visit, self._waiting_for)
        if log.is_behind(visit) or going_there:
            return
        self._catch_up_with(event)
        if visit.action == "dropoff":
            evidence = self._assumptions.evidence_on(visit)
            if evidence.picked_up is None and evidence.carrier == self._history.vehicle:
                self._imply_visits_before(visit, event.time, event.time)
            if not log.carries(visit):
                return
        drive = self._network.seconds(log.stop, event.stop)
        if event.dispatch is not None:
            drive = self._plans.drive_to(self._history.dispatches[event.dispatch])
        arrives, due = event.time + drive, self._due(event, visit)
        time = max(arrives, due)
        made_at = time + (1 if self._is_firm(event) else OVERDUE_S)
        entry = LogEntry(
            visit, event.stop, time, event.service, made_at, event.dispatch, "departed"
        )
        self._halfway_at = event.time + drive // 2
        wait = 0 if self._is_firm(event) else due - arrives
        if EARLY_S < wait <= SHORT_WAIT_S and log.would_skip(entry):
            entry, wait = entry._replace(time=arrives, made_at=arrives + OVERDUE_S), 0
        if wait > EARLY_S or (visit.action == "pickup" and not self._plans.may_board(visit)):
            self._waiting_for = visit
            if event.stop != log.stop:
                self._heading = LogEntry(
                    STANDBY, event.stop, arrives, 0, arrives + 1, left_for=visit
                )
        else:
            self._plans.remove(event.dispatch)
            self._heading, self._waiting_for = entry, None

    def _due(self, event: Event, visit: VisitRef) -> int:
        """The soonest that the visit would be made, if the vehicle were already there."""
        due = self._dispatch_time(event)
        if visit.request is None or self._is_firm(event):
            return due
        evidence = self._assumptions.evidence_on(visit)
        if visit.action == "pickup":
            opens = self._assumptions.bookings[visit.request].promised(visit).earliest
            due = max(due, opens, self._log.soonest_pickup(visit))
        made = evidence.picked_up if visit.action == "pickup" else evidence.dropped_off
        return due if made is None or evidence.carrier != self._history.vehicle else min(due, made)

    def _dispatch_time(self, event: Event) -> int:
        return 0 if event.dispatch is None else self._history.dispatches[event.dispatch].time

    def _is_firm(self, step: Event | LogEntry) -> bool:
        return step.dispatch is not None and self._history.dispatches[step.dispatch].firm

    def _is_next(self, entry: LogEntry) -> bool:
        return self._is_firm(entry) and not self._plans.is_spoken_for(entry.visit)

    def _stood_by(self, event: Event) -> None:
        if event.kind == "served":
            if self._heading and self._heading.visit == STANDBY:
                self._arrive(self._heading)
            self._log.confirm_standby(event.time)

    def _delayed(self, event: Event) -> None:
        """The visit that it is driving to comes that much later. With none, it waits that long."""
        self._follow_plans(event.time, event.plan_before)
        if self._broken_down or not event.delay_s:
            return
        if event.dispatch == event.plan_before:
            # The driver names a visit as still to come, though by the plan it may be past.
            self._set_off(event.time, event.plan_before + 1)
        if entry := self._heading:
            later = max(entry.time, event.time) + event.delay_s - entry.time
            self._heading = entry._replace(time=entry.time + later, made_at=entry.made_at + later)
        else:
            starts = self._history.duty.start if self._history.duty else 0
            free_at = max(event.time, starts, self._held_until, self._log.free_at)
            self._held_until = free_at + event.delay_s

    def _get_going(self, time: int) -> None:
        """Ends a breakdown or a wait. Breaks that a breakdown has overrun are not made up."""
        if self._broken_down and self._history.duty:
            missed = self._history.duty.breaks_over_by(time)
            self._log.breaks_behind = max(self._log.breaks_behind, missed)
        if self._broken_down or self._held_until > time:
            self._held_until, self._broken_down = time, False

    def _ridden_on(self, event: Event, dropoff: VisitRef) -> None:
        """Whoever is seen on another vehicle has left this one."""
        self._follow_plans(event.time, event.plan_before)
        if self._heading and self._heading.visit == dropoff.pickup:
            self._catch_up_with(event)
        if not self._log.carries(dropoff):
            return
        if self._broken_down:
            del self._log.aboard[dropoff.request]
            return
        self._catch_up_with(event)
        if self._log.carries(dropoff):
            self._imply(dropoff, event.time, event.time)

    def _follow_plans(self, until: int, plan_before: int) -> None:
        """Assumes the visits that count as made by then. It may end on its way to another."""
        while entry := self._set_off(until, plan_before):
            if entry.made_at > until or self._plans.is_spoken_for(entry.visit):
                return
            self._arrive(entry)

    def _catch_up_with(self, event: Event) -> None:
        """Assumes the visits that can have come before one that is known."""
        if self._heading and self._heading.visit == event.visit:
            self._heading = None
        else:
            as_issued = self._is_firm(event) and self._dispatch_time(event) >= event.time
            while entry := self._set_off(OPEN if as_issued else event.time, event.plan_before):
                if not self._came_before(entry, event) and not (as_issued and self._is_next(entry)):
                    break
                time, made_at = min(entry.time, event.time), min(entry.made_at, event.time)
                self._arrive(entry._replace(time=time, made_at=made_at))
            self._turn_back()
        self._get_going(event.time)

    def _came_before(self, entry: LogEntry, event: Event) -> bool:
        """Real drives vary, so one is ruled out only if it would have taken under half its time."""
        visit = entry.visit
        if visit != STANDBY and self._plans.is_spoken_for(visit):
            return False
        if self._halfway_at is None:
            onward = (
                0 if event.kind == "departed" else self._network.seconds(entry.stop, event.stop)
            )
            return entry.time + onward // 2 <= event.time
        if visit.action == "pickup" and not self._log.would_skip(entry):
            opens = self._assumptions.bookings[visit.request or ""].promised(visit).earliest
            return max(self._halfway_at, opens) <= event.time
        return self._halfway_at <= event.time

    def _is_in_step(self, visit: VisitRef) -> bool:
        if visit.action == "pickup":
            return visit.request not in self._log.aboard
        return self._log.carries(visit)

    def _imply_visits_before(self, visit: VisitRef, leaves_at: int, known_at: int) -> None:
        """Nobody alights without having boarded, or boards while aboard for the leg before."""
        log = self._log
        riding = log.aboard.get(visit.request)
        if riding and riding.leg != visit.leg:
            self._imply(riding.dropoff, leaves_at, known_at)
        if visit.action == "dropoff" and not log.carries(visit):
            self._imply(visit.pickup, leaves_at, known_at)

    def _imply(self, visit: VisitRef, over_by: int, known_at: int) -> None:
        service = self._assumptions.bookings[visit.request or ""].promised(visit).service
        soonest = max(self._log.time, self._assumptions.not_before.get(visit, 0))
        time = min(known_at, max(soonest, over_by - service))
        self._arrive(LogEntry(visit, self._log.stop_of(visit), time, service, time))

    def _set_off(self, before: int, plan_before: int) -> LogEntry | None:
        """The visit that it is on its way to, or else the next that it leaves for before then."""
        if self._heading is None and not self._broken_down:
            entry = self._plans.next_entry(self._held_until, before, plan_before)
            if entry and entry.visit == self._waiting_for:
                entry = entry._replace(reported="departed", made_at=entry.time + OVERDUE_S)
            self._heading, self._halfway_at = entry, None
        return self._heading

    def _arrive(self, entry: LogEntry) -> None:
        self._log.add(entry)
        self._heading = None
        if entry.visit != STANDBY:
            self._waiting_for = None

    def _turn_back(self) -> None:
        """It has not made the visit that it was heading for, which is therefore still to come."""
        if entry := self._heading:
            if not self._log.would_skip(entry):
                self._plans.put_back(entry.dispatch)
            self._heading = None
            if entry.visit == STANDBY:
                self._waiting_for = None
