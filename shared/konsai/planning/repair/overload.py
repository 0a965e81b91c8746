"""Rids a vehicle of what it could not serve however late it ran: for want of roads or of room."""

from collections.abc import Iterator
from itertools import pairwise

from konsai.planning.diagrams.timetables import Plan
from konsai.planning.repair.handover import evict
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay


def shed(fleet: Fleet, van: VehicleDay, near: Plan) -> None:
    _evict_unfit(fleet, van)
    if _unload_excess(fleet, van, near):
        _evict_unfit(fleet, van)


def _evict_unfit(fleet: Fleet, van: VehicleDay) -> None:
    for booking in list(_unfit(fleet, van)):
        van.adopt(None, fleet.now)
        evict(fleet, booking, van)


def _unfit(fleet: Fleet, van: VehicleDay) -> Iterator[Booking]:
    """Those that it has no roads for, or is too small to pick up, at any time."""
    assert van.duty
    network, capacity = fleet.network, van.duty.capacity
    for booking in van.bookings.values():
        pending = booking.pending
        stops = [van.position, *(booking.terms[i].stop for i in pending), van.duty.vehicle.end]
        too_large = not booking.carried and _exceeds(fleet, [booking], capacity)
        if too_large or not all(network.path(a, b) for a, b in pairwise(stops)):
            yield booking


def _exceeds(fleet: Fleet, bookings: list[Booking], capacity: list[int]) -> bool:
    loads = [fleet.network.vector(booking.request.amounts) for booking in bookings]
    return any(sum(amounts) > most for most, *amounts in zip(capacity, *loads, strict=True))


def _unload_excess(fleet: Fleet, van: VehicleDay, near: Plan) -> bool:
    """No plan starts over capacity, so it drives straight to drop-offs until the rest fit."""
    assert van.duty
    network, times, logged = fleet.network, dict(near), len(van.progress.log)
    aboard = [booking for booking in van.bookings.values() if booking.carried]
    aboard.sort(key=lambda booking: times.get(booking.first_visit + booking.pending[0], 0))
    while _exceeds(fleet, aboard, van.duty.capacity):
        booking = aboard.pop(0)
        index = booking.pending[0]
        term = booking.terms[index]
        ready = max(
            term.earliest, van.free_at(fleet.now) + network.seconds(van.position, term.stop)
        )
        time = booking.made[index] = ready + (van.duty.start - ready) % network.area.step_s
        van.progress.log.append(van.entry(booking.first_visit + index, time))
        booking.changed()
        if not booking.pending:
            van.release(booking)
    return len(van.progress.log) > logged
