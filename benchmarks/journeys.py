"""Hold journeys on real bus feeds against the feeds' own tables, book them, and time them.

usage: python -m benchmarks.journeys DATA_FOLDER [--questions N]

DATA_FOLDER holds gtfs_jp_rural/. Each question's best journey with a van is booked, so the days
fill as they go. Every other is booked on a copy of the day. Exits 1 if a target is missed.
"""

import argparse
import random
import sys
import time
from collections import Counter
from datetime import date, datetime, timedelta
from itertools import combinations, pairwise
from pathlib import Path
from statistics import median, quantiles

from benchmarks.feeds import FEEDS, calls_by_trip, seconds, services_by_date, stop_of, table
from benchmarks.targets import Targets
from konsai import Area, Dispatcher, Journey, Request
from konsai.formats.importers.gtfs import read_gtfs
from konsai.formats.importers.new_area import ImportOptions
from konsai.model.journey import Part
from konsai.planning.day import Day
from konsai.planning.storage.copying import copy_of

DATES = 10


class Feed:
    """Read with none of Konsai's code."""

    def __init__(self, path: Path, area: Area) -> None:
        self._area, self._calls = area, calls_by_trip(path)
        self._service_of = {row["trip_id"]: row["service_id"] for row in table(path, "trips")}
        self._running = services_by_date(path)

    def has(self, part: Part, day: date) -> bool:
        midnight = datetime.combine(day, datetime.min.time(), self._area.zone)
        times = [(t - midnight).total_seconds() for t in (part.departs, part.arrives)]
        return self._service_of[part.trip] in self._running[day] and any(
            [stop_of(self._area, on), stop_of(self._area, off)] == [part.origin, part.destination]
            and [seconds(on["departure_time"]), seconds(off["arrival_time"])] == times
            and "1" not in (on["pickup_type"], off["drop_off_type"])
            for on, off in combinations(self._calls[part.trip], 2)
        )


def question(rng: random.Random, area: Area, day: date, name: str) -> Request:
    """Half are round trips. Each leaves after a time, or arrives by one."""
    origin, destination = (stop.id for stop in rng.sample(area.stops, 2))
    at = datetime.combine(day, datetime.min.time()) + timedelta(minutes=rng.randrange(480, 900))
    times = rng.choice([{"pickup": {"earliest": at}}, {"dropoff": {"latest": at}}])
    legs = [{"from": origin, "to": destination} | times]
    if rng.random() < 0.5:
        legs.append({"from": destination, "to": origin, "min_stay_s": rng.choice([1800, 5400])})
    return Request.parse({"id": name, "kind": "passenger", "legs": legs})


def is_accepted(dispatcher: Dispatcher, request: Request) -> bool:
    day = dispatcher.days()[0].fleet.network.area.service_date(request.first_time)
    fleet = next(each.fleet for each in dispatcher.days() if each.fleet.date == day)
    trial = Day(fleet.network, day)
    trial.fleet = copy_of(fleet)
    return trial.book(request, dispatcher.now).status == "accepted"


def holds_together(journey: Journey, request: Request, transfer_s: int) -> bool:
    def follows(a: Part, b: Part) -> bool:
        least = transfer_s if a.leg == b.leg else request.legs[b.leg].min_stay_s
        return a.destination == b.origin and (b.departs - a.arrives).total_seconds() >= least

    return all(follows(a, b) for a, b in pairwise(journey.parts))


def measure(path: Path, questions: int, targets: Targets) -> None:
    rng, feed_dates = random.Random(1), sorted(services_by_date(path))
    area = read_gtfs([path], ImportOptions(timetable=True, today=feed_dates[0])).area
    feed, dispatcher, count, taken_ms = Feed(path, area), Dispatcher(area), Counter[str](), []
    dates = rng.sample(feed_dates, DATES)
    for i in range(questions):
        request = question(rng, area, day := rng.choice(dates), f"q{i}")
        began = time.perf_counter()
        found = dispatcher.journeys(request)
        taken_ms.append(1000 * (time.perf_counter() - began))
        count["exact"] += found.exact
        count["with a bus"] += any(p.trip for j in found.journeys for p in j.parts)
        for journey in found.journeys:
            count["journeys"] += 1
            count["broken"] += not holds_together(journey, request, area.timetable.transfer_s)
            count.update(f"bus {feed.has(part, day)}" for part in journey.parts if part.trip)
            if journey.request:
                count[f"van {is_accepted(dispatcher, journey.request)}"] += 1
        if best := next((j.request for j in found.journeys if j.request), None):
            dispatcher.book(best)
    size = f"{len(area.stops)} stops, {len(area.timetable.trips)} trips, {len(area.vehicles)} vans"
    print(f"  {size}; of {questions} answers, {count['exact']} are exact", end=" ")
    print(f"and {count['with a bus']} have a bus")
    for label, kind in (
        ("bus parts as in stop_times.txt", "bus"),
        ("van requests accepted", "van"),
    ):
        good, bad = count[f"{kind} True"], count[f"{kind} False"]
        targets.hold(f"  {label}", f"{good:,} of {good + bad:,}", "all", good > 0 and not bad)
    figure = f"{count['broken']} of {count['journeys']:,}"
    targets.hold("  journeys short of a change or a stay", figure, "none", not count["broken"])
    targets.at_most("  median answer", median(taken_ms), 50, "ms")
    print(
        f"  95th percentile: {quantiles(taken_ms, n=20)[-1]:.3g} ms; most: {max(taken_ms):.3g} ms"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="holds gtfs_jp_rural/")
    parser.add_argument("--questions", type=int, default=200, help="for each feed")
    arguments, targets = parser.parse_args(), Targets()
    for name, file in FEEDS.items():
        print(name)
        measure(arguments.data / "gtfs_jp_rural" / file, arguments.questions, targets)
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
