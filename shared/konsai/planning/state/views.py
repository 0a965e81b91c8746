"""A day's state as users see it: decisions, routes and coalitions."""

from collections.abc import Iterator, Mapping
from itertools import takewhile
from typing import NamedTuple

from konsai.model.coalition import Member
from konsai.model.connections import missed_connection
from konsai.model.request import Leg
from konsai.model.result import (
    Decision,
    LegProgress,
    LegState,
    MissedConnection,
    Promise,
    Route,
    Status,
    Visit,
)
from konsai.model.times import moment_at
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.former_ids import public_id
from konsai.planning.state.progress import SHORT_WAIT_S, LogEntry
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.price_list import to_collect
from konsai.problem.terms import by_leg
from konsai.problem.visits import VisitRef

# A passenger who has asked for no least stay is squeezed by one that is shorter than this.
_SHORT_STAY_S = 600


class LegView(NamedTuple):
    state: LegState
    late_s: int
    missed_deadline: bool
    squeezed: bool = False
    missed_connection: MissedConnection | None = None

    @classmethod
    def of(cls, leg: LegProgress) -> "LegView":
        flags = (bool(leg.missed_deadline), bool(leg.squeezed))
        return cls(leg.state, leg.late_s, *flags, leg.missed_connection)

    def shown(self) -> LegProgress:
        return LegProgress(
            state=self.state,
            late_s=self.late_s,
            missed_deadline=self.missed_deadline or None,
            squeezed=self.squeezed or None,
            missed_connection=self.missed_connection,
        )


def legs_of(
    fleet: Fleet, booking: Booking, planned: Mapping[int, int] | None = None
) -> list[LegView]:
    """`planned` has its vehicle's planned times by visit number, if they are at hand."""
    times = booking.times(dict(fleet.vans[booking.vehicle].plan) if planned is None else planned)
    legs = []
    for leg, state in enumerate(booking.states(fleet.now)):
        late = booking.lateness(times, (visit for visit in booking.visits if visit.leg == leg))
        asked, missed = booking.request.legs[leg], None
        if asked.connects and state not in ("cancelled", "no_show", "undelivered"):
            time = times.get(VisitRef(booking.id, leg, asked.connects.at))
            missed = _missed(fleet, asked, state, time)
        squeezed = leg > 0 and state == "planned" and _is_squeezed(booking, leg, times)
        legs.append(LegView(state, late.overall, late.past_deadline > 0, squeezed, missed))
    return legs


def _missed(fleet: Fleet, leg: Leg, state: LegState, time: int | None) -> MissedConnection | None:
    """Whoever has been picked up has come, whatever the timetable says."""
    assert leg.connects
    has_come = leg.connects.at == "pickup" and state != "planned"
    return None if has_come else missed_connection(fleet.network.area, leg, time)


def _is_squeezed(booking: Booking, leg: int, times: Mapping[VisitRef, int]) -> bool:
    pickup, alighting = booking.visits[2 * leg], booking.visits[2 * leg - 1]
    if booking.request.kind != "passenger" or pickup not in times or alighting not in times:
        return False
    stay = times[pickup] - times[alighting] - booking.term(alighting).service
    return stay < (booking.request.legs[leg].min_stay_s or _SHORT_STAY_S)


def _status_of(booking: Booking, legs: list[LegView]) -> Status:
    """A booking that has only had its later legs dropped is still accepted."""
    states = {leg.state for leg in legs}
    is_whole = booking.commitment.cancelled_at(0) is not None
    nothing_left = states <= {"cancelled", "no_show"}
    return "cancelled" if "cancelled" in states and (is_whole or nothing_left) else "accepted"


def decision_of(fleet: Fleet, booking: Booking, legs: list[LegView] | None = None) -> Decision:
    zone, commitment = fleet.network.area.zone, booking.commitment
    legs = legs or legs_of(fleet, booking)
    return Decision(
        request=booking.id,
        status=_status_of(booking, legs),
        exact=commitment.exact,
        elapsed_ms=commitment.elapsed_ms,
        vehicle=booking.vehicle,
        promised=[
            Promise(earliest=moment_at(term.earliest, zone), latest=moment_at(term.latest, zone))
            for term, _ in by_leg(commitment.terms)
        ],
        legs=[leg.shown() for leg in legs],
        quote=commitment.quote,
        changes=commitment.changes or None,
        collect=_to_collect(fleet, booking),
    )


