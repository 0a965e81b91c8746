"""Generated villages, and coalitions that one van can serve in them."""

import datetime as dt
import math
import random
from itertools import pairwise
from zoneinfo import ZoneInfo

from konsai import _kernel as kernel
from konsai.model.area import Area
from konsai.model.coalition import Coalition, Member
from konsai.model.request import Request
from konsai.model.resolve import resolve_request
from konsai.model.result import Route, Visit
from konsai.problem.money import cost_of, price_of
from konsai.problem.network import Network
from konsai.problem.terms import FIRST_REQUEST_VISIT, job_of, terms_of

DATE = dt.date(2030, 4, 1)
ZONE = ZoneInfo("Asia/Tokyo")
WORK = 1 << 26
_VISITS_EACH = 16


def at(minutes):
    """A time, counted from the shift's start."""
    return (dt.datetime.combine(DATE, dt.time(8), ZONE) + dt.timedelta(minutes=minutes)).isoformat()


def van(**changes):
    shift, capacity = {"start": "08:00", "end": "18:00"}, {"seat": 6, "parcel": 12}
    return {"id": "van", "start": "0", "end": "0", "shift": shift, "capacity": capacity} | changes


def network_of(stops, travel, vehicle=None, **settings):
    area = {"id": "village", "timezone": ZONE.key, "stops": [{"id": str(s)} for s in stops]}
    return Network(Area.parse(area | {"travel": travel, "vehicles": [vehicle or van()]} | settings))


def village(rng, stops=40, side_m=8000):
    """Stops scattered round the depot, with roads of 1.3 times the straight line at 30 km/h."""
    places = [(side_m / 2, side_m / 2)]
    places += [(rng.uniform(0, side_m), rng.uniform(0, side_m)) for _ in range(stops - 1)]
    metres = [[round(1.3 * math.dist(a, b)) for b in places] for a in places]
    travel = {"distance_m": metres, "duration_s": [[m * 3 // 25 for m in row] for row in metres]}
    lunch = {"stop": "0", "earliest": "12:00", "latest": "13:00", "duration_s": 1800}
    return network_of(range(stops), travel, van(breaks=[lunch]))


def passenger(rng, stops):
    """A 20-minute pickup window; three in ten come back after an hour or more."""
    origin, destination = map(str, rng.sample(range(stops), 2))
    start = rng.randrange(540)
    window = {"earliest": at(start), "latest": at(start + 20)}
    legs = [{"from": origin, "to": destination, "pickup": window}]
    if rng.random() < 0.3:
        window = {"earliest": at(start + 80), "latest": at(start + 140)}
        legs.append({"from": destination, "to": origin, "pickup": window, "min_stay_s": 3600})
    return {"kind": "passenger", "legs": legs}


def one_way(rng, stops):
    fields = passenger(rng, stops)
    return fields | {"legs": fields["legs"][:1]}


def parcel(rng, stops):
    """Any time of the day; half of them leave from the depot."""
    origin, destination = map(str, rng.sample(range(1, stops), 2))
    leg = {"from": rng.choice(["0", origin]), "to": destination, "pickup": {"earliest": at(0)}}
    return {"kind": "parcel", "legs": [leg]}


def generated(seed, passengers, parcels, rider=passenger, **layout):
    """A village and a coalition of this many, whose route was made by insertion."""
    rng = random.Random(seed)
    network = village(rng, **layout)
    van_day, stops = VanDay(network), len(network.area.stops)
    for make, count in ((rider, passengers), (parcel, passengers + parcels)):
        for _ in range(100 * count):
            if len(van_day.members) < count:
                van_day.book(make(rng, stops))
        assert len(van_day.members) == count, "the van is full"
    return network, van_day.coalition()


class VanDay:
    """Takes each request that can be inserted into the first van's route."""

    def __init__(self, network):
        self.network, self.members = network, []
        self.duty = network.duty(network.area.vehicles[0], DATE)
        self.tour = self.duty.idle_tour
        self.plan = kernel.shortest_plan(self.tour, False, WORK)

    def book(self, fields):
        network, number = self.network, len(self.members)
        request = resolve_request(network.area, Request.parse({"id": f"r{number:03}"} | fields))
        first_visit = FIRST_REQUEST_VISIT + _VISITS_EACH * number
        job = job_of(network, request, terms_of(network, request), first_visit)
        tour = self.tour.adding(job)
        plan = tour.possible and kernel.insert(tour, self.plan, len(tour) - 1, False, WORK)
        if plan:
            self.tour, self.plan = tour, plan
            metres = kernel.least_length(self.duty.idle_tour.adding(job), False, WORK)
            alone = cost_of(network.area.tariff, metres)
            quote, legs = price_of(network.area.tariff, alone), list(range(len(request.legs)))
            self.members.append(Member(request=request, legs=legs, alone=alone, quote=quote))
        return bool(plan)

    def coalition(self):
        visits = [self._visit(*planned) for planned in self.plan]
        return coalition_of(self.network, self.members, visits)

    def _visit(self, visit, seconds):
        time = dt.datetime.fromtimestamp(seconds, ZONE)
        if visit < FIRST_REQUEST_VISIT:
            return Visit(action="break", stop=self.duty.vehicle.breaks[visit].stop, time=time)
        number, index = divmod(visit - FIRST_REQUEST_VISIT, _VISITS_EACH)
        request = self.members[number].request
        leg = request.legs[index // 2]
        action, stop = ("dropoff", leg.destination) if index % 2 else ("pickup", leg.origin)
        return Visit(action=action, stop=stop, time=time, request=request.id, leg=index // 2)


def coalition_of(network, members, visits):
    vehicle = network.area.vehicles[0]
    stops = [vehicle.start, *(visit.stop for visit in visits), vehicle.end]
    metres = sum(network.metres(a, b) for a, b in pairwise(stops))
    route = Route(vehicle=vehicle.id, date=DATE, visits=visits, distance_m=metres)
    facts = {"vehicle": vehicle.id, "date": DATE, "version": 1, "cause": "booking", "final": False}
    return Coalition(**facts, members=members, route=route)
