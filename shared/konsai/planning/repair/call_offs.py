"""The few cases in which a vehicle is told to do something before it has a new plan."""

from itertools import pairwise

from konsai.planning.deciding.assignment import Assignment
from konsai.planning.diagrams.timetables import Plan
from konsai.planning.state.booking import Booking
from konsai.planning.state.facts import Dispatch
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.progress import LogEntry
from konsai.planning.state.vehicle_day import VehicleDay

# A vehicle that is less late than this is not worth stopping on its way.
_LATE_ENOUGH_S = 120


def pickup_better_made_by_another(fleet: Fleet, van: VehicleDay) -> LogEntry | None:
    """The pickup that it is driving to, if that will be late and another vehicle would not be."""
    entry = van.progress.log[-1] if van.progress.log else None
    if entry is None or entry.time < fleet.now or not _is_open_pickup(fleet, entry):
        return None
    booking = fleet.bookings[entry.visit.request or ""]
    pickup, dropoff = booking.term(entry.visit), booking.term(entry.visit.dropoff)
    arrives = entry.ends_at + fleet.network.seconds(pickup.stop, dropoff.stop)
    if entry.time < pickup.latest + _LATE_ENOUGH_S and arrives <= dropoff.latest:
        return None
    waiting = booking.as_if_waiting(entry.visit.leg)
    if (
        booking.vehicle != van.id
        or booking.pinned_to == van.id
        or not fleet.has_open_stops(waiting)
    ):
        return None
    assignment = Assignment(fleet.ladder, waiting.job(fleet.network), first_come=False)
    return entry if any(assignment.possible(v) for v in fleet.working if v is not van) else None


def undeliverable_pickups(fleet: Fleet, van: VehicleDay) -> list[int]:
    """The dispatches of pickups still to come that it could not follow with their drop-offs."""
    return [
        entry.dispatch
        for entry in van.progress.log
        if _is_open_pickup(fleet, entry)
        and entry.dispatch is not None
        and (booking := fleet.bookings[entry.visit.request or ""]).legs[entry.visit.leg].dropoff
        is None
        and not can_serve(fleet, van, booking.as_if_waiting(entry.visit.leg))
    ]


def urgent_dropoffs(fleet: Fleet, van: VehicleDay, near: Plan) -> list[Dispatch]:
    """No plan starts over capacity, so it drives straight to drop-offs until the rest fit."""
    if van.duty is None or not van.in_service:
        return []
    network, times = fleet.network, dict(near)
    aboard = [b for b in van.bookings.values() if b.carried and can_serve(fleet, van, b)]
    aboard.sort(key=lambda b: (times.get(b.number(b.pending[0]), 0), b.numbers.start))
    stop, free_at, dispatches = van.position, van.free_at(fleet.now), []
    while _exceeds(fleet, aboard, van.duty.capacity):
        booking = aboard.pop(0)
        term = booking.term(booking.pending[0])
        ready = max(term.earliest, free_at + network.seconds(stop, term.stop))
        time = ready + (van.duty.start - ready) % network.area.step_s
        dispatch = van.dispatch_to(booking.number(booking.pending[0]), time, stop)
        dispatches.append(dispatch._replace(firm=True))
        stop, free_at = term.stop, time + term.service
    return dispatches


def can_serve(fleet: Fleet, van: VehicleDay, booking: Booking) -> bool:
    """Whether it has the roads and, for those not yet aboard, the room, however late it ran."""
    if van.duty is None or not van.in_service or fleet.closed_stop(booking):
        return False
    stops = [van.position, *(booking.term(v).stop for v in booking.pending), van.duty.vehicle.end]
    too_large = not booking.carried and _exceeds(fleet, [booking], van.duty.capacity)
    return not too_large and all(fleet.network.path(a, b) for a, b in pairwise(stops))


def _is_open_pickup(fleet: Fleet, entry: LogEntry) -> bool:
    is_pickup = entry.visit.action == "pickup" and not entry.skipped
    return is_pickup and entry.made_at > fleet.now and entry.dispatch is not None


def _exceeds(fleet: Fleet, bookings: list[Booking], capacity: list[int]) -> bool:
    loads = [fleet.network.vector(booking.request.amounts) for booking in bookings]
    return any(sum(amounts) > most for most, *amounts in zip(capacity, *loads, strict=True))
