"""What an edit of the area does to a day's bookings."""

from konsai.planning.state import views
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet


def broken_by_change(before: Fleet, after: Fleet) -> list[str]:
    """The requests that their vehicle can no longer serve as it would have."""
    broken = [
        old.id
        for old, new in zip(before.bookings, after.bookings, strict=True)
        if old.pending and (old.vehicle != new.vehicle or _is_worse(before, old, after, new))
    ]
    for vehicle, van in after.vans.items():
        old, new = (before.vans.get(vehicle) or van).progress, van.progress
        overworked = new.overtime > old.overtime or len(new.breaks_put_off) > len(
            old.breaks_put_off
        )
        if overworked and not any(booking.id in broken for booking in van.bookings.values()):
            broken += [booking.id for booking in van.bookings.values()]
    return broken


def _is_worse(before: Fleet, old: Booking, after: Fleet, new: Booking) -> bool:
    was = views.legs_of(before, old, dict(before.vans[old.vehicle].plan))
    now = views.legs_of(after, new, dict(after.vans[new.vehicle].plan))
    return old.pending != new.pending or any(b[1] > a[1] for a, b in zip(was, now, strict=True))
