"""Brings a stored day back, under its own area or under a changed one."""

import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date

from konsai import _kernel as kernel
from konsai.model.request import Request
from konsai.model.result import Decision
from konsai.planning.diagrams.timetables import Plan, Rung, Timetables
from konsai.planning.options import Options
from konsai.planning.repair.replanning import replan
from konsai.planning.state.fleet import Fleet, Rejection
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.planning.storage import records
from konsai.problem.network import Network
from konsai.problem.terms import FIRST_REQUEST_VISIT, terms_of


def restore(
    network: Network,
    day: date,
    stored: Mapping[str, bytes],
    diagrams: Mapping[str, bytes],
    options: Options,
) -> Fleet:
    """Each vehicle keeps its plan if the area allows, and is otherwise replanned."""
    fleet = Fleet(network, day, options)
    fleet.now = records.decode(stored[records.DAY])["now"] if records.DAY in stored else 0
    _load_requests(fleet, stored)
    vehicles = {r["route"]["vehicle"]: r for r in records.decode_all(stored, records.VEHICLE)}
    for vehicle in dict.fromkeys([*(v.id for v in network.area.vehicles), *vehicles]):
        if vehicle in vehicles:
            progress = records.load_progress(vehicles[vehicle]["progress"])
            fleet.vans[vehicle] = VehicleDay(
                vehicle, fleet.duties.get(vehicle), fleet.ladder, progress
            )
        else:
            fleet.vans[vehicle] = fleet.begin(vehicle)
    _load_progress(fleet)

    upset: list[tuple[VehicleDay, Plan]] = []
    for vehicle, record in vehicles.items():
        van, plan = fleet.vans[vehicle], [(visit, time) for visit, time in record["plan"]]
        if not _resume(fleet, van, plan, record["diagram"], diagrams.get(vehicle)):
            upset.append((van, plan))
    # Those that can still drive go first, so that they are there to take over from the others.
    for van, plan in sorted(upset, key=lambda entry: entry[0].duty is None):
        if not van.progress.breaks_put_off:
            van.waive_missed_breaks(fleet.now)
        replan(fleet, van, plan, overtime=van.progress.overtime)
    return fleet


def _load_requests(fleet: Fleet, stored: Mapping[str, bytes]) -> None:
    for record in records.decode_all(stored, records.REQUEST):
        request = Request.model_validate(record["request"])
        decision = Decision.model_validate(record["decision"])
        if record["booking"] is None:
            fleet.requests[request.id] = Rejection(request, decision)
            continue
        booking = records.load_booking(request, decision, record["booking"])
        booking.unsaved = False
        # A ride limit follows the direct time up, if the roads have got slower, but never down.
        for i, term in list(enumerate(terms_of(fleet.network, request)))[1::2]:
            if term.lag > booking.terms[i].lag:
                booking.terms[i] = booking.terms[i]._replace(lag=term.lag)
                booking.changed()
        fleet.add(booking)


def _load_progress(fleet: Fleet) -> None:
    for van in fleet.vans.values():
        for entry in van.progress.log:
            if entry.action in ("pickup", "dropoff"):
                booking, index = fleet.owner(entry.visit)
                booking.made[index] = entry.time
    for booking in fleet.bookings:
        if booking.pending:
            fleet.vans[booking.vehicle].take(booking)


def _resume(
    fleet: Fleet, van: VehicleDay, plan: Plan, about: list[int] | None, data: bytes | None
) -> bool:
    """Gives the van its stored plan back, if that still keeps every rule."""
    if van.duty is None or van.progress.broken_down:
        return not van.bookings
    stops = (b.terms[i].stop for b in van.bookings.values() for i in b.pending)
    breaks = list(range(van.breaks_taken, len(van.duty.break_windows)))
    if [visit for visit, _ in plan if visit < FIRST_REQUEST_VISIT] != breaks:
        return False
    if not all(stop in fleet.network.index for stop in stops):
        return False
    tour = van.tour(fleet.now)
    if not tour.admits(plan):
        return False

    cost = tour.cost(plan, fleet.ladder.objective)
    checksum, rung, exact, crowded_at = about or (None, Rung.BAND, False, None)
    if data is not None and zlib.crc32(data) == checksum:
        with suppress(ValueError):
            diagram = kernel.reduce(kernel.Diagram.from_bytes(data), [], tour)
            van.adopt(
                Timetables(tour, diagram, plan, cost, Rung(rung), bool(exact), crowded_at),
                fleet.now,
            )
            van.changed = False
            return True
    built = fleet.ladder.build(tour, plan, crowded_at)
    van.adopt(
        replace(built, plan=plan, cost=cost, exact=built.exact and built.cost == cost), fleet.now
    )
    return True
