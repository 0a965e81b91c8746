"""Cancels the legs of a booking that are not yet picked up."""

from konsai.model.errors import NothingToCancelError
from konsai.planning.state.booking import Booking


def cancel(booking: Booking, now: int) -> None:
    """Only the commitment changes. What that does to the vehicle follows from its progress."""
    waiting = []
    for leg, state in reversed(list(enumerate(booking.states(now)))):
        if state in ("aboard", "done", "undelivered") or (
            state == "unserved" and booking.legs[leg].pickup
        ):
            break
        if state in ("planned", "unserved"):
            waiting.append(leg)
    if not waiting:
        raise NothingToCancelError(f"every leg of {booking.id!r} is already picked up or cancelled")
    booking.cancel(waiting, now)
