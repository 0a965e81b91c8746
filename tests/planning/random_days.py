"""Random areas and requests that use every feature, on a day of a few steps."""

from datetime import timedelta
from itertools import permutations

from konsai import Area, InputError, Request
from konsai.problem.network import Network
from tests.planning.samples import at

OPENS = at("08:00")
STOPS = "ABCD"


class RandomDay:
    """`steps` is the length of a shift, and `width` the widest window, in steps."""

    def __init__(self, random, *, steps=18, width=3, vans=2, quickest_road=1, **settings):
        self.random, self.steps, self.width = random, steps, width
        self.step = random.choice([60, 60, 120, 180])
        self.off_grid = random.random() < 0.4
        self.quickest_road, self._count = quickest_road, 0
        while True:
            try:
                self.area = Area.parse(self._area(random.randint(1, vans)) | settings)
                Network(self.area)
                break
            except InputError:
                continue

    def span(self, least, most):
        """Seconds, between these numbers of steps."""
        if self.off_grid and self.random.random() < 0.5:
            return self.random.randint(least * self.step, most * self.step)
        return self.random.randint(least, most) * self.step

    def clock(self, steps, minutes=0):
        return f"{OPENS + timedelta(seconds=steps * self.step, minutes=minutes):%H:%M}"

    def _area(self, vans):
        random = self.random
        return {
            "id": "random",
            "timezone": "Asia/Tokyo",
            "stops": [{"id": stop} for stop in STOPS],
            "travel": {"links": self.links()},
            "vehicles": [self.vehicle(f"v{i}") for i in range(vans)],
            "policy": random.choice(["so", "so", "fcfs"]),
            "objective": random.choice(["vehicle_distance", "total_distance", "total_cost"]),
            "step_s": self.step,
            "promise_s": random.choice([None, self.span(0, 2)]),
            "max_ride": {"factor": 1.5, "extra_s": self.span(1, 3)},
            "tariff": {"cost_per_km": random.choice([1, 3, 100])},
        }

    def links(self):
        """One way each, so the two directions differ, and a few are missing."""
        return [
            {
                "from": a,
                "to": b,
                "duration_s": max(self.quickest_road, self.span(0 if self.off_grid else 1, 3)),
                "distance_m": 500 * self.random.randint(1, 4),
                "oneway": True,
            }
            for a, b in permutations(STOPS, 2)
            if self.random.random() < 0.8
        ]

    def vehicle(self, name):
        random, breaks = self.random, []
        for start in sorted(
            random.sample(range(2, self.steps - 2), random.choice([0, 0, 0, 1, 2]))
        ):
            window = {"earliest": self.clock(start), "latest": self.clock(start + self.width)}
            breaks.append({"stop": random.choice(STOPS), **window, "duration_s": self.span(1, 2)})
        late = random.choice([0, 0, 1]) if self.off_grid else 0
        return {
            "id": name,
            "start": random.choice(STOPS),
            "end": random.choice(STOPS),
            "shift": {"start": self.clock(0, late), "end": self.clock(self.steps)},
            "capacity": {
                "seat": random.randint(1, 3),
                "parcel": random.randint(1, 2),
                "wheelchair": random.randint(0, 1),
            },
            "breaks": breaks,
        }

    def request(self, placed_at):
        random = self.random
        self._count += 1
        kind = random.choice(["passenger", "passenger", "parcel"])
        passed = max(0, int((placed_at - OPENS).total_seconds()) // self.step)
        first = OPENS + timedelta(seconds=self.span(passed, max(passed + 3, self.steps - 6)))
        stops = random.sample(STOPS, 2)
        legs = [self._leg(stops, first)]
        while len(legs) < min(4, self.steps // 12 + 1) and random.random() < 0.3:
            onward = random.choice([stops[::-1], random.sample(STOPS, 2)])
            first += timedelta(seconds=self.span(4, 7))
            then = first if random.random() < 0.6 else None
            legs.append(self._leg(onward, then) | {"min_stay_s": self.span(0, 2)})
        request = {"id": f"r{self._count}", "kind": kind, "placed_at": placed_at, "legs": legs}
        if random.random() < 0.2:
            request["load"] = random.choice(
                [{"seat": 2}, {"wheelchair": 1}, {"seat": 1, "parcel": 1}]
            )
        if random.random() < 0.6:
            request["costs"] = {
                "ride": random.choice([0, 1, 2.5]),
                "wait": random.choice([0, 1, 3]),
                "stay": random.choice([-2, -0.5, 0, 1]),
                "satiation_s": random.choice([None, self.span(0, 4)]),
                "discount": random.choice([1, 1, 0.9]),
            }
        return Request.parse(request)

    def _leg(self, stops, first):
        random = self.random
        services = [random.choice([0, 0, self.span(0, 1)]) for _ in range(2)]
        leg = {"from": stops[0], "to": stops[1], "board_s": services[0], "alight_s": services[1]}
        if random.random() < 0.3:
            leg["max_ride_s"] = self.span(2, 5)
        if first:
            arrival = first + timedelta(seconds=self.span(1, 4))
            windows = {"pickup": self._window(first), "dropoff": self._window(arrival)}
            given = random.choice([["pickup"], ["pickup"], ["dropoff"], ["pickup", "dropoff"]])
            leg |= {name: windows[name] for name in given}
        return leg

    def _window(self, earliest):
        latest = earliest + timedelta(seconds=self.span(0, self.width))
        window = {"earliest": earliest, "latest": latest}
        if self.random.random() < 0.1:
            del window[self.random.choice(["earliest", "latest"])]
        return window
