"""What an edit of the area does to a day's bookings."""

from konsai.planning.state import views
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet


def broken_by_change(before: Fleet, after: Fleet) -> list[str]:
    """The requests that their vehicle can no longer serve as it would have."""
    broken = [
        name
        for name, old in before.bookings.items()
        if old.pending and _is_worse(before, old, after, after.bookings[name])
    ]
    for vehicle, van in after.vans.items():
        old, new = (before.vans.get(vehicle) or van).leeway, van.leeway
        more_late_breaks = len(new.breaks_put_off) > len(old.breaks_put_off)
        overworked = new.overtime > old.overtime or more_late_breaks
        if overworked and not any(booking.id in broken for booking in van.bookings.values()):
            broken += [booking.id for booking in van.bookings.values()]
    return broken


def _is_worse(before: Fleet, old: Booking, after: Fleet, new: Booking) -> bool:
    legs = zip(views.legs_of(before, old), views.legs_of(after, new), strict=True)
    later = any(
        now.late_s > was.late_s or (now.missed_connection and not was.missed_connection)
        for was, now in legs
    )
    return later or old.vehicle != new.vehicle or old.pending != new.pending
