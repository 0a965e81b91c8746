"""What the dispatcher should decide, found by listing every timetable of every vehicle."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from konsai.problem.network import Network
from konsai.problem.terms import reserves_of
from tests.kernel import enumeration
from tests.kernel.enumeration import OPEN, Job, Rates, Van, Visit
from tests.planning.plain_area import PlainArea, bounds, epoch

_KINDS = ("seat", "parcel", "wheelchair")
_BREAKS = 0


class BruteForce:
    """Knows each accepted request's promise and, under FCFS, the most that it may cost."""

    def __init__(self, area, date):
        self.plain, self.area = PlainArea(area, date), area
        self.network = Network(area)
        self.requests, self.promises, self.caps = {}, {}, {}

    def accept(self, request, decision):
        self.requests[request.id] = request
        if request.kind == "passenger" and self.area.promise_s is not None:
            self.promises[request.id] = decision.promised

    def scarcity(self, capacity):
        """In a fleet of at most two, 1 for the vehicle that has more of what there is least of."""
        fleet = [self.idle(vehicle).van.capacity for vehicle in self.area.vehicles]

        def score(held):
            kinds = zip(held, zip(*fleet, strict=True), strict=True)
            return sum(Fraction(own - min(all_), max(1, sum(all_)) ** 2) for own, all_ in kinds)

        return any(score(capacity) > score(other) for other in fleet)

    def first_visit(self, name):
        return 100 * (1 + [*self.requests, name].index(name))

    def job(self, request, legs=None, done=()):
        promised, visits = self.promises.get(request.id), []
        for i, leg in enumerate(request.legs[:legs]):
            stay = visits[-1].service + leg.min_stay_s if visits else 0
            ride = leg.board_s + self.plain.ride_limit(request, leg)
            pickup = bounds(promised[i] if promised else leg.pickup)
            visits.append(Visit(leg.origin, *pickup, leg.board_s, stay))
            visits.append(Visit(leg.destination, *bounds(leg.dropoff), leg.alight_s, ride))
        costs, first = request.costs, request.legs[0]
        earliest, arrives_by = bounds(first.pickup)[0], bounds(first.dropoff)[1]
        rates = Rates(
            costs.ride,
            costs.wait,
            costs.stay,
            costs.discount,
            earliest if earliest > -OPEN else None,
            arrives_by
            if arrives_by < OPEN and not first.pickup and request.kind != "parcel"
            else None,
            [
                leg.min_stay_s if costs.satiation_s is None else costs.satiation_s
                for leg in request.legs
            ],
            self.caps.get(request.id),
        )
        load = tuple(request.amounts.get(kind, 0) for kind in _KINDS)
        passenger = request.kind == "passenger"
        # How large each reserve is comes from the product. That plans keep them is what is checked.
        reserves = reserves_of(self.network, request, visits, range(len(visits) // 2))
        first_visit = self.first_visit(request.id)
        return Job(first_visit, visits, load, False, passenger, False, done, rates, reserves)

    def idle(self, vehicle, breaks_taken=0):
        """The vehicle at the start of its shift, with the breaks that are left."""
        start, end = self.plain.hours(vehicle)
        capacity = tuple(vehicle.capacity.get(kind, 0) for kind in _KINDS)
        paths, step = self.plain.paths, self.area.step_s
        van = Van(paths, start, step, vehicle.start, start, vehicle.end, end, capacity)
        rests = [
            Visit(b.stop, self.plain.clock(b.earliest), self.plain.clock(b.latest), b.duration_s, 0)
            for b in vehicle.breaks[breaks_taken:]
        ]
        return Prospect(self, van, [Job(_BREAKS, rests, (0, 0, 0), breaks=True)] if rests else [])

    def prospect(self, vehicle, visits, now):
        """The rest of a day of these visits, which are kept if the vehicle has left for them."""
        past, here = [], vehicle.start
        for visit in visits:
            last_moment = epoch(visit.time) - self.plain.seconds(here, visit.stop)
            if (epoch(visit.leave_at) if visit.leave_at else last_moment) >= now:
                break
            past.append(visit)
            here = visit.stop
        breaks = sum(visit.action == "break" for visit in past)
        idle = self.idle(vehicle, breaks)
        jobs, plan, free_at = {}, [], max(now, idle.van.start)
        for name in dict.fromkeys(visit.request for visit in visits[len(past) :] if visit.request):
            own = [v for v in visits if v.request == name and v.action != "skipped"]
            done = tuple(epoch(visit.time) for visit in own if visit in past)
            jobs[name] = self.job(self.requests[name], len(own) // 2, done)
        for visit in visits[len(past) :]:
            rests = sum(planned < 100 for planned, _ in plan)
            index = 2 * visit.leg + (visit.action == "dropoff") if visit.request else rests
            plan.append(
                (jobs[visit.request].first + index if visit.request else index, epoch(visit.time))
            )
        if past:
            free_at = max(free_at, epoch(past[-1].time) + self._service(vehicle, past[-1], breaks))
        van = replace(idle.van, stop=here, free_at=free_at)
        stops = [vehicle.start, *(visit.stop for visit in past)]
        driven = sum(self.plain.paths[hop][1] for hop in pairwise(stops))
        used = len(past) > breaks
        return Prospect(self, van, [*idle.jobs, *jobs.values()], plan, driven, used)

    def _service(self, vehicle, visit, breaks):
        if visit.action == "break":
            return vehicle.breaks[breaks - 1].duration_s
        leg = self.requests[visit.request].legs[visit.leg]
        return {"pickup": leg.board_s, "dropoff": leg.alight_s, "skipped": 0}[visit.action]

    def reasons(self, request, now):
        """The first reason that applies, or two where it hangs on when idle drivers rest."""
        stops = [stop for leg in request.legs for stop in (leg.origin, leg.destination)]
        vehicles = [
            vehicle
            for vehicle in self.area.vehicles
            if all(
                hop in self.plain.paths for hop in pairwise([vehicle.start, *stops, vehicle.end])
            )
        ]
        if not vehicles:
            return {"unreachable"}
        load = request.amounts.items()
        vehicles = [v for v in vehicles if all(n <= v.capacity.get(kind, 0) for kind, n in load)]
        if not vehicles:
            return {"too_large"}
        if not any(
            self._at_the_door(vehicle, stops).adding(request).possible for vehicle in vehicles
        ):
            return {"window_too_short"}
        able = [
            v for v in vehicles if v in self.plain.on_duty and self.idle(v).adding(request).possible
        ]
        if not able:
            return {"outside_hours"}
        if any(self.prospect(v, [], now).adding(request).possible for v in able if not v.breaks):
            return {"fully_booked"}
        return {"too_late", "fully_booked"} if any(v.breaks for v in able) else {"too_late"}

    def _at_the_door(self, vehicle, stops):
        van = self.idle(vehicle).van
        start, end = van.start - 30 * van.step, van.end + 30 * van.step
        door = replace(van, start=start, free_at=start, end=end, stop=stops[0], end_stop=stops[-1])
        return Prospect(self, door, [])


class Prospect:
    """One vehicle's remaining day. A vehicle that serves nobody all day costs nothing."""

    def __init__(self, brute, van, jobs, plan=None, driven=0, used=False):
        self.brute, self.van, self.jobs, self.plan = brute, van, jobs, plan
        self.driven, self.used = driven, used

    def adding(self, request):
        jobs = [*self.jobs, self.brute.job(request)]
        return Prospect(self.brute, self.van, jobs, None, self.driven, self.used)

    @cached_property
    def plans(self):
        return list(enumeration.timetables(self.van, self.jobs))

    @cached_property
    def _scarcity(self):
        return self.brute.scarcity(self.van.capacity)

    @property
    def possible(self):
        return next(enumeration.timetables(self.van, self.jobs), None) is not None

    def cost(self, plan):
        """The objective, and then each thing that tells equal plans apart."""
        if not self.used and all(job.breaks for job in self.jobs):
            return (0,) * 7
        area, found = self.brute.area, enumeration.measures(self.van, self.jobs, plan)
        metres = self.driven + found.metres
        objective = {
            "vehicle_distance": metres,
            "total_distance": metres + found.rider_metres,
            "total_cost": area.tariff.cost_per_km * metres / 1000 + found.own,
        }
        kept, parcels, risk = enumeration.ties(self.van, self.jobs, plan)
        scarce = self._scarcity * sum(not job.breaks for job in self.jobs)
        manners = (kept, scarce, parcels) if area.policy == "so" else (0, 0, 0)
        return objective[area.objective], *manners, risk, found.own, found.steps_aboard

    def newcomer_cost(self, plan):
        return enumeration.own_cost(self.van, self.jobs[-1], plan)
