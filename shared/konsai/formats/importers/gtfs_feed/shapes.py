"""A feed's bus trips as runs along its shapes."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import pairwise
from statistics import fmean

from konsai.formats.importers.bus_roads.runs import BusRun, Position, Shape
from konsai.formats.importers.gtfs_feed.feed import Feed, cell, whole_in
from konsai.formats.importers.gtfs_feed.trips import FeedTrip
from konsai.formats.importers.stop_rows import LocatedStop
from konsai.formats.importers.straight_line import point_at
from konsai.formats.phrases import some_of
from konsai.formats.tables.cell_numbers import degrees

LONGEST_STEP_KM = 50
MOST_KM = 30_000

_COLUMNS = {
    "shape_id": "which trips drive it",
    **dict.fromkeys(("shape_pt_lat", "shape_pt_lon", "shape_pt_sequence"), "the buses' roads"),
}


def bus_runs(
    feed: Feed, trips: list[FeedTrip], poles: Mapping[str, LocatedStop], place_of: Mapping[str, int]
) -> list[BusRun]:
    """One run for all the trips that take the same way. Trains and ferries show no roads."""
    alike: dict[tuple[str | None, tuple[str, ...]], list[FeedTrip]] = defaultdict(list)
    for trip in trips:
        # A trip with one time for all its calls says nothing about how long they take.
        if trip.on_roads and trip.calls[-1].arrives_s > trip.calls[0].departs_s:
            alike[trip.shape, tuple(call.pole for call in trip.calls)].append(trip)
    shapes: dict[str, Shape] = {}
    if wanted := {shape for shape, _ in alike if shape}:
        with feed.or_else("the buses' roads are taken as straight between their stops"):
            shapes = _read_shapes(feed, wanted)
    return [
        BusRun(
            places=[place_of[pole] for pole in called],
            poles=[(poles[pole].lat, poles[pole].lon) for pole in called],
            seconds=list(map(fmean, zip(*map(_driving_seconds, group), strict=True))),
            shape=shapes.get(shape or "", ()),
            trips=len(group),
        )
        for (shape, called), group in alike.items()
    ]


def _driving_seconds(trip: FeedTrip) -> list[int]:
    return [after.arrives_s - before.departs_s for before, after in pairwise(trip.calls)]


def _read_shapes(feed: Feed, wanted: Collection[str]) -> dict[str, Shape]:
    points: dict[str, list[tuple[int, Position]]] = defaultdict(list)
    problems = feed.problems_in("shapes.txt")
    for row in feed.rows("shapes.txt", _COLUMNS, list(_COLUMNS), problems):
        if row.cells["shape_id"] in wanted:
            with problems.on_line(row.line):
                lat = cell(row, "shape_pt_lat", lambda text: _angle(text, 90), "a latitude")
                lon = cell(row, "shape_pt_lon", lambda text: _angle(text, 180), "a longitude")
                order = whole_in(row, "shape_pt_sequence")
                points[row.cells["shape_id"]].append((order, (lat, lon)))
    problems.raise_any()
    shapes, total_km = {}, 0.0
    for name, numbered in points.items():
        shape = tuple(position for _, position in sorted(numbered))
        steps = [math.dist(a, b) / 1000 for a, b in pairwise(point_at(*at) for at in shape)]
        if steps and max(steps) <= LONGEST_STEP_KM:
            shapes[name] = shape
            total_km += sum(steps)
    if total_km > MOST_KM:
        raise feed.refusal(f"has more than the limit of {MOST_KM:,} km of shapes", "shapes.txt")
    if unusable := sorted(name for name in wanted if name not in shapes):
        feed.warn(
            f"shapes that are missing or jump over {LONGEST_STEP_KM} km are taken as straight "
            f"between their stops: {some_of(unusable)}"
        )
    return shapes


def _angle(text: str, limit: int) -> float:
    """A feed may have a million of them, nearly always plain numbers."""
    try:
        if abs(plain := float(text)) <= limit:
            return plain
    except ValueError:
        pass
    return degrees(text, limit)
