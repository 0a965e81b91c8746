"""A day's state as users see it: decisions, routes and coalitions."""

from collections.abc import Iterator

from konsai.model.coalition import Member
from konsai.model.result import Decision, LegProgress, LegState, Promise, Route, Visit
from konsai.model.times import moment_at
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import Entry, VehicleDay

Legs = list[tuple[LegState, int]]


def is_past(fleet: Fleet, booking: Booking, index: int) -> bool:
    """Whether the visit has happened, or must have, as a later one has."""
    return any(fleet.happened(booking, made) for made in booking.made if made >= index)


def legs_of(fleet: Fleet, booking: Booking, planned: dict[int, int]) -> Legs:
    """Each leg's state and lateness, given its vehicle's planned times."""
    late, legs = booking.lateness(booking.times(planned)), []
    for leg in range(len(booking.request.legs)):
        state: LegState = "planned"
        if leg in booking.dropped:
            state = booking.dropped[leg]
        elif is_past(fleet, booking, 2 * leg):
            state = "done" if is_past(fleet, booking, 2 * leg + 1) else "aboard"
        legs.append((state, max(late[2 * leg : 2 * leg + 2])))
    return legs


def decision_of(fleet: Fleet, booking: Booking, legs: Legs | None = None) -> Decision:
    zone = fleet.network.area.zone
    legs = legs or legs_of(fleet, booking, dict(fleet.vans[booking.vehicle].plan))
    return Decision(
        request=booking.id,
        status="cancelled" if "cancelled" in booking.dropped.values() else "accepted",
        exact=booking.exact,
        elapsed_ms=booking.elapsed_ms,
        vehicle=booking.vehicle,
        promised=[
            Promise(earliest=moment_at(term.earliest, zone), latest=moment_at(term.latest, zone))
            for term in booking.terms[::2]
        ],
        legs=[LegProgress(state=state, late_s=late) for state, late in legs],
        quote=booking.quote,
    )


def entries_of(van: VehicleDay) -> list[Entry]:
    """The whole day: the log, then the plan. A vehicle with only breaks stays at home."""
    entries = van.progress.log + [van.entry(*visit) for visit in van.plan]
    return entries if any(entry.action != "break" for entry in entries) else []


def route_of(fleet: Fleet, van: VehicleDay) -> Route:
    network, entries = fleet.network, entries_of(van)
    vehicle = next((v for v in network.area.vehicles if v.id == van.id), None)
    here = vehicle.start if vehicle else ""
    visits, metres, rider_metres, aboard = [], 0, 0, 0
    for entry in entries:
        hop = network.metres(here, entry.stop)
        metres, rider_metres = metres + hop, rider_metres + aboard * hop
        aboard += (entry.action == "pickup") - (entry.action == "dropoff")
        here = entry.stop if entry.stop in network.index else here
        booking, index = (None, 0) if entry.action == "break" else fleet.owner(entry.visit)
        visits.append(
            Visit(
                action=entry.action,
                stop=entry.stop,
                time=moment_at(entry.time, network.area.zone),
                request=booking.id if booking else None,
                leg=index // 2 if booking else None,
                reported=entry.reported,
            )
        )
    if entries and vehicle and van.timetables:
        metres += network.metres(here, vehicle.end)
    return Route(
        vehicle=van.id,
        date=fleet.date,
        visits=visits,
        distance_m=metres,
        rider_distance_m=rider_metres,
        broken_down=van.progress.broken_down or None,
    )


def served_legs(fleet: Fleet, route: Route) -> dict[Booking, list[int]]:
    """The legs that the route carries to their end."""
    legs: dict[Booking, list[int]] = {}
    for visit in route.visits:
        booking = fleet.requests.get(visit.request or "")
        if visit.action == "dropoff" and isinstance(booking, Booking) and visit.leg is not None:
            legs.setdefault(booking, []).append(visit.leg)
    return dict(sorted(legs.items(), key=lambda item: item[0].first_visit))


def members_of(legs: dict[Booking, list[int]]) -> Iterator[Member]:
    for booking, served in legs.items():
        yield Member(request=booking.request, legs=served, alone=booking.alone, quote=booking.quote)
