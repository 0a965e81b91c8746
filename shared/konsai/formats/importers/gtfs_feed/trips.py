"""A feed's trips, with their lines and their calls in order."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

from konsai.formats.importers.gtfs_feed.feed import Feed, cell, whole_in
from konsai.formats.importers.gtfs_feed.flex import stops_of_groups
from konsai.formats.importers.stop_rows import LocatedStop
from konsai.formats.importers.straight_line import point_at
from konsai.formats.phrases import some_of
from konsai.formats.problems import Problems
from konsai.formats.tables.table import Row
from konsai.model.base import quoted
from konsai.model.errors import InputError, Problem
from konsai.model.timetable import call_seconds, call_time

NOBODY = 1
BY_ARRANGEMENT = (2, 3)

_ACCESS = range(4)
# Buses and trolleybuses, then the extended types of coaches, buses and taxis.
_ON_ROADS = {"3", "11", *map(str, [*range(200, 300), *range(700, 801), *range(1500, 1600)])}
_ROUTES = {
    "route_id": "which trips are the line's",
    "route_short_name": "the line's name",
    "route_long_name": "the line's name",
    "route_type": "whether it runs on roads",
}
_TRIPS = {
    "trip_id": "id",
    "route_id": "line",
    "service_id": "calendar",
    "shape_id": "shape",
    "trip_headsign": "headsign",
}
_WINDOWS = ("start_pickup_drop_off_window", "end_pickup_drop_off_window")
_CALLS = {
    **dict.fromkeys(("trip_id", "stop_id", "stop_sequence"), "each trip's calls, in order"),
    **dict.fromkeys(("arrival_time", "departure_time"), "times"),
    "shape_dist_traveled": "spaces the calls that have no time",
    **dict.fromkeys(("pickup_type", "drop_off_type"), "who may board and alight"),
    **dict.fromkeys(("location_group_id", "location_id", *_WINDOWS), "marks on-demand service"),
}


class FeedCall(NamedTuple):
    sequence: int
    line: int
    pole: str
    arrives_s: int
    departs_s: int
    timed: bool
    """The feed gives its times. The others' are spread between them."""
    along: str | None
    pickup: int
    dropoff: int


@dataclass
class FeedTrip:
    id: str
    line_name: str
    on_roads: bool = True
    service: str | None = None
    shape: str | None = None
    headsign: str | None = None
    row: int | None = None
    """Its line in trips.txt."""
    calls: list[FeedCall] = field(default_factory=list)


class Schedule(NamedTuple):
    trips: list[FeedTrip]
    """Those with two calls or more at fixed times."""
    served: set[str]
    """The poles that any trip calls at, on demand too."""
    on_demand: set[str]
    """The trips that have on-demand calls."""
    faults: Problems
    """Why other trips were left out."""


def read_schedule(feed: Feed, poles: Mapping[str, LocatedStop]) -> Schedule:
    problems = feed.problems_in("stop_times.txt")
    calls: dict[str, list[FeedCall]] = defaultdict(list)
    served, groups, on_demand, faulty = set(), set(), set(), set()
    for row in feed.rows("stop_times.txt", _CALLS, ["trip_id"], problems):
        cells = row.cells
        served.add(cells.get("stop_id", ""))
        if "location_group_id" in cells or "location_id" in cells or _WINDOWS[0] in cells:
            groups.add(cells.get("location_group_id", ""))
            on_demand.add(cells["trip_id"])
            continue
        try:
            calls[cells["trip_id"]].append(_call(row, poles))
        except InputError as error:
            faulty.add(cells["trip_id"])
            problems.add(row.line, error.problems[0].field, error.problems[0].message)
    described = _read_trips(feed) if calls else {}
    trips = []
    for trip_id, unordered in calls.items():
        if trip_id not in faulty and len(unordered) > 1:
            trip = described.get(trip_id) or FeedTrip(trip_id, trip_id)
            trip.calls = _timed_in_order(unordered, poles, problems)
            trips += [trip] if trip.calls else []
    short = {name for name in (*described, *calls) if len(calls[name]) < 2} - faulty - on_demand
    if short:
        feed.warn(f"trips with fewer than two calls are left out: {some_of(sorted(short))}")
    if groups - {""}:
        served |= stops_of_groups(feed, groups)
    return Schedule(trips, served, on_demand, problems)


