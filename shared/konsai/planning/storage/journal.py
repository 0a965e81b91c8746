"""Works out what has changed in a day since it was last stored and announced."""

import zlib
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field

from konsai._kernel import Diagram
from konsai.model.coalition import Cause, Coalition
from konsai.model.result import Decision, Route
from konsai.planning.state import views
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet, Rejection
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.planning.storage import records


@dataclass
class Changes:
    records: dict[str, bytes] = field(default_factory=dict)
    """To be stored over any with the same key."""
    diagrams: dict[str, bytes] = field(default_factory=dict)
    """By vehicle."""
    decisions: list[Decision] = field(default_factory=list)
    """New ones, and those whose status, vehicle or lateness changed; not routine progress."""
    routes: list[Route] = field(default_factory=list)
    coalitions: list[Coalition] = field(default_factory=list)


@dataclass
class _Announced:
    route: Route | None = None
    version: int = 0
    coalition: int = 0
    """A checksum of all that fares depend on."""
    stage: tuple[int, bool] | None = None


class Journal:
    def __init__(self, stored: Mapping[str, bytes]) -> None:
        self.cause: Cause = "booking"
        self._now = records.decode(stored[records.DAY])["now"] if records.DAY in stored else None
        self._requests: dict[str, tuple[int, str | None, views.Legs]] = {}
        self._vans: dict[str, _Announced] = {}
        for record in records.decode_all(stored, records.REQUEST):
            decision = record["decision"]
            legs = [(leg["state"], leg["late_s"]) for leg in decision.get("legs", ())]
            self._requests[decision["request"]] = (record["order"], decision.get("vehicle"), legs)
        for record in records.decode_all(stored, records.VEHICLE):
            route = Route.model_validate(record["route"])
            self._vans[route.vehicle] = _Announced(route, record["version"], record["coalition"])

    def collect(self, fleet: Fleet) -> Changes:
        changes = self.peek(fleet)
        for van in fleet.vans.values():
            van.changed = False
        for booking in fleet.bookings:
            booking.unsaved = False
        return changes

    def peek(self, fleet: Fleet) -> Changes:
        """Leaves the fleet's marks as they are. A new journal sees the whole day."""
        changes, affected = Changes(), set()
        for order, van in enumerate(fleet.vans.values()):
            announced = self._vans.setdefault(van.id, _Announced())
            made = bisect_left(van.progress.log, fleet.now, key=lambda entry: entry.time)
            stage = (made, fleet.now >= van.ends_at)
            if van.changed or stage != announced.stage:
                announced.stage = stage
                self._collect_van(fleet, van, order, changes)
                affected.add(van.id)
        planned = {
            vehicle: dict(van.plan) for vehicle, van in fleet.vans.items() if vehicle in affected
        }
        for entry in fleet.requests.values():
            if isinstance(entry, Rejection):
                if entry.request.id not in self._requests:
                    self._requests[entry.request.id] = (len(self._requests), None, [])
                    changes.decisions.append(entry.decision)
                    self._store(entry, entry.decision, changes)
            elif entry.unsaved or not affected.isdisjoint(entry.vehicles):
                times = planned.get(entry.vehicle) or dict(fleet.vans[entry.vehicle].plan)
                self._collect_booking(fleet, entry, times, changes)
        if fleet.now != self._now:
            self._now = fleet.now
            changes.records[records.DAY] = records.encode({"now": fleet.now})
        return changes

    def coalition(self, fleet: Fleet, van: VehicleDay, route: Route) -> Coalition:
        final = fleet.now >= van.ends_at
        return Coalition(
            vehicle=van.id,
            date=fleet.date,
            version=self._vans.get(van.id, _Announced()).version,
            cause="day_end" if final else self.cause,
            final=final,
            members=list(views.members_of(views.served_legs(fleet, route))),
            route=route,
        )

    def _collect_van(self, fleet: Fleet, van: VehicleDay, order: int, changes: Changes) -> None:
        announced, route = self._vans[van.id], views.route_of(fleet, van)
        if route != announced.route and (route.visits or route.broken_down or announced.route):
            changes.routes.append(route)
        announced.route = route

        members = [(booking.id, legs) for booking, legs in views.served_legs(fleet, route).items()]
        fares_go_by = (
            members,
            route.distance_m,
            fleet.now >= van.ends_at,
            fleet.network.area.tariff,
        )
        checksum = zlib.crc32(repr(fares_go_by).encode()) if members else 0
        if checksum != announced.coalition:
            announced.coalition, announced.version = checksum, announced.version + 1
            changes.coalitions.append(self.coalition(fleet, van, route))

        diagram = changes.diagrams[van.id] = stored_diagram(van)
        current = van.timetables
        changes.records[records.VEHICLE + van.id] = records.encode(
            {
                "order": order,
                "route": route.to_json(),
                "version": announced.version,
                "coalition": announced.coalition,
                "progress": records.dump_progress(van.progress),
                "plan": van.plan,
                "diagram": current
                and [zlib.crc32(diagram), current.rung, current.exact, current.crowded_at],
            }
        )

    def _collect_booking(
        self, fleet: Fleet, booking: Booking, planned: dict[int, int], changes: Changes
    ) -> None:
        legs = views.legs_of(fleet, booking, planned)
        order, vehicle, before = self._requests.get(booking.id, (len(self._requests), None, []))
        if booking.unsaved or (vehicle, before) != (booking.vehicle, legs):
            self._requests[booking.id] = (order, booking.vehicle, legs)
            decision = views.decision_of(fleet, booking, legs)
            self._store(booking, decision, changes)
            if vehicle != booking.vehicle or _news(before) != _news(legs):
                changes.decisions.append(decision)

    def _store(self, entry: Booking | Rejection, decision: Decision, changes: Changes) -> None:
        changes.records[records.REQUEST + decision.request] = records.encode(
            {
                "order": self._requests[decision.request][0],
                "request": entry.request.model_dump(mode="json", exclude_defaults=True),
                "decision": decision.to_json(),
                "booking": records.dump_booking(entry) if isinstance(entry, Booking) else None,
            }
        )


def stored_diagram(van: VehicleDay) -> bytes:
    """A vehicle that is out of service has only the empty timetable."""
    return (van.timetables.diagram if van.timetables else Diagram()).to_bytes()


def _news(legs: views.Legs) -> views.Legs:
    return [("planned" if state in ("aboard", "done") else state, late) for state, late in legs]
