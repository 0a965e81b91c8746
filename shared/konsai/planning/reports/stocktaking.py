"""Works progress out again, and finds the vehicles whose plans supposed something else."""

from collections.abc import Collection, Iterable

from konsai.planning.diagrams.timetables import Plan
from konsai.planning.reports.progress import Progress, progress_of
from konsai.planning.reports.resuming import resumed_progress
from konsai.planning.reports.supposition import Supposition
from konsai.planning.state.booking import Booking
from konsai.planning.state.facts import Fact
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.progress import LegStatus, VehicleProgress
from konsai.planning.state.vehicle_day import VehicleDay

Upset = dict[VehicleDay, Plan]
"""Vehicles that need a new plan, each with the order of visits to keep if it can."""


def take_stock(
    fleet: Fleet, vans: Iterable[VehicleDay], bookings: Collection[Booking] = ()
) -> Upset:
    """Call it with whatever has a new fact, dispatch or commitment.

    A vehicle whose plan still holds has its diagram reduced. The others' plans are set aside.
    """
    return _compare(fleet, _progress_around(fleet, vans, bookings), bookings)


def take_stock_of(fleet: Fleet, van: VehicleDay, new: Fact | None = None) -> Upset:
    """The same for one vehicle, which has only new dispatches and at most this new fact."""
    progress = resumed_progress(fleet, van, new)
    if progress is None:
        return take_stock(fleet, [van])
    van.history.recall_all_but(
        {entry.dispatch for entry in progress.vehicles[van.id].log}, fleet.now
    )
    return _compare(fleet, progress, ())


def _compare(fleet: Fleet, progress: Progress, bookings: Collection[Booking]) -> Upset:
    suppositions = {
        fleet.vans[name]: Supposition(fleet, fleet.vans[name]) for name in progress.vehicles
    }

    def supposition(vehicle: str) -> Supposition:
        van = fleet.vans[vehicle]
        if van not in suppositions:
            suppositions[van] = Supposition(fleet, van)
        return suppositions[van]

    revisit = {booking.id for booking in bookings}
    for name, after in progress.vehicles.items():
        van = fleet.vans[name]
        before, van.progress = van.progress, after
        van.changed |= after != before
        if before.broken_down and not after.broken_down:
            _take_back_unserved(fleet, van)
        for booking in _pin_changes(fleet, van, before):
            supposition(booking.vehicle).pins_changed = True
    for name, legs in progress.legs.items():
        booking = fleet.bookings[name]
        if legs != booking.legs or name in revisit:
            was_on, had_visits = supposition(booking.vehicle), bool(booking.pending)
            continues = all(map(LegStatus.continues, legs, booking.legs))
            _follow(fleet, booking, legs)
            now_on = supposition(booking.vehicle)
            if not continues and (had_visits or booking.pending):
                was_on.limits_moved = now_on.limits_moved = True

    upset: Upset = {}
    for van, supposed in suppositions.items():
        driven = supposed.visits_driven()
        if driven is None:
            upset[van] = supposed.order()
            van.set_plan_aside()
        else:
            van.reduce(driven, fleet.now)
    return upset


def recall_progress(fleet: Fleet) -> None:
    """Gives a day that has just been loaded its progress, and each booking to its vehicle."""
    progress = _progress_around(fleet, fleet.vans.values(), fleet.bookings.values())
    for name, van in fleet.vans.items():
        van.progress = progress.vehicles[name]
    for name, booking in fleet.bookings.items():
        booking.follow(progress.legs[name])
        _place(fleet, booking)


def _progress_around(
    fleet: Fleet, vans: Iterable[VehicleDay], bookings: Iterable[Booking]
) -> Progress:
    """Of these, and of the vehicles that share a booking with them. No other's can have changed."""
    linked, requests = set[VehicleDay](), {booking.id for booking in bookings}
    found = set(vans)
    while True:
        linked |= found
        requests.update(*(van.history.requests for van in found))
        others = (van for van in fleet.vans.values() if van not in linked)
        if not (found := {van for van in others if not requests.isdisjoint(van.history.requests)}):
            break
    histories = [van.history for van in fleet.vans.values() if van in linked]
    named = sorted((fleet.bookings[name] for name in requests), key=lambda b: b.numbers.start)
    while True:
        progress = progress_of(fleet.network, histories, {b.id: b for b in named}, fleet.now)
        recalled = [
            history.recall_all_but(
                {e.dispatch for e in progress.vehicles[history.vehicle].log}, fleet.now
            )
            for history in histories
        ]
        # What one vehicle was not sent to do after all can change the weight of another's no-show.
        if not any(recalled) or not any(d.called_off for h in histories for d in h.dispatches):
            return progress


def _follow(fleet: Fleet, booking: Booking, legs: tuple[LegStatus, ...]) -> None:
    overtaken = [leg for leg in booking.arrangement.given_up if legs[leg] != booking.legs[leg]]
    booking.follow(legs)
    if overtaken:
        booking.take_up(min(overtaken))
    if booking.arrangement.given_up and booking.pending:
        booking.take_up(booking.pending[0].leg)
    fleet.vans[booking.vehicle].release(booking)
    _place(fleet, booking)


def _place(fleet: Fleet, booking: Booking) -> None:
    """Whoever is aboard belongs to that vehicle, whichever the plan had meant them for."""
    if booking.carried:
        fleet.vans[booking.legs[booking.pending[0].leg].vehicle or ""].take(booking)
    elif booking.pending:
        fleet.vans[booking.vehicle].take(booking)
    elif not booking.arrangement.given_up:
        made_by = (leg.vehicle for leg in reversed(booking.legs) if leg.vehicle)
        booking.give_to(next(made_by, booking.vehicle))


def _take_back_unserved(fleet: Fleet, van: VehicleDay) -> None:
    for booking in fleet.bookings.values():
        unserved = booking.unserved_leg()
        if unserved is not None and van.id in booking.arrangement.vehicles:
            booking.take_up(unserved)
            van.take(booking)


def _pin_changes(fleet: Fleet, van: VehicleDay, before: VehicleProgress) -> list[Booking]:
    """A vehicle that has left early for a request keeps it, until it turns to other work."""
    was, now = (visit and visit.request for visit in (before.waiting_for, van.progress.waiting_for))
    changed = [fleet.bookings[name] for name in (was, now) if name and was != now]
    for booking in changed:
        booking.keep_on_its_vehicle(booking.id == now)
    return changed
