"""A village in which drivers really drive, and say truthfully what happens.

Their phones lose the signal, so reports reach the dispatcher late, twice and out of order, and a
driver may be following an old plan.
"""

import heapq
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from itertools import combinations, count

from konsai import Area, Report, Request
from tests.planning.plain_area import epoch
from tests.planning.samples import at

OPENS, CLOSES = epoch(at("08:00")), epoch(at("13:00"))
_STOPS = "ABCDE"
_ZONE = at("08:00").tzinfo


def moment(seconds):
    return datetime.fromtimestamp(seconds, _ZONE)


def random_area(random):
    def van(name):
        lunch = {"earliest": "10:00", "latest": "11:00", "duration_s": 900}
        return {
            "id": name,
            "start": random.choice(_STOPS),
            "end": random.choice(_STOPS),
            "shift": {"start": "08:00", "end": "13:00"},
            "capacity": {"seat": random.randint(1, 3), "parcel": random.randint(1, 2)},
            "breaks": [lunch | {"stop": random.choice(_STOPS)}] if random.random() < 0.3 else [],
        }

    links = [
        {"from": a, "to": b, "duration_s": (s := random.randint(120, 1200)), "distance_m": 8 * s}
        for a, b in combinations(_STOPS, 2)
    ]
    return Area.parse(
        {
            "id": "true",
            "timezone": "Asia/Tokyo",
            "stops": [{"id": stop} for stop in _STOPS],
            "travel": {"links": links},
            "vehicles": [van(f"v{i}") for i in range(random.randint(1, 3))],
            "policy": random.choice(["so", "so", "so", "fcfs"]),
            "step_s": random.choice([60, 120, 300]),
            "idle": "return" if links[0]["duration_s"] % 2 else "stay",
            "travel_spread": 0 if links[1]["duration_s"] % 3 else 0.2,
        }
    )


def random_request(random, name, not_before):
    kind = random.choice(["passenger", "passenger", "parcel"])
    stops, opens, legs = random.sample(_STOPS, 2), random.randint(not_before, CLOSES), []
    for _ in range(random.choice([1, 1, 1, 2, 2, 3])):
        window = {"earliest": moment(opens), "latest": moment(opens + random.choice([600, 1500]))}
        leg = {
            "from": stops[0],
            "to": stops[1],
            random.choice(["pickup"] * 3 + ["dropoff"]): window,
        }
        door = random.choice([0, 30, 60])
        legs.append(
            leg | {"board_s": door, "alight_s": door, "min_stay_s": random.choice([0, 600])}
        )
        stops, opens = stops[::-1], opens + random.randint(1800, 4000)
    return Request.parse({"id": name, "kind": kind, "legs": legs})


@dataclass
class Driver:
    id: str
    stop: str
    capacity: dict
    route: list = field(default_factory=list)
    """The last one that the phone was sent."""
    busy: bool = False
    broken: bool = False
    offline_until: int = 0
    aboard: dict = field(default_factory=dict)
    """By (request, leg), where it is to get off."""
    called_at: set = field(default_factory=set)
    breaks: int = 0
    truth: list = field(default_factory=list)
    """(time, action, request, leg, stop) for everyone who really got on or off."""


