"""What has changed in a day since it was last stored and announced."""

import zlib
from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from konsai._kernel import Diagram
from konsai.model.coalition import Cause, Coalition
from konsai.model.result import Decision, LegProgress, Route
from konsai.planning.state import views
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet, Rejection
from konsai.planning.state.former_ids import former_id
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.planning.state.views import LegView
from konsai.planning.storage import fields, records
from konsai.planning.storage.migrations import StoredDay


@dataclass
class Changes:
    records: dict[str, bytes] = field(default_factory=dict)
    """To be stored over any with the same key."""
    removed: list[str] = field(default_factory=list)
    """The keys of records that are to be deleted: requests that have moved to another date."""
    diagrams: dict[str, bytes] = field(default_factory=dict)
    """By vehicle."""
    decisions: list[Decision] = field(default_factory=list)
    """New ones, and those whose status, vehicle or lateness changed; not routine progress."""
    routes: list[Route] = field(default_factory=list)
    coalitions: list[Coalition] = field(default_factory=list)


class _StoredRequest(NamedTuple):
    order: int
    vehicle: str | None = None
    legs: list[LegView] = []  # noqa: RUF012
    changes: int = 0


@dataclass
class _StoredVehicle:
    route: Route | None = None
    version: int = 0
    coalition: int = 0
    """A checksum of all that its fares depend on."""
    stage: tuple[int, bool] | None = None
    """How many visits counted as made, and whether its day was over."""