def _read_trips(feed: Feed) -> dict[str, FeedTrip]:
    routes = {
        row.cells["route_id"]: row.cells for row in feed.rows("routes.txt", _ROUTES, ["route_id"])
    }
    trips = {}
    for line, cells in feed.rows("trips.txt", _TRIPS, ["trip_id"]):
        if cells["trip_id"] in trips:
            message = f"{quoted(cells['trip_id'])} is repeated"
            raise feed.problems_in("trips.txt").fatal(line, "trip_id", message)
        route = routes.get(cells.get("route_id", ""), {})
        name = route.get("route_short_name") or route.get("route_long_name")
        trips[cells["trip_id"]] = FeedTrip(
            cells["trip_id"],
            name or cells.get("route_id") or cells["trip_id"],
            route.get("route_type", "3").removesuffix(".0") in _ON_ROADS,
            cells.get("service_id"),
            cells.get("shape_id"),
            cells.get("trip_headsign"),
            line,
        )
    return trips


def time_in(row: Row, column: str) -> int:
    return cell(row, column, call_seconds, "a time from 00:00:00 to 72:00:00")


def _call(row: Row, poles: Mapping[str, LocatedStop]) -> FeedCall:
    cells = row.cells
    pole = poles.get(cells.get("stop_id", ""))
    if pole is None:
        message = (
            f"{quoted(cells.get('stop_id', ''))} is not a stop in stops.txt where people board"
        )
        raise InputError(Problem(message, "stop_id"))
    times = [time_in(row, name) for name in ("arrival_time", "departure_time") if name in cells]
    return FeedCall(
        whole_in(row, "stop_sequence"),
        row.line,
        pole.id,
        times[0] if times else 0,
        times[-1] if times else 0,
        bool(times),
        cells.get("shape_dist_traveled"),
        whole_in(row, "pickup_type", _ACCESS, empty=0),
        whole_in(row, "drop_off_type", _ACCESS, empty=0),
    )


def _timed_in_order(
    calls: list[FeedCall], poles: Mapping[str, LocatedStop], problems: Problems
) -> list[FeedCall]:
    """Every call with its times, or none if the trip has a fault."""
    calls.sort()
    if fault := _first_fault(calls):
        problems.add(*fault)
        return []
    timed = [i for i, call in enumerate(calls) if call.timed]
    for first, last in pairwise(timed):
        if last - first > 1:
            left_s, span_s = calls[first].departs_s, calls[last].arrives_s - calls[first].departs_s
            parts = _parts_of_the_way(calls[first : last + 1], poles)
            for i in range(first + 1, last):
                passes_s = left_s + round(span_s * parts[i - first])
                calls[i] = calls[i]._replace(arrives_s=passes_s, departs_s=passes_s)
    return calls


def _first_fault(calls: list[FeedCall]) -> tuple[int, str, str] | None:
    for end in (calls[0], calls[-1]):
        if not end.timed:
            return end.line, "arrival_time", "is empty at a trip's first or last call"
    for before, call in pairwise(calls):
        if before.sequence == call.sequence:
            return call.line, "stop_sequence", f"is the same as on line {before.line}"
    left_s = 0
    for call in calls:
        if call.timed and call.arrives_s < left_s:
            message = f"goes back from {call_time(left_s)}; past midnight, write 24:10:00 for 00:10"
            return call.line, "arrival_time", message
        if call.departs_s < call.arrives_s:
            return call.line, "departure_time", "is before the arrival"
        left_s = max(left_s, call.departs_s)
    return None


def _parts_of_the_way(calls: list[FeedCall], poles: Mapping[str, LocatedStop]) -> list[float]:
    """From 0 to 1: by the feed's distances where they make sense, else by straight lines."""
    try:
        steps = [b - a for a, b in pairwise(float(call.along or "") for call in calls)]
    except ValueError:
        steps = []
    if not 0 < sum(steps) < math.inf or min(steps) < 0:
        points = (point_at(poles[call.pole].lat, poles[call.pole].lon) for call in calls)
        steps = [max(1, math.dist(a, b)) for a, b in pairwise(points)]
    whole = sum(steps)
    return [part / whole for part in accumulate(steps, initial=0.0)]
