"""Changing an area's `travel`, in whichever form it has: matrices or links."""

from collections.abc import Mapping, Sequence

from konsai.model.area import Area
from konsai.model.travel import Link, Stop, Travel
from konsai.problem.fastest_paths import Way

Roads = Mapping[tuple[int, int], Way]
Matrix = list[list[int | None]]


def with_stops(area: Area, stops: Sequence[Stop], roads: Roads) -> Area:
    """The area with more stops after its own, and more roads, by the indexes of their ends."""
    stops, travel = [*area.stops, *stops], area.travel
    if travel.duration_s is None or travel.distance_m is None:
        travel = Travel.model_construct(links=[*(travel.links or ()), *_links(stops, roads)])
    else:
        seconds, metres = (_grown(m, len(stops)) for m in (travel.duration_s, travel.distance_m))
        for (a, b), way in roads.items():
            seconds[a][b], metres[a][b] = way
        travel = Travel.model_construct(duration_s=seconds, distance_m=metres)
    return area.model_copy(update={"stops": stops, "travel": travel})


def without_stops(area: Area, ids: set[str]) -> Area:
    """The area without these stops and their roads."""
    kept, travel = [i for i, stop in enumerate(area.stops) if stop.id not in ids], area.travel
    if travel.duration_s is None or travel.distance_m is None:
        links = [k for k in travel.links or () if ids.isdisjoint((k.origin, k.destination))]
        travel = Travel.model_construct(links=links)
    else:
        seconds, metres = (
            [[matrix[a][b] for b in kept] for a in kept]
            for matrix in (travel.duration_s, travel.distance_m)
        )
        travel = Travel.model_construct(duration_s=seconds, distance_m=metres)
    return area.model_copy(update={"stops": [area.stops[i] for i in kept], "travel": travel})


def neighbours(area: Area, stop: str) -> set[str]:
    """The stops that may have a direct road to or from this one."""
    if area.travel.links is None:
        return area.stop_index.keys() - {stop}
    ends = [(link.origin, link.destination) for link in area.travel.links]
    return {end for pair in ends if stop in pair for end in pair} - {stop}


def _grown(matrix: Matrix, size: int) -> Matrix:
    rows = [row + [None] * (size - len(row)) for row in matrix]
    return rows + [[0 if a == b else None for b in range(size)] for a in range(len(rows), size)]


def _links(stops: Sequence[Stop], roads: Roads) -> list[Link]:
    links = []
    for (a, b), way in roads.items():
        both_ways = roads.get((b, a)) == way
        if a < b or not both_ways:
            ends = {"from": stops[a].id, "to": stops[b].id}
            length = {"duration_s": way.seconds, "distance_m": way.metres}
            links.append(Link.parse(ends | length | ({} if both_ways else {"oneway": True})))
    return links
