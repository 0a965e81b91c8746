import random
from collections import Counter
from itertools import permutations
from math import inf

from konsai import Area, Dispatcher, Request
from konsai.model.timetable import call_time
from tests.journeys.brute_force import Asked, BruteForce, Ride, seconds

BY_ROAD, STOPS = "abcd", "abcdef"
OPEN = (-inf, inf)
SEEDS = 150


def random_trip(rng, name, hours, stops):
    time, calls = rng.randrange(60 * hours[0], 60 * hours[1]), []
    for stop in rng.choices(stops, k=rng.randint(2, 4)):
        arrives = time = time + rng.randint(2, 20)
        time += rng.choice([0, 0, 4])
        calls.append(
            {"stop": stop, "arrives": call_time(60 * arrives), "time": call_time(60 * time)}
            | {"board": rng.random() < 0.9, "alight": rng.random() < 0.9}
        )
    return {"id": name, "line": "L", "days": [rng.choice(["mon"] * 7 + ["tue"])], "calls": calls}


def random_area(rng, trips=12, hours=(7, 17), stops=STOPS):
    """Four stops along one road, and two that only buses reach."""
    place = dict(zip(BY_ROAD, rng.sample(range(25), 4), strict=True))
    roads = {
        (a, b): (60 * abs(place[a] - place[b]), 500 * abs(place[a] - place[b]))
        for a, b in permutations(BY_ROAD, 2)
    }
    links = [
        {"from": a, "to": b, "duration_s": s, "distance_m": m} for (a, b), (s, m) in roads.items()
    ]
    van = {"id": "v", "start": "a", "end": "a", "capacity": {"seat": 1}}
    trips = [random_trip(rng, f"t{i}", hours, stops) for i in range(trips)]
    fields = {
        "id": "random",
        "timezone": "Asia/Tokyo",
        "stops": [{"id": stop} for stop in stops],
        "travel": {"links": links},
        "vehicles": [van | {"shift": {"start": "08:00", "end": "17:00"}}],
        "timetable": {"transfer_s": rng.choice([60, 300, 600]), "trips": trips},
    }
    return Area.parse(fields), roads


def random_leg(rng, origin, destination, hours):
    time, width = 60 * rng.randrange(*(60 * h for h in hours)), rng.choice([inf, inf, 7200, 1200])
    if rng.random() < 0.5:
        return Asked(origin, destination, (time, time + width), OPEN)
    return Asked(origin, destination, OPEN, (time + 7200 - width, time + 7200))


def random_legs(rng):
    ends = rng.sample(STOPS, 2)
    if rng.random() < 0.4:
        return [random_leg(rng, *ends, (7, 15))]
    back = rng.choice([random_leg(rng, *ends[::-1], (11, 16)), Asked(*ends[::-1], OPEN, OPEN)])
    return [random_leg(rng, *ends, (7, 11)), back._replace(stay=rng.choice([0, 1800, 5400]))]


def request_of(name, legs):
    return Request.parse({"id": name, "kind": "passenger", "legs": [leg.leg() for leg in legs]})


def rides_in(journey, leg):
    return tuple(
        Ride(p.trip, p.origin, p.destination, seconds(p.departs), seconds(p.arrives))
        for p in journey.parts
        if p.mode == "bus" and p.leg == leg
    )


def test_journeys_equal_a_brute_force_search_on_small_random_timetables():
    seen = Counter()
    for seed in range(SEEDS):
        rng = random.Random(seed)
        (area, roads), legs = random_area(rng), random_legs(rng)
        times = (60 * rng.randrange(8 * 60, 16 * 60) for _ in range(rng.randint(0, 4)))
        others = (Asked(*rng.sample(BY_ROAD, 2), (time, time + 300), OPEN) for time in times)
        earlier = [request_of(f"e{i}", [other]) for i, other in enumerate(others)]
        vans, brute = Dispatcher(area, effort=0), BruteForce(area, roads, earlier, legs)
        for request in earlier:
            vans.book(request)
        found, costs = vans.journeys(request_of("r", legs)), {}
        for journey in found.journeys:
            rides = [rides_in(journey, i) for i in range(len(legs))]
            assert all(not r or r in brute.chains(leg) for r, leg in zip(rides, legs, strict=True))
            options = [brute.option(i, each) for i, each in enumerate(rides)]
            costs[tuple(o.way for o in options)] = sum(o.cost for o in options)
            seen.update([*(o.way for o in options), *(len(each) for each in rides)])
        assert found.exact, seed
        assert costs == brute.best(), seed
    assert min(seen[kind] for kind in ("van", "bus", "van_bus", "bus_van", 2)) > 10, seen


def test_rides_by_bus_alone_equal_a_brute_force_search_on_larger_timetables():
    buses = Counter()
    for seed in range(SEEDS):
        rng = random.Random(seed)
        area, _ = random_area(rng, trips=30, hours=(8, 13), stops="abcdefghij")
        leg = random_leg(rng, *rng.sample(STOPS, 2), (8, 9))
        brute = BruteForce(area, {}, [], [leg])
        found = Dispatcher(area).journeys(request_of("r", [leg]), ways=["bus"]).journeys
        costs = [brute.option(0, rides_in(journey, 0)).cost for journey in found]
        assert costs == list(brute.best().values()), seed
        buses.update(len(journey.parts) for journey in found)
    assert buses[3] > 0, buses
