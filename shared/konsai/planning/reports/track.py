"""Replays one vehicle's day: what each known event does, with its plans assumed in between."""

from collections.abc import Sequence

from konsai.planning.reports.assumptions import Assumptions
from konsai.planning.reports.drive import OVERDUE_S, Drive
from konsai.planning.reports.events import AT_A_VISIT, Event
from konsai.planning.state.history import History
from konsai.planning.state.progress import EARLY_S, SHORT_WAIT_S, LogEntry, VehicleProgress
from konsai.problem.network import Network
from konsai.problem.terms import OPEN
from konsai.problem.visits import STANDBY, VisitRef


class Track:
    def __init__(
        self, network: Network, history: History, assumptions: Assumptions, now: int
    ) -> None:
        self._network, self._history, self._assumptions = network, history, assumptions
        self._drive = Drive(network, history, assumptions, now)
        self._log, self._plans = self._drive.log, self._drive.plans

    def resume(self, progress: VehicleProgress) -> None:
        """Starts from a log that ends with a reported visit, and not from the start of the day."""
        last = progress.log[-1].dispatch
        assert last is not None
        self._log.resume(progress.log, progress.breaks_behind)
        self._plans.pass_over(last + 1)
        self._drive.held_until = progress.held_until

    def replay(self, events: Sequence[Event]) -> VehicleProgress:
        drive, log = self._drive, self._log
        self._plans.expect_reports_on(e.visit for e in events if e.visit and e.kind in AT_A_VISIT)
        for event in events:
            self._take(event)
        drive.follow_plans(OPEN, OPEN)
        return VehicleProgress(
            tuple(log.entries),
            drive.held_until,
            drive.broken_down,
            log.breaks_behind,
            drive.waiting_for,
        )

    def _take(self, event: Event) -> None:
        visit = event.visit
        if event.kind == "delayed":
            self._delayed(event)
        elif event.kind == "broke_down":
            self._broke_down(event)
        elif visit is None:
            self._drive.get_going(event.time)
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
        self._drive.catch_up_with(event)
        if event.kind != "missed" and visit.request is not None:
            self._imply_visits_before(visit, event)
        time, skipped = event.time, event.kind != "served"
        made = LogEntry(
            visit, event.stop, time, event.service, time, event.dispatch, "served", skipped
        )
        self._drive.arrive(made)
        if event.kind == "missed":
            self._log.made[visit] = time
        elif event.kind == "undelivered":
            self._log.going_back.add(visit)
            self._plans.remove(event.dispatch)

    def _departed(self, event: Event, visit: VisitRef) -> None:
        drive = self._drive
        tapped_again = drive.heading and visit in (drive.heading.visit, drive.waiting_for)
        if self._log.is_behind(visit) or tapped_again:
            return
        drive.catch_up_with(event)
        if visit.action == "dropoff":
            evidence = self._assumptions.evidence_on(visit)
            if evidence.picked_up is None and evidence.carrier == self._history.vehicle:
                self._imply_visits_before(visit, event)
            if not self._log.carries(visit):
                return
        self._leave_for(visit, event)

    def _leave_for(self, visit: VisitRef, event: Event) -> None:
        """Leaving late makes the visit late. Leaving early does not bring it forward."""
        drive, log = self._drive, self._log
        if event.dispatch is None:
            on_the_road, head_start = self._network.seconds(log.stop, event.stop), 0
        else:
            sent = self._history.dispatches[event.dispatch]
            on_the_road, head_start = self._plans.drive_to(sent), sent.head_start
        drive.halfway_at, arrives = event.time + on_the_road // 2, event.time + on_the_road
        if firm := self._plans.firm(event.dispatch):
            time, wait, awaited = max(arrives, firm.time), 0, 1
        else:
            time = max(arrives, self._due(visit, event))
            wait, awaited = time - arrives - head_start, OVERDUE_S
        entry = LogEntry(
            visit, event.stop, time, event.service, time + awaited, event.dispatch, "departed"
        )
        if EARLY_S < wait <= SHORT_WAIT_S and log.would_skip(entry):
            # There is nobody to wait for, so the visit is skipped on arrival.
            entry, wait = entry._replace(time=arrives, made_at=arrives + awaited), 0
        if wait > EARLY_S or (visit.action == "pickup" and not self._plans.may_board(visit)):
            drive.waiting_for = visit
            if event.stop != log.stop:
                drive.heading = LogEntry(
                    STANDBY, event.stop, arrives, 0, arrives + 1, left_for=visit
                )
        else:
            self._plans.remove(event.dispatch)
            drive.heading, drive.waiting_for = entry, None

    def _due(self, visit: VisitRef, event: Event) -> int:
        """The soonest that the visit would be made, if the vehicle were already there."""
        if visit.action == "standby":
            return 0
        due = 0 if event.dispatch is None else self._history.dispatches[event.dispatch].time
        if visit.action == "pickup":
            due = max(due, self._assumptions.term(visit).earliest, self._log.soonest_pickup(visit))
        evidence = self._assumptions.evidence_on(visit)
        made = evidence.picked_up if visit.action == "pickup" else evidence.dropped_off
        return due if made is None or evidence.carrier != self._history.vehicle else min(due, made)

    def _stood_by(self, event: Event) -> None:
        if event.kind == "served":
            if (heading := self._drive.heading) and heading.visit == STANDBY:
                self._drive.arrive(heading)
            # One that has since left for something else cannot be standing there now.
            if self._drive.heading is None:
                self._log.confirm_standby(event.time)

    def _delayed(self, event: Event) -> None:
        """The visit that it is driving to comes that much later. With none, it waits that long."""
        drive = self._drive
        if drive.broken_down or not event.delay_s:
            return
        if event.dispatch == event.plan_before:
            drive.head_for(event.plan_before, event.time)
        else:
            drive.follow_plans(event.time, event.plan_before)
        if entry := drive.heading:
            later = max(entry.time, event.time) + event.delay_s - entry.time
            drive.heading = entry._replace(time=entry.time + later, made_at=entry.made_at + later)
        else:
            starts = self._history.duty.start if self._history.duty else 0
            drive.held_until = event.delay_s + max(
                event.time, starts, drive.held_until, self._log.free_at
            )

    def _broke_down(self, event: Event) -> None:
        drive = self._drive
        drive.follow_plans(event.time, event.plan_before)
        drive.turn_back()
        drive.broken_down, drive.waiting_for = True, None

    def _ridden_on(self, event: Event, dropoff: VisitRef) -> None:
        """Whoever is seen on another vehicle has left this one."""
        drive, log = self._drive, self._log
        drive.follow_plans(event.time, event.plan_before)
        boarding = drive.heading and drive.heading.visit == dropoff.pickup
        if drive.broken_down and log.carries(dropoff):
            del log.aboard[dropoff.request]
        elif boarding or log.carries(dropoff):
            drive.catch_up_with(event)
            if log.carries(dropoff):
                self._imply(dropoff, event.time, event.time)

    def _imply_visits_before(self, visit: VisitRef, event: Event) -> None:
        """Nobody alights without having boarded, or boards while aboard for the leg before."""
        log = self._log
        riding = log.aboard.get(visit.request)
        implied = [riding.dropoff] if riding and riding.leg != visit.leg else []
        if visit.action == "dropoff" and not log.carries(visit):
            implied.append(visit.pickup)
        for earlier in implied:
            there = log.stop_of(visit.pickup)
            onward = 0 if event.kind == "departed" else self._network.seconds(there, event.stop)
            self._imply(earlier, event.time - onward, event.time)

    def _imply(self, visit: VisitRef, over_by: int, known_at: int) -> None:
        service = self._assumptions.term(visit).service
        soonest = max(self._log.time, self._assumptions.not_before.get(visit, 0))
        time = min(known_at, max(soonest, over_by - service))
        self._drive.arrive(LogEntry(visit, self._log.stop_of(visit), time, service, time))
