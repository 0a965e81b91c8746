"""The rules that a day's Result must keep, checked in plain seconds."""

from collections import Counter, defaultdict
from functools import cached_property
from itertools import pairwise

from tests.planning.plain_area import PlainArea, bounds, epoch

_VISITS_BY_STATE = {
    "planned": [["pickup", "dropoff"]],
    "aboard": [["pickup", "dropoff"]],
    "done": [["pickup", "dropoff"]],
    "undelivered": [["pickup", "dropoff"]],
    "cancelled": [[]],
    "no_show": [[]],
    "unserved": [[], ["pickup"]],
}


def broken_rules(area, date, requests, result, upset_at=None, edited=False, paths=None):
    """Every fault, in words. Requests have offsets on their times.

    `upset_at` is the time of the last report or area edit. What vehicles had left for by then is
    history, and what follows may be late if it is marked so. `paths` is as for PlainArea.
    """
    plain = PlainArea(area, date, paths)
    return list(_Check(plain, requests, result, upset_at, edited).faults())


class _Check:
    def __init__(self, plain, requests, result, upset_at, edited):
        self.plain, self.result, self.upset_at, self.edited = plain, result, upset_at, edited
        self.requests = {request.id: request for request in requests}
        self.decisions = {decision.request: decision for decision in result.decisions}
        self.visits = defaultdict(list)
        for route in result.routes:
            for visit in route.visits:
                if visit.action in ("pickup", "dropoff"):
                    self.visits[visit.request, visit.leg].append((route.vehicle, visit))

    def faults(self):
        if Counter(d.request for d in self.result.decisions) != Counter(self.requests.keys()):
            yield "not exactly one decision for each request"
        for name, request in self.requests.items():
            yield from (f"{name}: {fault}" for fault in self._request(request))
        for route in self.result.routes:
            yield from (f"{route.vehicle}: {fault}" for fault in self._route(route))
        if self.result.summary.vehicle_distance_m != sum(r.distance_m for r in self.result.routes):
            yield "the summary's distance is not the routes'"

    def _request(self, request):
        decision = self.decisions[request.id]
        served = [self.visits[request.id, i] for i in range(len(request.legs))]
        if decision.status == "rejected":
            if any(served) or not (decision.reason and decision.message):
                yield "is rejected, but is served or has no reason"
            return
        for i, (visits, progress) in enumerate(zip(served, decision.legs, strict=True)):
            if [visit.action for _, visit in visits] not in _VISITS_BY_STATE[progress.state]:
                yield f"leg {i} is {progress.state} with {len(visits)} visits"
            elif len(visits) == 2:
                yield from (f"leg {i} {fault}" for fault in self._leg(request, i))
        for a, b in pairwise(visit for visits in served for _, visit in visits):
            if a.time > b.time:
                yield "has its visits out of order"
        if self.upset_at is None:
            may_be_split = decision.changes
            if not may_be_split and {vehicle for visits in served for vehicle, _ in visits} - {
                decision.vehicle
            }:
                yield "is not all on its vehicle"
            if any(leg.late_s or leg.state in ("unserved", "no_show") for leg in decision.legs):
                yield "is let down with no report"

    def _leg(self, request, i):
        decision, leg = self.decisions[request.id], request.legs[i]
        (first, pickup), (second, dropoff) = self.visits[request.id, i]
        boards, alights = epoch(pickup.time), epoch(dropoff.time)
        if decision.legs[i].state == "undelivered":
            leg = leg.model_copy(
                update={"destination": leg.origin, "dropoff": None, "max_ride_s": None}
            )
        if first != second or (pickup.stop, dropoff.stop) != (leg.origin, leg.destination):
            yield "changes vehicle or has the wrong stops"
        promise, asked, due = bounds(decision.promised[i]), bounds(leg.pickup), bounds(leg.dropoff)
        if not asked[0] <= promise[0] <= promise[1] <= asked[1]:
            yield "has a promise outside its window"
        widest = self.plain.area.promise_s if request.kind == "passenger" else None
        if widest is not None and promise[1] - promise[0] > widest:
            yield "has too wide a promise"
        if (boards < promise[0] and self._planned(pickup)) or (
            alights < due[0] and self._planned(dropoff)
        ):
            yield "is early"
        late = max(0, boards - promise[1], alights - due[1])
        if bool(decision.legs[i].missed_deadline) != (alights > due[1]):
            yield "has its deadline marked wrongly"
        too_long = alights - boards - leg.board_s - self.plain.ride_limit(request, leg)
        marked = decision.legs[i].late_s
        # A ride limit that goes by the direct time may date from roads that were since edited.
        if marked < late or (marked != max(late, too_long) and (leg.max_ride_s or not self.edited)):
            yield f"is {max(late, too_long)} s late, and marked {marked}"
        for _, before in self.visits[request.id, i - 1][1:]:
            stay = boards - epoch(before.time) - request.legs[i - 1].alight_s
            if stay < leg.min_stay_s and self._planned(pickup):
                yield "has too short a stay"

    def _planned(self, visit):
        """Whether the dispatcher chose its time, after the last upset."""
        return self.upset_at is None or id(visit) in self._chosen

    @cached_property
    def _chosen(self):
        chosen = set()
        for route in self.result.routes:
            vehicle = self.plain.vehicles.get(route.vehicle)
            here, history = vehicle and vehicle.start, 0
            for i, visit in enumerate(route.visits):
                leaves = epoch(visit.time) - self.plain.seconds(here, visit.stop)
                is_past = leaves < self.upset_at or epoch(visit.time) <= self.upset_at
                history = (
                    i + 1 if is_past or visit.reported or visit.action == "standby" else history
                )
                here = visit.stop
            chosen |= set(map(id, route.visits[history:]))
        return chosen

    def _route(self, route):
        if any(a.time > b.time for a, b in pairwise(route.visits)):
            yield "goes back in time"
        if not any(map(self._planned, route.visits)):
            return
        vehicle = self.plain.vehicles.get(route.vehicle)
        if vehicle not in self.plain.on_duty or route.broken_down:
            # An edit does not turn a vehicle round, however long a delay has made its drive.
            if sum(map(self._planned, route.visits)) > self.edited:
                yield "has a plan while out of service"
            return
        yield from self._drive(vehicle, route)
        if self.upset_at is None:
            yield from self._breaks(vehicle, [v for v in route.visits if v.action == "break"])

    def _drive(self, vehicle, route):
        (start, end), paths = self.plain.hours(vehicle), self.plain.paths
        here, free_at, aboard, metres, rider_metres = vehicle.start, start, {}, 0, 0
        breaks, free_at = iter(vehicle.breaks), free_at if self.upset_at is None else 0
        for visit in route.visits:
            seconds, length = paths.get((here, visit.stop), (0, 0))
            metres, rider_metres = metres + length, rider_metres + length * len(aboard)
            time, service, request = epoch(visit.time), 0, self.requests.get(visit.request)
            if visit.action == "break":
                service = next(breaks).duration_s if self.upset_at is None else 0
            elif visit.action == "dropoff":
                service = request.legs[visit.leg].alight_s
                aboard.pop(request.id, None)
            elif visit.action == "pickup":
                service = request.legs[visit.leg].board_s
                if len(self.visits[request.id, visit.leg]) == 2:
                    aboard[request.id] = request
            if self._planned(visit):
                placed = epoch(request.placed_at) if request and request.placed_at else 0
                if time - self.plain.seconds(here, visit.stop) < max(free_at, placed):
                    yield f"cannot reach {visit.stop} by {visit.time}"
                if (time - start) % self.plain.area.step_s and self.upset_at is None:
                    yield f"is off its grid at {visit.time}"
                load = sum((Counter(rider.amounts) for rider in aboard.values()), Counter())
                if visit.action == "pickup" and load - Counter(vehicle.capacity):
                    yield f"carries {dict(load)} at {visit.time}"
                if visit.action == "break" and any(r.kind == "passenger" for r in aboard.values()):
                    yield "has a passenger aboard in a break"
            # A driver may have cut a boarding short and set off early.
            here, free_at = visit.stop, time + service * self._planned(visit)
        if self.upset_at is None:
            seconds, length = paths[here, vehicle.end]
            if free_at + seconds > end:
                yield "is back after its shift"
            if (route.distance_m, route.rider_distance_m) != (metres + length, rider_metres):
                yield "has the wrong distances"

    def _breaks(self, vehicle, visits):
        if len(visits) != len(vehicle.breaks):
            yield "has the wrong number of breaks"
        for rest, visit in zip(vehicle.breaks, visits, strict=False):
            earliest, latest = self.plain.clock(rest.earliest), self.plain.clock(rest.latest)
            if visit.stop != rest.stop or not earliest <= epoch(visit.time) <= latest:
                yield "has a break at the wrong place or time"
