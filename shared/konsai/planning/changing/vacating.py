"""Takes a booking out of the plans, so that its changed form can be given a place."""

from konsai.planning.repair.replanning import relieve
from konsai.planning.reports.naming import statements_of
from konsai.planning.reports.settling import mend
from konsai.planning.reports.stocktaking import take_stock
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay

# A ride that ends sooner than this may be fixed as planned, to free the legs after it.
_FIXED_AHEAD_S = 2 * 3600


def vacate(fleet: Fleet, booking: Booking, kept: int) -> None:
    """Afterwards no plan has the booking, and no history names its legs after the first `kept`."""
    _supersede(fleet, booking, kept)
    van = fleet.vans[booking.vehicle]
    if booking.numbers.start in van.bookings:
        rest = [visit for visit in van.plan if visit[0] not in booking.numbers]
        van.release(booking)
        van.set_plan_aside()
        relieve(fleet, van, rest)


def fix_the_ride(fleet: Fleet, booking: Booking) -> bool:
    """Holds its vehicle to the plan until the rider has alighted. False if that is too far off.

    The visits that remain of a booking are all on one vehicle, so only then can the later legs go
    to another.
    """
    van, dispatches = fleet.vans[booking.vehicle], []
    for dispatch in van.planned_dispatches(before=fleet.now + _FIXED_AHEAD_S):
        dispatches.append(dispatch._replace(firm=True))
        if dispatch.visit == booking.pending[0]:
            van.history.issue(dispatches)
            mend(fleet, take_stock(fleet, [van]))
            return not booking.carried
    return False


def _supersede(fleet: Fleet, booking: Booking, kept: int) -> None:
    """A vehicle may have left for a leg that now changes, or its driver reported on it.

    That stays true of the leg as it was, which therefore lives on as a cancelled booking.
    """
    vans = [van for van in fleet.vans.values() if booking.id in van.history.requests]
    histories = [van.history for van in vans]
    statements = statements_of(fleet.network, histories, fleet.bookings)
    legs = {(s.vehicle, s.report): s.visit.leg for s in statements if s.visit}
    for history in histories:
        history.name_legs(
            booking.id, {r: leg for (v, r), leg in legs.items() if v == history.vehicle}
        )
    if not any(history.names_leg_from(booking.id, kept) for history in histories):
        return
    booking.cancel(range(kept, len(booking.legs)), fleet.now, from_leg=kept)
    _take_in(fleet, vans, booking)
    former = booking.superseded(
        len(fleet.superseded.get(booking.id, ())), fleet.next_number, kept, fleet.now
    )
    fleet.add(former)
    for van in vans:
        van.history.rename(booking.id, kept, former.id)
        van.changed = True
    _take_in(fleet, vans, booking, former)


def _take_in(fleet: Fleet, vans: list[VehicleDay], *bookings: Booking) -> None:
    mend(fleet, take_stock(fleet, vans, bookings))