class ChangeTracker:
    """Remembers what was last stored, so that only news is stored and announced again."""

    def __init__(self, stored: StoredDay) -> None:
        self.cause: Cause = "booking"
        self._now = stored.now if stored.vehicles and not stored.migrated else None
        self._requests: dict[str, _StoredRequest] = {}
        self._vans: dict[str, _StoredVehicle] = {}
        for record in stored.requests:
            decision = record["decision"]
            legs = [LegView.of(LegProgress(**leg)) for leg in decision.get("legs", ())]
            known = _StoredRequest(
                record["order"], decision.get("vehicle"), legs, decision.get("changes", 0)
            )
            self._requests[decision["request"]] = known
        self._next_order = max((known.order + 1 for known in self._requests.values()), default=0)
        self._former = {former_id(r["decision"]["request"], r["order"]) for r in stored.former}
        for record in stored.vehicles:
            route = Route.model_validate(record["route"])
            self._vans[route.vehicle] = _StoredVehicle(
                route, record["version"], record["coalition"]
            )

    def collect(self, fleet: Fleet) -> Changes:
        changes = self.peek(fleet)
        for van in fleet.vans.values():
            van.changed = False
        fleet.changed_requests.clear()
        return changes

    def peek(self, fleet: Fleet) -> Changes:
        """Leaves the fleet's marks as they are. A new tracker sees the whole day."""
        changes, planned = Changes(), dict[str, dict[int, int]]()
        changed = set(fleet.changed_requests)
        for name in (changed & self._requests.keys()) - fleet.requests.keys():
            del self._requests[name]
            changes.removed.append(records.REQUEST + name)
        self._collect_former(fleet, changes)
        # Those not yet stored are the last.
        unstored = takewhile(lambda name: name not in self._requests, reversed(fleet.requests))
        for name in reversed(list(unstored)):
            self._requests[name] = _StoredRequest(self._next_order)
            self._next_order += 1
            changed.add(name)
            if isinstance(rejection := fleet.requests[name], Rejection):
                changes.decisions.append(rejection.decision)
        affected = set(changed)
        for order, van in enumerate(fleet.vans.values()):
            known = self._vans.setdefault(van.id, _StoredVehicle())
            made = bisect_right(van.progress.log, fleet.now, key=lambda entry: entry.made_at)
            stage = (made, fleet.now >= van.ends_at)
            if van.changed or stage != known.stage:
                newly_made = van.progress.log[
                    min(made, known.stage[0]) if known.stage else 0 : made
                ]
                affected.update(entry.visit.request or "" for entry in newly_made)
                affected.update(booking.id for booking in van.bookings.values())
                known.stage = stage
                self._collect_van(fleet, van, order, changes)
        for name in sorted(
            affected & fleet.requests.keys(), key=lambda name: self._requests[name].order
        ):
            entry = fleet.requests[name]
            if isinstance(entry, Rejection):
                self._store(entry, entry.decision, changes)
                continue
            if entry.vehicle not in planned:
                planned[entry.vehicle] = dict(fleet.vans[entry.vehicle].plan)
            legs = views.legs_of(fleet, entry, planned[entry.vehicle])
            stored = self._requests[name]
            if name in changed or (stored.vehicle, stored.legs) != (entry.vehicle, legs):
                self._collect_booking(fleet, entry, legs, changes)
        changes.decisions.sort(key=lambda decision: self._requests[decision.request].order)
        if fleet.now != self._now:
            self._now = fleet.now
            changes.records[records.DAY] = records.encode({"now": fleet.now})
        return changes

    def coalition(self, fleet: Fleet, van: VehicleDay, route: Route) -> Coalition:
        final = fleet.now >= van.ends_at
        return Coalition(
            vehicle=van.id,
            date=fleet.date,
            version=self._vans.get(van.id, _StoredVehicle()).version,
            cause="day_end" if final else self.cause,
            final=final,
            members=list(views.members_of(fleet, views.served_legs(fleet, route))),
            route=route,
        )

    def _collect_van(self, fleet: Fleet, van: VehicleDay, order: int, changes: Changes) -> None:
        known, route = self._vans[van.id], views.route_of(fleet, van)
        if route != known.route and (route.visits or route.broken_down or known.route):
            changes.routes.append(route)
        known.route = route

        members = [
            (booking.id, legs, changed)
            if (changed := booking.commitment.changes)
            else (booking.id, legs)
            for booking, legs in views.served_legs(fleet, route).items()
        ]
        fares_go_by = (
            members,
            route.distance_m,
            fleet.now >= van.ends_at,
            fleet.network.area.tariff,
        )
        checksum = zlib.crc32(repr(fares_go_by).encode()) if members else 0
        if checksum != known.coalition:
            known.coalition, known.version = checksum, known.version + 1
            changes.coalitions.append(self.coalition(fleet, van, route))

        # A vehicle that is out of service has only the empty timetable.
        diagram = (van.timetables.diagram if van.timetables else Diagram()).to_bytes()
        changes.diagrams[van.id] = diagram
        about = {
            "order": order,
            "route": route,
            "version": known.version,
            "coalition": known.coalition,
        }
        record = about | fields.dump_vehicle(van, diagram)
        changes.records[records.VEHICLE + van.id] = records.encode(record)

    def _collect_booking(
        self, fleet: Fleet, booking: Booking, legs: list[LegView], changes: Changes
    ) -> None:
        known = self._requests[booking.id]
        now = _StoredRequest(known.order, booking.vehicle, legs, booking.commitment.changes)
        self._requests[booking.id] = now
        decision = views.decision_of(fleet, booking, legs)
        self._store(booking, decision, changes)
        if _news(known) != _news(now):
            changes.decisions.append(decision)

    def _store(self, entry: Booking | Rejection, decision: Decision, changes: Changes) -> None:
        order = self._requests[decision.request].order
        changes.records[records.REQUEST + decision.request] = _record(order, entry, decision)

    def _collect_former(self, fleet: Fleet, changes: Changes) -> None:
        """They never change, so each is stored once."""
        for name, bookings in fleet.superseded.items():
            for count, former in enumerate(bookings):
                if former.id not in self._former:
                    self._former.add(former.id)
                    decision = views.decision_of(fleet, former).model_copy(update={"request": name})
                    changes.records[records.former_key(name, count)] = _record(
                        count, former, decision
                    )


def _record(order: int, entry: Booking | Rejection, decision: Decision) -> bytes:
    request = entry.request.model_dump(mode="json", exclude_defaults=True)
    return records.encode(
        {
            "order": order,
            "request": request | {"id": decision.request},
            "decision": decision,
            "booking": fields.dump_booking(entry) if isinstance(entry, Booking) else None,
        }
    )


def _news(request: _StoredRequest) -> _StoredRequest:
    """Without the legs' routine progress, which is not announced."""
    routine = ("aboard", "done")
    legs = [leg._replace(state="planned") if leg.state in routine else leg for leg in request.legs]
    return request._replace(legs=legs)
