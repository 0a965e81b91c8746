"""Every journey of a small timetable, listed plainly, with each van part tried by booking it.

It follows docs/journeys.md, and shares no code with the search. Times are seconds after midnight.
"""

from datetime import datetime, timedelta
from itertools import product
from math import inf
from typing import NamedTuple

from konsai import Dispatcher, Request

MIDNIGHT = datetime.fromisoformat("2030-04-01T00:00+09:00")
HANDLING_S = 60
WINDOW_S = 1800


def seconds(time):
    if isinstance(time, datetime):
        return int((time - MIDNIGHT).total_seconds())
    hours, minutes = map(int, time.split(":"))
    return hours * 3600 + minutes * 60


def window(earliest, latest):
    ends = {"earliest": earliest, "latest": latest}
    return {k: MIDNIGHT + timedelta(seconds=t) for k, t in ends.items() if abs(t) != inf} or None


class Ride(NamedTuple):
    trip: str
    origin: str
    destination: str
    departs: int
    arrives: int


class Asked(NamedTuple):
    origin: str
    destination: str
    pickup: tuple
    dropoff: tuple
    stay: int = 0

    def leg(self):
        windows = {"pickup": window(*self.pickup), "dropoff": window(*self.dropoff)}
        return {"from": self.origin, "to": self.destination, "min_stay_s": self.stay, **windows}


class Option(NamedTuple):
    way: str
    rides: tuple
    cost: int
    last_start: float
    first_end: float