def route_of(fleet: Fleet, van: VehicleDay) -> Route:
    network, entries = fleet.network, _whole_day(fleet, van)
    vehicle = next((v for v in network.area.vehicles if v.id == van.id), None)
    here = vehicle.start if vehicle else ""
    visits, metres, rider_metres, aboard = [], 0, 0, set[str | None]()
    for entry, leaves_at in entries:
        (drive, hop), (request, leg, action) = network.path(here, entry.stop) or (0, 0), entry.visit
        leaves_at = min(entry.time - drive, entry.time if leaves_at is None else leaves_at)
        metres, rider_metres = metres + hop, rider_metres + len(aboard) * hop
        if request is not None and not entry.skipped:
            (aboard.add if action == "pickup" else aboard.discard)(request)
        here = entry.stop if entry.stop in network.index else here
        visits.append(
            Visit(
                action="skipped" if entry.skipped else action,
                stop=entry.stop,
                time=moment_at(entry.time, network.area.zone),
                request=request,
                leg=None if request is None else leg,
                reported=entry.reported,
                leave_at=moment_at(leaves_at, network.area.zone),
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
    """The legs that the route carries to their end. Nobody pays for any other."""
    legs: dict[Booking, list[int]] = {}
    for visit in route.visits:
        if visit.action == "dropoff" and visit.request is not None and visit.leg is not None:
            legs.setdefault(fleet.bookings[visit.request], []).append(visit.leg)
    return dict(sorted(legs.items(), key=lambda item: item[0].numbers.start))


def members_of(fleet: Fleet, legs: dict[Booking, list[int]]) -> Iterator[Member]:
    for booking, served in legs.items():
        alone, quote = booking.commitment.alone, booking.commitment.quote
        collect = _to_collect(fleet, booking)
        price = None if collect is None else sum(collect[leg] for leg in set(served))
        yield Member(
            request=booking.request, legs=served, alone=alone, quote=quote, list_price=price
        )


def _to_collect(fleet: Fleet, booking: Booking) -> list[int] | None:
    commitment = booking.commitment
    return to_collect(fleet.network.area, booking.request, commitment.quote, commitment.leg_quotes)


def _whole_day(fleet: Fleet, van: VehicleDay) -> list[tuple[LogEntry, int | None]]:
    """The log, then the plan, each with when the vehicle was or will be told to leave for it.

    A vehicle with only breaks stays at home.
    """
    issued, coming = van.history.dispatches, van.planned_dispatches()
    planned = [LogEntry.assumed(each, 0, each.time) for each in coming]
    if planned and planned[0].visit == van.progress.waiting_for:
        planned[0] = planned[0]._replace(reported="departed")
    entries = [*van.progress.log, *planned]
    if all(entry.visit.action == "break" for entry in entries):
        return []
    if fleet.superseded:
        entries = [
            e._replace(visit=_public(e.visit), left_for=e.left_for and _public(e.left_for))
            for e in entries
        ]
    leaving = [
        None if e.dispatch is None else issued[e.dispatch].leaves_at for e in van.progress.log
    ]
    timed = zip(entries, [*leaving, *(each.leaves_at for each in coming)], strict=True)
    return [each for i, each in enumerate(timed) if not _is_only_the_way(entries, i)]


def _public(visit: VisitRef) -> VisitRef:
    return visit._replace(request=visit.request and public_id(visit.request))


def _is_only_the_way(entries: list[LogEntry], index: int) -> bool:
    """Whether the entry is just the drive to a visit that soon follows at the same stop."""
    entry = entries[index]
    if entry.reported == "served" or not (entry.skipped or entry.left_for):
        return False
    there = list(takewhile(lambda later: later.stop == entry.stop, entries[index + 1 :]))
    if entry.skipped:
        return bool(there) and there[0].visit == entry.visit
    soon = [later.visit for later in there if later.time - entry.time <= SHORT_WAIT_S]
    return entry.left_for in soon
