"""Cancels the legs of a booking that are not yet picked up."""

from konsai.model.errors import NothingToCancelError
from konsai.planning.repair.replanning import relieve
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.views import is_past


def cancel(fleet: Fleet, booking: Booking) -> None:
    legs = [
        leg
        for leg in range(len(booking.request.legs))
        if booking.dropped.get(leg) in (None, "unserved") and not is_past(fleet, booking, 2 * leg)
    ]
    if not legs:
        raise NothingToCancelError(f"every leg of {booking.id!r} is already picked up or cancelled")
    van = fleet.vans[booking.vehicle]
    for leg in legs:
        booking.dropped[leg] = "cancelled"
        for index in (2 * leg, 2 * leg + 1):
            # A vehicle is not diverted once it has left.
            if booking.made.pop(index, None) is not None and (
                logged := fleet.entry(booking, index)
            ):
                logged[1].skip()
    booking.changed()
    relieve(fleet, van, van.plan)
