"""From an extract and some stops to the network that the area keeps, and its travel times."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from konsai.formats.importers.roads.choosing import one_network, worth_keeping
from konsai.formats.importers.roads.extract import read_extract
from konsai.formats.importers.roads.junctions import Junctions
from konsai.formats.importers.roads.turn_bans import turn_bans
from konsai.model.errors import InputError, Problem
from konsai.model.road_lines import MAX_POINTS, Floats, Position, RoadLines, Use
from konsai.model.road_map import OSM_CREDIT, RoadMap
from konsai.roads.costs import Matrix, as_matrix, seconds_and_metres
from konsai.roads.router import OFF_THE_MAP_M, Router
from konsai.roads.trips import Trips

_MOST_NAMED = 10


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
        warnings.append(_closed_at_times(junctions, driven.tolist()))
    if bans.unclear:
        ids = _listed([str(relation) for relation in bans.unclear])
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


def road_travel(path: str | Path, places: Sequence[Place]) -> tuple[Matrix, Matrix, list[str]]:
    found = import_roads(path, places)
    return found.seconds, found.metres, found.warnings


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
    named = [f"from {places[a].label} to {places[b].label}" for a, b in pairs[:_MOST_NAMED]]
    return f"one-way roads and turn bans leave no way {_listed(named, len(pairs))}"


def _closed_at_times(junctions: Junctions, driven: list[int]) -> str | None:
    roads = {
        junctions.cautions[line]: junctions.lines[line].positions[0]
        for line in driven
        if line in junctions.cautions
    }
    if not roads:
        return None
    named = [f"{road} at {lat:.5f}, {lon:.5f}" for road, (lat, lon) in roads.items()]
    return (
        f"trips use roads that are closed in some seasons or hours: {_listed(named)}. They count "
        "as open; give their dates in road_closures, or close them on the console's map"
    )


def _summary(whole: RoadLines, kept: RoadLines, bans: int, barriers: Mapping[str, int]) -> str:
    def km(lines: RoadLines, *uses: Use) -> str:
        return f"{lines.metres[np.isin(lines.use, uses)].sum() / 1000:,.1f} km"

    parts = [
        f"{km(kept, Use.THROUGH)} of road open to vans",
        f"{km(kept, Use.ENDS_ONLY)} only to reach a stop",
        f"{km(kept, Use.SHUT)} closed to them or cut off",
        f"turn restrictions: {bans:,}",
    ]
    if barriers:
        kinds = [f"{count:,} {kind}" for kind, count in sorted(barriers.items())]
        parts.append(f"barriers not passed: {_listed(kinds)}")
    if len(kept) < len(whole):
        parts.append(f"kept of {km(whole, *Use)}, by leaving out small roads far from the stops")
    return f"{'; '.join(parts)}. Map data {OSM_CREDIT}"


def _listed(names: Sequence[str], total: int = 0) -> str:
    more = max(total, len(names)) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
