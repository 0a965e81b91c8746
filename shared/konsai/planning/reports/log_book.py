"""One vehicle's log while it is being worked out, and what the log so far implies."""

from collections.abc import Iterator, Sequence

from konsai.planning.reports.assumptions import Assumptions
from konsai.planning.state.history import History
from konsai.planning.state.progress import LogEntry
from konsai.problem.visits import STANDBY, VisitRef


class LogBook:
    """Entries are only ever added, in the order driven."""

    def __init__(self, history: History, assumptions: Assumptions) -> None:
        self._history, self._assumptions = history, assumptions
        self.entries: list[LogEntry] = []
        self.stop = history.home
        self.time = self.free_at = self._made_at = 0
        self.made: dict[VisitRef, int] = {}
        """The visits that need no other call, with their times."""
        self.aboard: dict[str | None, VisitRef] = {}
        """By request, the pickup of each leg that is in the vehicle."""
        self.going_back: set[VisitRef] = set()
        """The drop-offs of parcels that nobody took."""
        self.breaks_behind = 0

    def carries(self, dropoff: VisitRef) -> bool:
        pickup = self.aboard.get(dropoff.request)
        return pickup is not None and pickup.leg == dropoff.leg

    def carries_a_passenger(self) -> bool:
        riding = map(self._assumptions.booking, self._riding())
        return any(booking.request.kind == "passenger" for booking in riding)

    def _riding(self) -> Iterator[VisitRef]:
        """Plans leave out a leg that has been given up, so it stands in no assumption's way."""
        for pickup in self.aboard.values():
            if pickup.leg not in self._assumptions.booking(pickup).arrangement.given_up:
                yield pickup

    def is_behind(self, visit: VisitRef) -> bool:
        return visit in self.made or (visit.action == "break" and visit.leg < self.breaks_behind)

    def stop_of(self, visit: VisitRef) -> str:
        return self._assumptions.term(visit.pickup if visit in self.going_back else visit).stop

    def soonest_pickup(self, pickup: VisitRef) -> int:
        """The end of the stay after the leg before."""
        soonest = self._assumptions.not_before.get(pickup, 0)
        alighted = self.made.get(VisitRef(pickup.request, pickup.leg - 1, "dropoff"))
        if alighted is None:
            return soonest
        return max(soonest, alighted + self._assumptions.term(pickup).lag)

    def would_skip(self, entry: LogEntry) -> bool:
        return (
            entry.visit.action == "pickup"
            and entry.reported != "served"
            and self._assumptions.nobody_boards(self._history, entry, self._riding())
        )

    def add(self, entry: LogEntry) -> None:
        if entry.made_at < self._made_at:
            # It cannot count as made while a visit before it still awaits its report.
            entry = entry._replace(made_at=self._made_at)
        if self.would_skip(entry):
            entry = entry._replace(skipped=True)
        self._enter(entry)

    def resume(self, entries: Sequence[LogEntry], breaks_behind: int) -> None:
        for entry in entries:
            self._enter(entry)
        self.breaks_behind = breaks_behind

    def _enter(self, entry: LogEntry) -> None:
        self.entries.append(entry)
        self.stop, self.time, self._made_at = entry.stop, entry.time, entry.made_at
        self.free_at = entry.ends_at
        visit = entry.visit
        if entry.skipped or visit == STANDBY:
            return
        self.made[visit] = entry.time
        if visit.action == "pickup":
            self.aboard[visit.request] = visit
        elif visit.action == "dropoff":
            del self.aboard[visit.request]
        elif visit.action == "break":
            self.breaks_behind = max(self.breaks_behind, visit.leg + 1)

    def confirm_standby(self, time: int) -> None:
        last = self.entries[-1] if self.entries else None
        if last and last.visit == STANDBY and not last.reported:
            self.entries[-1] = last._replace(time=time, made_at=time, reported="served")
            self.time = self.free_at = self._made_at = time
