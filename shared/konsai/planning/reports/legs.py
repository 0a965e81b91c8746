"""Reads each leg's status off the vehicles' logs, and finds where the logs clash."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from konsai.planning.reports.assumptions import Assumptions
from konsai.planning.state.booking import Booking
from konsai.planning.state.progress import Ending, LegStatus, LogEntry, VehicleProgress
from konsai.problem.terms import OPEN
from konsai.problem.visits import VisitRef


class _Clash(NamedTuple):
    """A pickup that is logged for a time before the rider was free to board."""

    vehicle: str
    pickup: LogEntry
    free_at: int


class Logs:
    def __init__(self, vehicles: Mapping[str, VehicleProgress], assumptions: Assumptions) -> None:
        self._vehicles, self._assumptions = vehicles, assumptions
        self._made: defaultdict[VisitRef, dict[str, LogEntry]] = defaultdict(dict)
        for vehicle, progress in vehicles.items():
            for entry in progress.log:
                if not entry.skipped:
                    self._made[entry.visit][vehicle] = entry
        self._clashes: list[_Clash] = []

    def legs_of(self, booking: Booking) -> tuple[LegStatus, ...]:
        legs: list[LegStatus] = []
        free_at, sent_back = 0, False
        for pickup in booking.visits[::2]:
            if boardings := self._made.get(pickup):
                status = self._begun(pickup, boardings)
                assert status.vehicle and status.pickup
                unknown = self._assumptions.evidence_on(pickup).carrier is None
                free_at = OPEN if sent_back and unknown else free_at
                if status.pickup.time < free_at:
                    self._clashes.append(_Clash(status.vehicle, status.pickup, free_at))
                free_at, sent_back = status.pickup.time, status.undelivered
            else:
                status = self._not_begun(booking, pickup, sent_back)
            if status.dropoff:
                free_at = status.dropoff.time
            elif not status.ended:
                free_at = max(free_at, booking.arrangement.given_up.get(pickup.leg, OPEN))
            legs.append(status)
        return tuple(legs)

    def settle_first_clash(self) -> bool:
        """An assumed pickup gives way. One that a later report implies is put off instead."""
        assumptions = self._assumptions
        for vehicle, pickup, free_at in sorted(self._clashes, key=lambda c: (c.pickup.time, c[0])):
            if assumptions.evidence_on(pickup.visit).carrier is None:
                assumptions.overruled.add((vehicle, pickup.dispatch))
                return True
            if assumptions.not_before.get(pickup.visit, 0) < free_at < OPEN:
                assumptions.not_before[pickup.visit] = free_at
                return True
        return False

    def _begun(self, pickup: VisitRef, boardings: dict[str, LogEntry]) -> LegStatus:
        # Where two vehicles are assumed to have come, the rider took the first.
        vehicle, *others = sorted(boardings, key=lambda name: (boardings[name].time, name))
        self._clashes += (_Clash(other, boardings[other], OPEN) for other in others)
        evidence = self._assumptions.evidence_on(pickup)
        dropoff = self._made[pickup.dropoff].get(vehicle)
        stranded = dropoff is None and (
            self._vehicles[vehicle].broken_down or evidence.over_by is not None
        )
        ended: Ending | None = "unserved" if stranded else None
        return LegStatus(
            vehicle, boardings[vehicle], dropoff, ended, evidence.turned_back is not None
        )

    def _not_begun(self, booking: Booking, pickup: VisitRef, sent_back: bool) -> LegStatus:
        evidence = self._assumptions.evidence_on(pickup)
        if no_show := evidence.no_show:
            cancelled_at = self._assumptions.cancelled_at(pickup)
            if cancelled_at is None or no_show.time < cancelled_at:
                return LegStatus(no_show.vehicle, ended="no_show")
        if booking.commitment.cancelled_at(pickup.leg) is not None:
            return LegStatus(ended="cancelled")
        # The rider has gone on without this leg, or the parcel never came to where it starts.
        if evidence.over_by is not None or sent_back:
            return LegStatus(ended="unserved")
        return LegStatus()