class World:
    """`deliver(vehicle, report)` is called when a report reaches the dispatcher."""

    def __init__(self, random, network, deliver):
        self.random, self.network, self._deliver = random, network, deliver
        self.now, self.requests, self.cancelled = OPENS - 3600, {}, set()
        self.drivers = [Driver(v.id, v.start, v.capacity) for v in network.area.vehicles]
        self.riders = {}
        """By (request, leg): "aboard", "done" or "undelivered"."""
        self.not_found, self.absent, self.slips, self.sent = set(), set(), set(), []
        self.mishaps, self.slowness = random.choice([0.02, 0.1, 0.2]), random.choice([0, 0.3])
        self.silence = random.choice([0, 0.05, 0.3])
        self.seen = Counter()
        self._queue, self._order = [], count()

    def schedule(self, time, action, *args):
        heapq.heappush(self._queue, (max(self.now, time), next(self._order), action, args))

    def run(self):
        while self._queue:
            self.now, _, action, args = heapq.heappop(self._queue)
            action(*args)

    def send_routes(self, routes):
        visits = {route.vehicle: route.visits for route in routes}
        for driver in self.drivers:
            arrives = max(self.now, driver.offline_until)
            self.schedule(arrives, self._get_route, driver, visits.get(driver.id, []))

    def _get_route(self, driver, visits):
        if visits != driver.route:
            driver.route = visits
            self._look(driver)

    def _chance(self, share=1):
        return self.random.random() < share * self.mishaps

    def _report(self, driver, kind, visit=None, **more):
        named = {name: getattr(visit, name) for name in ("request", "leg", "action") if visit}
        fields = {"id": str(len(self.sent)), "type": kind, "time": moment(self.now)}
        report = Report.parse(fields | named | more)
        self.sent.append((driver.id, report))
        self.seen[kind] += 1
        if self.random.random() < self.silence and driver.offline_until < self.now:
            driver.offline_until = self.now + self.random.randint(60, 5400)
        for _ in range(2 if self.random.random() < 0.1 else 1):
            late = driver.offline_until > self.now
            arrives = driver.offline_until + self.random.randint(0, 90) if late else self.now
            self.schedule(arrives, self._deliver, driver.id, report)
        return report

    def _next_visit(self, driver):
        """The first that is left, by what the driver knows to be true."""
        breaks = 0
        for visit in driver.route:
            leg = (visit.request, visit.leg)
            breaks += visit.action == "break"
            if visit.action == "break":
                wanted = breaks > driver.breaks and not driver.aboard
            elif visit.action == "standby":
                is_ahead = epoch(visit.time) > self.now and visit.stop != driver.stop
                wanted = is_ahead and not visit.reported and not driver.aboard
            elif visit.action == "pickup":
                wanted = leg not in driver.called_at and self._has_room(driver, visit.request)
            else:
                wanted = visit.action == "dropoff" and driver.aboard.get(leg) == visit.stop
            if wanted:
                return visit
        return None

    def _has_room(self, driver, name):
        aboard = [self.requests[request] for request, _ in driver.aboard]
        load = sum((Counter(r.amounts) for r in [*aboard, self.requests[name]]), Counter())
        return self.requests[name] not in aboard and not load - Counter(driver.capacity)

    def _look(self, driver):
        visit = None if driver.busy or driver.broken else self._next_visit(driver)
        if visit is None:
            return
        drive = self.network.seconds(driver.stop, visit.stop)
        leaves = epoch(visit.time) - drive
        if leaves > self.now and not (visit.stop != driver.stop and self._chance(0.3)):
            self.schedule(leaves, self._look, driver)
            return
        driver.busy = True
        if self._chance(0.3):
            self._slip(driver, visit)
        if self.random.random() < 0.9:
            self._report(driver, "departed", visit)
        drive = round(drive * self.random.uniform(1 - self.slowness, 1 + 2 * self.slowness))
        midway = self.now + self.random.randint(0, drive)
        if self._chance(0.5):
            self.schedule(midway, self._break_down, driver)
            return
        if self._chance():
            delay = self.random.choice([300, 900, 2400])
            self.schedule(midway, self._report_delay, driver, delay)
            drive += delay
        self.schedule(self.now + drive, self._arrive, driver, visit, leaves > self.now)

    def _report_delay(self, driver, delay):
        self._report(driver, "delayed", delay_s=delay)

    def _slip(self, driver, visit):
        kinds = ["broke_down", "served", *(["no_show"] if visit.action == "pickup" else [])]
        kind = self.random.choice(kinds)
        wrong = self._report(driver, kind, None if kind == "broke_down" else visit)
        self.slips.add(wrong.id)
        self.schedule(self.now + self.random.randint(0, 300), self._withdraw, driver, wrong.id)

    def _withdraw(self, driver, report):
        self._report(driver, "withdrawn", report=report)

    def _break_down(self, driver):
        driver.broken = True
        self._report(driver, "broke_down")
        if self.random.random() < 0.8:
            self.schedule(self.now + self.random.randint(60, 7200), self._resume, driver)

    def _resume(self, driver):
        driver.broken = False
        self._report(driver, "resumed")
        self._free(driver)

    def _free(self, driver):
        driver.busy = False
        self._look(driver)

    def _arrive(self, driver, visit, too_early):
        driver.stop, busy = visit.stop, 0
        if too_early:
            self.seen["left early"] += 1
        elif visit.action == "standby":
            self._report(driver, "served", visit)
        elif visit.action == "break":
            driver.breaks, busy = driver.breaks + 1, 900
            self._report(driver, "served", visit)
        else:
            busy = self.requests[visit.request].legs[visit.leg].board_s
            (self._pick_up if visit.action == "pickup" else self._drop_off)(driver, visit)
        self.schedule(self.now + max(1, busy), self._free, driver)

    def _pick_up(self, driver, visit):
        name, leg = visit.request, (visit.request, visit.leg)
        driver.called_at.add(leg)
        states = {
            number: state for (request, number), state in self.riders.items() if request == name
        }
        elsewhere = any(number >= visit.leg or state != "done" for number, state in states.items())
        if self._chance():
            self.absent.add(leg)
        if elsewhere or leg in self.absent or name in self.cancelled:
            self.not_found.add(leg)
            self._report(driver, "no_show", visit)
            return
        self.riders[leg] = "aboard"
        driver.aboard[leg] = self.requests[name].legs[visit.leg].destination
        driver.truth.append((self.now, "pickup", *leg, visit.stop))
        self._report(driver, "served", visit)

    def _drop_off(self, driver, visit):
        request, leg = self.requests[visit.request], (visit.request, visit.leg)
        if self.riders[leg] == "aboard" and request.kind == "parcel" and self._chance(2):
            self.riders[leg], driver.aboard[leg] = "undelivered", request.legs[visit.leg].origin
            self._report(driver, "undelivered", visit)
            return
        del driver.aboard[leg]
        self.riders[leg] = "done" if self.riders[leg] == "aboard" else self.riders[leg]
        driver.truth.append((self.now, "dropoff", *leg, visit.stop))
        self._report(driver, "served", visit)
