"""Where each vehicle and each leg is. These values come from `reports`, and are never stored."""

from typing import Literal, NamedTuple

from konsai.planning.state.facts import Dispatch
from konsai.problem.visits import VisitRef

Ending = Literal["cancelled", "no_show", "unserved"]

EARLY_S = 300
"""A vehicle that arrives no more than this before its visit is waiting at the door."""
SHORT_WAIT_S = 1_800
"""Up to this long at the stop of the next visit is waiting for it, and not a standby."""


class LogEntry(NamedTuple):
    """A visit that a vehicle has made, or is on its way to."""

    visit: VisitRef
    stop: str
    time: int
    service: int
    made_at: int
    """From this time on, it counts as made."""
    dispatch: int | None = None
    """Its place among the vehicle's dispatches, if a plan had sent the vehicle there."""
    reported: Literal["departed", "served"] | None = None
    skipped: bool = False
    """The vehicle goes there, but nobody boards or alights."""
    left_for: VisitRef | None = None
    """For a standby, the visit that the vehicle left early for."""

    @classmethod
    def assumed(cls, dispatch: Dispatch, index: int, time: int) -> "LogEntry":
        return cls(dispatch.visit, dispatch.stop, time, dispatch.service, time + 1, index)

    @property
    def ends_at(self) -> int:
        return self.time if self.skipped else self.time + self.service


class VehicleProgress(NamedTuple):
    log: tuple[LogEntry, ...] = ()
    held_until: int = 0
    """It cannot leave before this, because of a delay or a breakdown."""
    broken_down: bool = False
    breaks_behind: int = 0
    """How many of its breaks are taken, or were missed while it was broken down."""
    waiting_for: VisitRef | None = None
    """The visit that it left early for, if its log ends with the standby there."""


class LegStatus(NamedTuple):
    """`pickup` and `dropoff` are the log entries of `vehicle`, once it has left for them."""

    vehicle: str | None = None
    pickup: LogEntry | None = None
    dropoff: LogEntry | None = None
    ended: Ending | None = None
    """Why the leg will get no further."""
    undelivered: bool = False
    """Nobody took the parcel, so its drop-off is back where it came from."""

    def continues(self, before: "LegStatus") -> bool:
        """Whether it differs from `before` only by visits added, so that no limit has moved."""
        visits = ((before.pickup, self.pickup), (before.dropoff, self.dropoff))
        return (
            (self.ended, self.undelivered) == (before.ended, before.undelivered)
            and before.vehicle in (None, self.vehicle)
            and all(
                was is None or (now is not None and now.time == was.time) for was, now in visits
            )
        )
