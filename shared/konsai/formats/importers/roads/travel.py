"""From an extract and some stops to the network that the area keeps, and its travel times."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from konsai.formats.importers.roads.choosing import one_network, worth_keeping
from konsai.formats.importers.roads.extract import read_extract
from konsai.formats.importers.roads.junctions import Junctions
from konsai.formats.importers.roads.turn_bans import turn_bans
from konsai.formats.phrases import counted, some_of
from konsai.model.errors import InputError, Problem
from konsai.model.road_lines import MAX_POINTS, Floats, Position, RoadLines, Use
from konsai.model.road_map import OSM_CREDIT, RoadMap
from konsai.roads.costs import Matrix, as_matrix, seconds_and_metres
from konsai.roads.router import OFF_THE_MAP_M, Router
from konsai.roads.trips import Trips


class Place(Protocol):
    @property
    def lat(self) -> float: ...
    @property
    def lon(self) -> float: ...
    @property
    def label(self) -> str: ...


class RoadImport(NamedTuple):
    """`summary` says what was read, and `warnings` what the office should check."""

    seconds: Matrix
    metres: Matrix
    roads: RoadMap
    warnings: list[str]
    summary: str


def import_roads(path: str | Path, places: Sequence[Place]) -> RoadImport:
    stops = [(place.lat, place.lon) for place in places]
    extract = read_extract(path, stops)
    junctions = Junctions(extract)
    bans = turn_bans(junctions, extract.restrictions)
    whole = _serving(RoadLines.of(junctions.lines, bans.bans), stops, path)
    kept = worth_keeping(whole, stops)
    lines = whole if kept.all() else _serving(whole.only(kept), stops, path)
    if len(lines.positions) > MAX_POINTS:
        message = f"has more than the limit of {MAX_POINTS:,} road points near the stops"
        raise InputError(Problem(message, file=str(path)))

    router = Router(lines)
    kerbs = router.kerbs(stops)
    trips = Trips(router, kerbs)
    seconds, metres = seconds_and_metres(trips.costs_from(range(len(stops))))

    warnings = [kerb.warning(place.label) for place, kerb in zip(places, kerbs, strict=True)]
    warnings.append(_without_a_way(places, seconds))
    if junctions.cautions:
        driven = np.flatnonzero(kept)[trips.lines_driven(range(len(stops)))]
        warnings += _closed_at_times(junctions, driven.tolist())
    if bans.unclear:
        ids = some_of(map(str, bans.unclear))
        warnings.append(f"turn restrictions whose roads do not meet are left out: relation {ids}")
    return RoadImport(
        as_matrix(seconds),
        as_matrix(metres),
        RoadMap.parse(
            {"format": 1, "source": "openstreetmap", "credit": OSM_CREDIT, "packed": lines.packed()}
        ),
        [warning for warning in warnings if warning],
        _summary(whole, lines, bans.obeyed, junctions.barriers),
    )


def _serving(lines: RoadLines, stops: Sequence[Position], path: str | Path) -> RoadLines:
    serving = one_network(lines, stops) if len(lines) else None
    if serving is None:
        message = f"has no road within {OFF_THE_MAP_M // 1000} km of any stop; is it this area's?"
        raise InputError(Problem(message, file=str(path)))
    return serving


def _without_a_way(places: Sequence[Place], seconds: Floats) -> str | None:
    pairs = np.argwhere(np.isnan(seconds))
    if not len(pairs):
        return None
    origin, destination = (places[i].label for i in pairs[0])
    return (
        f"one-way roads and turn bans leave no way for {counted(len(pairs), 'pair')} of stops, "
        f"such as from {origin} to {destination}"
    )


def _closed_at_times(junctions: Junctions, driven: list[int]) -> list[str]:
    roads = {
        junctions.cautions[line]: _middle_of(junctions.lines[line].positions)
        for line in driven
        if line in junctions.cautions
    }
    return [
        f"trips use {road} at {lat:.5f}, {lon:.5f}, which may be closed for a season or at times. "
        "It counts as open; give its dates in road_closures, or close it on the console's map"
        for road, (lat, lon) in roads.items()
    ]


def _middle_of(positions: Sequence[Position]) -> Position:
    """Not an end: a closure there would block the other roads of the junction too."""
    (lat, lon), (next_lat, next_lon) = positions[len(positions) // 2 - 1 :][:2]
    return (lat + next_lat) / 2, (lon + next_lon) / 2


def _summary(whole: RoadLines, kept: RoadLines, bans: int, barriers: Mapping[str, int]) -> str:
    def km(lines: RoadLines, *uses: Use) -> str:
        return f"{lines.metres[np.isin(lines.use, uses)].sum() / 1000:,.1f} km"

    parts = [
        f"{km(kept, Use.THROUGH)} of road open to vans",
        f"{km(kept, Use.ENDS_ONLY)} only to reach a stop",
        f"{km(kept, Use.SHUT)} closed to them or cut off",
        counted(bans, "turn restriction"),
    ]
    if barriers:
        kinds = [f"{count:,} {kind}" for kind, count in sorted(barriers.items())]
        parts.append(f"barriers not passed: {some_of(kinds)}")
    if len(kept) < len(whole):
        parts.append(f"kept of {km(whole, *Use)}, by leaving out small roads far from the stops")
    return f"{'; '.join(parts)}. Map data {OSM_CREDIT}"
