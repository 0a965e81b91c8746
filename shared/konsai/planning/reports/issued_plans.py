"""The dispatches that a vehicle has yet to follow, and which of them comes next."""

from bisect import insort
from collections import Counter
from collections.abc import Iterable

from konsai.planning.reports.assumptions import Assumptions
from konsai.planning.reports.log_book import LogBook
from konsai.planning.state.facts import Dispatch
from konsai.planning.state.history import History
from konsai.planning.state.progress import LogEntry
from konsai.problem.network import Network
from konsai.problem.visits import VisitRef


class IssuedPlans:
    """A dispatch is never followed sooner than planned, and later only as the log requires."""

    def __init__(
        self, network: Network, history: History, assumptions: Assumptions, log: LogBook, now: int
    ) -> None:
        self._network, self._assumptions, self._log, self._now = network, assumptions, log, now
        self._dispatches = history.dispatches
        self._waiting = list(range(len(history.dispatches)))
        self._spoken_for: Counter[VisitRef] = Counter()

    def expect_reports_on(self, visits: Iterable[VisitRef]) -> None:
        """A visit is not assumed while a report on it is still to be reached."""
        self._spoken_for.update(visits)

    def reach_report_on(self, visit: VisitRef) -> None:
        self._spoken_for[visit] -= 1

    def is_spoken_for(self, visit: VisitRef) -> bool:
        return self._spoken_for.get(visit, 0) > 0

    def firm(self, index: int | None) -> Dispatch | None:
        """The dispatch at that place, if there is one and it is firm."""
        return (
            None if index is None or not self._dispatches[index].firm else self._dispatches[index]
        )

    def pass_over(self, count: int) -> None:
        del self._waiting[:count]

    def remove(self, index: int | None) -> None:
        if index in self._waiting:
            self._waiting.remove(index)

    def put_back(self, index: int | None) -> None:
        if index is not None and index not in self._waiting:
            insort(self._waiting, index)

    def next_entry(self, held_until: int, leaves_before: int, plan_before: int) -> LogEntry | None:
        """Takes the next visit that the vehicle leaves for before a time, if there is one."""
        waiting, position = self._waiting, 0
        while position < len(waiting) and (index := waiting[position]) < plan_before:
            dispatch = self._dispatches[index]
            if self._log.is_behind(dispatch.visit):
                del waiting[position]
                continue
            if not self._is_in_turn(dispatch):
                position += 1
                continue
            leaves_at, time = self._timed(dispatch, held_until)
            followed = self._is_followed(dispatch, leaves_at, time)
            if leaves_at >= leaves_before:
                if followed:
                    return None
                # A hold may yet be lifted, and then it could leave sooner.
                position += 1
                continue
            del waiting[position]
            if followed:
                return LogEntry.assumed(dispatch, index, time)
        return None

    def _is_in_turn(self, dispatch: Dispatch) -> bool:
        visit, log = dispatch.visit, self._log
        if self.is_spoken_for(visit):
            return False
        if visit.action == "dropoff":
            return log.carries(visit) and dispatch.stop == log.stop_of(visit)
        if visit.request is None:
            return dispatch.firm or not log.carries_a_passenger()
        return self.may_board(visit)

    def may_board(self, pickup: VisitRef) -> bool:
        """Whether this vehicle is done with the request's earlier legs."""
        if pickup.request in self._log.aboard:
            return False
        earlier = self._assumptions.booking(pickup).visits[: pickup.position]
        return not (earlier and self._spoken_for and any(map(self.is_spoken_for, earlier)))

    def drive_to(self, dispatch: Dispatch) -> int:
        """In seconds, as it was planned if it can be, so that new roads leave the past alone."""
        stop = self._log.stop
        if stop == dispatch.origin or stop not in self._network.index:
            return dispatch.time - dispatch.leaves_at - dispatch.head_start
        return self._network.seconds(stop, dispatch.stop)

    def _timed(self, dispatch: Dispatch, held_until: int) -> tuple[int, int]:
        """When the vehicle would leave for the visit, and when it would make it."""
        log, drive = self._log, self.drive_to(dispatch)
        free_at = max(log.free_at, held_until)
        ready = free_at + drive
        if dispatch.visit.action == "pickup" and dispatch.visit.leg and not dispatch.firm:
            ready = max(ready, log.soonest_pickup(dispatch.visit))
        time = dispatch.time
        if ready > time:
            time = ready + (time - ready) % self._network.area.step_s
        return max(free_at, time - drive - dispatch.head_start), time

    def _is_followed(self, dispatch: Dispatch, leaves_at: int, time: int) -> bool:
        """Whether the vehicle left for it while it was still the plan."""
        if dispatch.firm and time == dispatch.time:
            return True
        until = self._now if dispatch.recalled_at is None else dispatch.recalled_at
        if dispatch.visit.action == "pickup":
            cancelled_at = self._assumptions.cancelled_at(dispatch.visit)
            until = until if cancelled_at is None else min(until, cancelled_at)
        return leaves_at < until
