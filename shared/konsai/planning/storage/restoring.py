"""Brings a stored day back, under its own area or under a changed one."""

import zlib
from collections.abc import Mapping
from contextlib import suppress
from datetime import date

from konsai import _kernel as kernel
from konsai.model.request import Request
from konsai.model.result import Decision
from konsai.planning.diagrams.timetables import Plan, Rung, Timetables
from konsai.planning.options import Options
from konsai.planning.reports.settling import mend
from konsai.planning.reports.stocktaking import Upset, recall_progress
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet, Rejection
from konsai.planning.state.former_ids import former_id
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.planning.storage import fields
from konsai.planning.storage.fields import AboutDiagram
from konsai.planning.storage.migrations import StoredDay
from konsai.planning.storage.records import Record
from konsai.problem.network import Network
from konsai.problem.terms import terms_of


def restore(
    network: Network, day: date, stored: StoredDay, diagrams: Mapping[str, bytes], options: Options
) -> Fleet:
    """Each vehicle keeps its plan if the area allows, and is otherwise replanned."""
    fleet = Fleet(network, day, options)
    fleet.now = stored.now
    for record in stored.requests:
        fleet.add(_decided(record))
    for record in stored.former:
        request = Request.model_validate(record["request"])
        request = request.model_copy(update={"id": former_id(request.id, record["order"])})
        decision = Decision.model_validate(record["decision"])
        fleet.add(fields.load_booking(request, decision, record["booking"]))
    vehicles = {record["route"]["vehicle"]: record for record in stored.vehicles}
    plans = {}
    for name in dict.fromkeys([*(vehicle.id for vehicle in network.area.vehicles), *vehicles]):
        van = fleet.vans[name] = fleet.blank_van(name) if name in vehicles else fleet.idle_van(name)
        if name in vehicles:
            plans[van] = fields.load_vehicle(van, vehicles[name])
    recall_progress(fleet)
    if not stored.migrated:
        fleet.changed_requests.clear()
    for booking in fleet.bookings.values():
        _lengthen_ride_limits(network, booking)
        if network.area.policy != "fcfs":
            booking.keep_first(None)

    upset: Upset = {}
    for van, (plan, about) in plans.items():
        if not _resume(fleet, van, plan, about, diagrams.get(van.id)):
            upset[van] = plan
            if van.duty and not van.leeway.breaks_put_off:
                van.leeway = van.leeway._replace(breaks_waived=van.duty.breaks_over_by(fleet.now))
        van.changed |= stored.migrated
    mend(fleet, upset, afresh=upset, new_overtime=False)
    return fleet


def _decided(record: Record) -> Booking | Rejection:
    request = Request.model_validate(record["request"])
    decision = Decision.model_validate(record["decision"])
    if record["booking"] is None:
        return Rejection(request, decision)
    return fields.load_booking(request, decision, record["booking"])


def _lengthen_ride_limits(network: Network, booking: Booking) -> None:
    """A ride limit follows the direct time up, if the roads have got slower, but never down."""
    kept = booking.commitment.terms
    terms = tuple(
        old._replace(lag=max(old.lag, new.lag))
        for old, new in zip(kept, terms_of(network, booking.request), strict=True)
    )
    if terms != kept:
        booking.promise(terms)


def _resume(
    fleet: Fleet, van: VehicleDay, plan: Plan, about: AboutDiagram | None, data: bytes | None
) -> bool:
    """Gives the van its stored plan back, if that still keeps every rule."""
    if not van.in_service:
        return not van.bookings
    if sorted(number for number, _ in plan) != sorted(van.numbers_to_plan()):
        return False
    if not all(fleet.has_open_stops(booking) for booking in van.bookings.values()):
        return False
    tour = van.tour(fleet.now)
    if not tour.admits(plan):
        return False

    cost = fleet.ladder.cost(tour, plan)
    if about and data is not None and zlib.crc32(data) == about.checksum:
        with suppress(ValueError):
            diagram = kernel.reduce(kernel.Diagram.from_bytes(data), [], tour)
            kept = Timetables(
                tour, diagram, plan, cost, Rung(about.rung), about.exact, about.crowded_at
            )
            van.adopt(kept, fleet.now)
            van.changed = False
            return True
    van.keep_plan(plan, fleet.now, about.crowded_at if about else None)
    return True
