"""Hold what is imported from real bus feeds against the feeds themselves.

usage: python -m benchmarks.feeds DATA_FOLDER

DATA_FOLDER holds gtfs_jp_rural/. The feeds are read again here, with none of Konsai's code.
Exits 1 if a target is missed.
"""

import argparse
import csv
import io
import sys
import time
import zipfile
from collections import defaultdict
from datetime import date, timedelta
from itertools import accumulate, combinations, pairwise
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import floyd_warshall

from benchmarks.targets import Targets
from konsai.formats.importers.gtfs import read_gtfs
from konsai.formats.importers.new_area import ImportOptions
from konsai.formats.importers.straight_line import Matrix, estimate_travel
from konsai.formats.requests.stop_names import StopNames
from konsai.model.area import Area
from konsai.model.errors import InputError

FEEDS = {
    "Nanmoku": "gtfs.1037.nanmokumura_com.zip",
    "Asahi": "town_asahi_gtfs.zip",
    "Yatsuo": "citytoyamayatsuogtfs20190415.zip",
}
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# Timetables go by whole minutes, which alone is 20% of a ride of five.
LEAST_RIDE_S = 300
DIRECT = 1.1

Rows = list[dict[str, str]]


def table(feed: Path, name: str) -> Rows:
    with zipfile.ZipFile(feed) as archive:
        return list(csv.DictReader(io.StringIO(archive.read(f"{name}.txt").decode("utf-8-sig"))))


def seconds(text: str) -> int:
    hours, minutes, rest = map(int, text.split(":"))
    return hours * 3600 + minutes * 60 + rest


def calls_by_trip(feed: Path) -> dict[str, Rows]:
    trips = defaultdict(list)
    for row in sorted(table(feed, "stop_times"), key=lambda row: int(row["stop_sequence"])):
        trips[row["trip_id"]].append(row)
    return trips


def stop_of(area: Area, row: dict[str, str]) -> str:
    return area.stop_of_pole.get(row["stop_id"], row["stop_id"])


def names(area: Area, targets: Targets) -> None:
    finder, booked, told_apart = StopNames(area), 0, 0
    for stop in area.stops:
        try:
            booked += finder.id_of(stop.name) == stop.id
        except InputError as error:
            told_apart += stop.id in str(error)
    figure = f"{booked} booked by name and {told_apart} told apart, of {len(area.stops)}"
    targets.hold("  places", figure, "all", booked + told_apart == len(area.stops))
    print(f"  with an alias: {sum(bool(stop.aliases) for stop in area.stops)}")


class Ride(NamedTuple):
    """Between two calls of one trip. `metres` adds up the straight lines from call to call."""

    origin: int
    destination: int
    seconds: int
    metres: int
    hops: int


def rides_of(feed: Path, area: Area, straight_m: Matrix) -> list[Ride]:
    rides = []
    for calls in calls_by_trip(feed).values():
        stops = [area.stop_index[stop_of(area, row)] for row in calls]
        along = list(accumulate((straight_m[a][b] for a, b in pairwise(stops)), initial=0))
        for i, j in combinations(range(len(calls)), 2):
            taken = seconds(calls[j]["arrival_time"]) - seconds(calls[i]["departure_time"])
            if stops[i] != stops[j]:
                rides.append(Ride(stops[i], stops[j], taken, along[j] - along[i], j - i))
    return rides


def least_chains(stops: int, rides: list[Ride], field: str, directed: bool) -> Matrix:
    """The least sum of the buses' own hops between each two stops."""
    hops = defaultdict(list)
    for ride in rides:
        if ride.hops == 1:
            hops[ride.origin, ride.destination].append(getattr(ride, field))
    costs = np.zeros((stops, stops))
    for hop, figures in hops.items():
        costs[hop] = max(fmean(figures), 0.001)
    return floyd_warshall(costs, directed).tolist()


def median_error(rides: list[Ride], matrix: Matrix) -> float:
    return 100 * median(abs(matrix[r.origin][r.destination] / r.seconds - 1) for r in rides)


def travel(feed: Path, area: Area, targets: Targets) -> None:
    """A van goes the direct way, so the target is for the rides on which the bus does too."""
    straight_s, straight_m = estimate_travel(area.stops)
    rides, imported = rides_of(feed, area, straight_m), area.travel.duration_s
    shortest = least_chains(len(area.stops), rides, "metres", directed=False)
    quickest = least_chains(len(area.stops), rides, "seconds", directed=True)
    timed = [ride for ride in rides if ride.seconds]
    direct = [
        ride
        for ride in timed
        if ride.seconds >= LEAST_RIDE_S
        and ride.metres <= DIRECT * shortest[ride.origin][ride.destination]
    ]
    label = f"  median error, {len(direct):,} direct rides"
    targets.at_most(label, median_error(direct, imported), 20, "%")
    print(f"    by the straight line: {median_error(direct, straight_s):.3g} %")
    print(f"  median error, all {len(timed):,} rides: {median_error(timed, imported):.3g} %")
    print(f"    by the straight line: {median_error(timed, straight_s):.3g} %")
    print(f"    by the quickest chain of timetabled hops: {median_error(timed, quickest):.3g} %")


def services_by_date(feed: Path) -> dict[date, set[str]]:
    running = defaultdict(set)
    for row in table(feed, "calendar"):
        day, last = date.fromisoformat(row["start_date"]), date.fromisoformat(row["end_date"])
        while day <= last:
            running[day] |= {row["service_id"]} if row[WEEKDAYS[day.weekday()]] == "1" else set()
            day += timedelta(days=1)
    for row in table(feed, "calendar_dates"):
        services = running[date.fromisoformat(row["date"])]
        (services.add if row["exception_type"] == "1" else services.discard)(row["service_id"])
    return running


def timetable(feed: Path, area: Area, label: str, targets: Targets) -> None:
    """Every call on every date of the feed: its stop, its times, and who may board and alight."""
    calls = {
        trip: [
            (
                stop_of(area, row),
                seconds(row["arrival_time"]),
                seconds(row["departure_time"]),
                row["pickup_type"] != "1",
                row["drop_off_type"] != "1",
            )
            for row in rows
        ]
        for trip, rows in calls_by_trip(feed).items()
    }
    service_of = {row["trip_id"]: row["service_id"] for row in table(feed, "trips")}
    checked = wrong = 0
    for day, services in services_by_date(feed).items():
        expected = {trip: calls[trip] for trip in calls if service_of[trip] in services}
        imported = {
            trip.id: [(c.stop, c.arrives_s, c.departs_s, c.board, c.alight) for c in trip.calls]
            for trip in area.timetable.trips
            if trip.runs_on(day)
        }
        checked += sum(map(len, expected.values()))
        wrong += sum(expected.get(trip) != imported.get(trip) for trip in expected | imported)
    figure = f"{wrong} trips differ, in {checked:,} dated calls"
    targets.hold(f"  timetable, {label}", figure, "none", checked > 0 and not wrong)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="holds gtfs_jp_rural/")
    folder, targets = parser.parse_args().data / "gtfs_jp_rural", Targets()
    for name, file in FEEDS.items():
        feed, began = folder / file, time.process_time()
        area = read_gtfs([feed], ImportOptions(timetable=True)).area
        print(f"{name}: imported in {time.process_time() - began:.1f} s of processor time")
        names(area, targets)
        travel(feed, area, targets)
        timetable(feed, area, "as expired", targets)
        current = ImportOptions(timetable=True, today=min(services_by_date(feed)))
        timetable(feed, read_gtfs([feed], current).area, "as current", targets)
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
