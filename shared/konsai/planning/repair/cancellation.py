"""Cancels the legs of a booking that are not yet picked up."""

from konsai.model.errors import NothingToCancelError
from konsai.planning.state.booking import Booking


def cancel(booking: Booking, now: int, from_leg: int = 0) -> None:
    """Only the commitment changes. What that does to the vehicle follows from its progress."""
    states, first = booking.states(now), max(from_leg, booking.legs_begun(now))
    waiting = [leg for leg in range(first, len(states)) if states[leg] in ("planned", "unserved")]
    if not waiting:
        which = f"every leg from leg {from_leg} on" if from_leg else "every leg"
        raise NothingToCancelError(f"{which} of {booking.id!r} is already picked up or cancelled")
    booking.cancel(waiting, now, from_leg)
