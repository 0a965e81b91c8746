"""What a rejected request is told."""

from typing import NamedTuple

from konsai.model.result import Reason, RefusalCause

_MESSAGES: dict[Reason, str] = {
    "unreachable": "No vehicle has roads to these stops and back.",
    "too_large": "No vehicle that can reach these stops has room for this load.",
    "window_too_short": "The times asked for cannot be met, even by a vehicle waiting at the door.",
    "outside_hours": "No vehicle is on duty for the whole of this trip.",
    "too_late": "It is too late for a vehicle to get there in time.",
    "fully_booked": "The other bookings leave no room at this time.",
    "search_limit": "No plan was found for this time, though one may exist.",
}


class Refusal(NamedTuple):
    reason: Reason
    message: str
    cause: RefusalCause | None = None
    leg: int | None = None

    @classmethod
    def plainly(cls, reason: Reason, leg: int | None = None) -> "Refusal":
        return cls(reason, _MESSAGES[reason], leg=leg)

    @property
    def is_hopeless(self) -> bool:
        """Whether no other time on the same date could help."""
        return self.reason in ("unreachable", "too_large") or self.cause in ("cutoff", "not_open")