class BruteForce:
    """`roads` has seconds and metres for each pair of stops that a van can drive between."""

    def __init__(self, area, roads, earlier, legs):
        self.area, self.roads, self.earlier, self.legs = area, roads, earlier, legs
        self.transfer = area.timetable.transfer_s

    def best(self):
        """The least cost for each combination of ways that should be offered."""
        least = {}
        everything = product(*(self.options(i) for i in range(len(self.legs))))
        for options in sorted(everything, key=lambda each: sum(o.cost for o in each)):
            ways = tuple(option.way for option in options)
            if ways not in least and self.can_be_made(options):
                least[ways] = sum(option.cost for option in options)

        def beats_the_bus_alone(ways):
            simpler = product(*([way, "bus"] if "_" in way else [way] for way in ways))
            return all(least.get(other, inf) > least[ways] for other in simpler if other != ways)

        return {ways: cost for ways, cost in least.items() if beats_the_bus_alone(ways)}

    def rides(self, leg):
        for trip in self.area.timetable.trips:
            if "mon" not in trip.days:
                continue
            for (i, on), (j, off) in product(enumerate(trip.calls), repeat=2):
                passed = trip.calls[i + 1 : j]
                passes_an_end = any(
                    (call.stop == leg.origin and call.board)
                    or (call.stop == leg.destination and call.alight)
                    for call in passed
                )
                pointless = on.stop == leg.destination or off.stop == leg.origin
                if i < j and on.board and off.alight and not (passes_an_end or pointless):
                    times = seconds(on.time), seconds(off.arrives or off.time)
                    yield Ride(trip.id, on.stop, off.stop, *times)

    def chains(self, leg):
        rides = list(self.rides(leg))
        chains = [(ride,) for ride in rides]
        for chain in chains:
            last = chain[-1]
            if len(chain) < 3:
                chains += [
                    (*chain, ride)
                    for ride in rides
                    if ride.origin == last.destination
                    and ride.departs >= last.arrives + self.transfer
                ]
        return chains

    def options(self, index):
        leg = self.legs[index]
        found = [self.option(index, rides) for rides in [(), *self.chains(leg)]]
        return [option for option in found if option]

    def option(self, index, rides):
        """None if those rides are no way to make the leg."""
        leg, wanted = self.legs[index], self.wanted(index)
        (after, before), (not_before, by) = leg.pickup, leg.dropoff
        whole_way = self.roads.get((leg.origin, leg.destination), (inf, inf))
        if not rides:
            drive = HANDLING_S + whole_way[0]
            last, first = min(before, by - drive), max(not_before, after + drive) + HANDLING_S
            return drive < inf and Option("van", (), 5 * drive + whole_way[1], last, first)
        start, end = rides[0].origin, rides[-1].destination
        departs, arrives, metres, alighting = rides[0].departs, rides[-1].arrives, 0, 0
        if start == leg.origin and end == leg.destination:
            way = "bus"
        elif end == leg.destination:
            way, (drive, metres) = "van_bus", self.roads.get((leg.origin, start), (inf, inf))
            departs = min(before, departs - self.transfer - drive - HANDLING_S)
        elif start == leg.origin:
            way, (drive, metres) = "bus_van", self.roads.get((end, leg.destination), (inf, inf))
            arrives = max(not_before, arrives + self.transfer + HANDLING_S + drive)
            alighting = HANDLING_S
        else:
            return None
        if metres >= whole_way[1] or not (
            after <= departs <= before and not_before <= arrives <= by
        ):
            return None
        time = max(arrives, wanted) - min(departs, wanted)
        if not self.stated(index):
            time += 10 * max(0, wanted - departs)
        changes = len(rides) - (way == "bus")
        return Option(way, rides, 5 * time + 1500 * changes + metres, departs, arrives + alighting)

    def stated(self, index):
        leg = self.legs[index]
        times = (leg.pickup[0], leg.dropoff[1], leg.pickup[1], leg.dropoff[0])
        return [time for time in times if abs(time) != inf]

    def wanted(self, index):
        if self.stated(index):
            return self.stated(index)[0]
        out = self.legs[0]
        there = self.wanted(0)
        if out.pickup[0] > -inf:
            there += HANDLING_S + self.roads.get((out.origin, out.destination), (0,))[0]
        return there + HANDLING_S + self.legs[index].stay

    def can_be_made(self, options):
        if len(options) > 1 and options[0].first_end + self.legs[1].stay > options[1].last_start:
            return False
        legs = [self.van_leg(i, options) for i, option in enumerate(options) if option.way != "bus"]
        if not legs:
            return True
        windows = [w for leg in legs for w in (leg["pickup"], leg["dropoff"]) if w and len(w) == 2]
        if any(w["earliest"] > w["latest"] for w in windows):
            return False
        vans = Dispatcher(self.area, effort=0)
        for request in self.earlier:
            vans.book(request)
        request = Request.parse({"id": "tried", "kind": "passenger", "legs": legs})
        return vans.book(request).status == "accepted"

    def van_leg(self, index, options):
        leg, option, other = self.legs[index], options[index], options[-1 - index]
        if index and other.way in ("bus", "van_bus"):
            ready = other.first_end + leg.stay
            if option.way == "van" and not self.stated(index):
                ready = max(ready, self.wanted(index))
            leg = leg._replace(pickup=(max(leg.pickup[0], ready), leg.pickup[1]), stay=0)
        if not index and len(options) > 1 and other.way in ("bus", "bus_van"):
            by = other.last_start - self.legs[1].stay - HANDLING_S
            leg = leg._replace(dropoff=(leg.dropoff[0], min(leg.dropoff[1], by)))
        if option.way == "van_bus":
            stop = option.rides[0].origin
            there = option.last_start + HANDLING_S + self.roads[leg.origin, stop][0]
            dropoff = there - WINDOW_S, option.rides[0].departs - self.transfer
            leg = leg._replace(destination=stop, dropoff=dropoff)
        if option.way == "bus_van":
            stop = option.rides[-1].destination
            fetched = option.first_end - 2 * HANDLING_S - self.roads[stop, leg.destination][0]
            pickup = option.rides[-1].arrives + self.transfer, fetched + WINDOW_S
            leg = leg._replace(origin=stop, pickup=pickup, stay=0)
        return leg.leg()
