"""An area's travel times while roads are closed.

A drive keeps its stated time, and gains what the detour adds on the network. So times that the
office has corrected still count, and a drive that no closure touches stays exactly as it is.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_ROAD_M, MAX_ROAD_S
from konsai.model.road_lines import Floats, Position
from konsai.model.road_map import RoadClosure
from konsai.model.travel import Link, Travel
from konsai.roads.costs import as_matrix, seconds_and_metres
from konsai.roads.router import BLOCKADE_REACH_M, Kerb, router_of
from konsai.roads.trips import Trips

Positions = tuple[Position, ...]


def blockades_of(closures: Sequence[RoadClosure]) -> Positions:
    return tuple(sorted({(point.lat, point.lon) for closure in closures for point in closure.at}))


def check_blockades(area: Area) -> None:
    """Raises InputError for each that is on no road, and so would close nothing."""
    assert area.roads and area.roads.packed
    router = router_of(area.roads.packed)
    message = f"is over {BLOCKADE_REACH_M} m from every road that a van may use"
    if problems := [
        Problem(message, f"road_closures[{i}].at[{j}]")
        for i, closure in enumerate(area.road_closures)
        for j, point in enumerate(closure.at)
        if not router.blocked_spots((point.lat, point.lon))
    ]:
        raise InputError(*problems)


def travel_round(area: Area, travel: Travel, blockades: Positions) -> Travel:
    """`travel`, which is between the area's stops, with the detours round the blockades."""
    assert area.roads and area.roads.packed
    stops = tuple((stop.lat or 0, stop.lon or 0) for stop in area.stops)
    seconds, metres = seconds_and_metres(_all_costs(area.roads.packed, stops, blockades))
    usual_s, usual_m = seconds_and_metres(_all_costs(area.roads.packed, stops, ()))
    # A stated drive that the network does not know cannot be one through a closed road of it.
    unknown = np.isnan(usual_s)
    more_s, more_m = np.where(unknown, 0, seconds - usual_s), np.where(unknown, 0, metres - usual_m)
    if travel.links is not None:
        return Travel.model_construct(links=_longer_links(area, travel.links, more_s, more_m))
    stated_s, stated_m = np.array(travel.duration_s, float), np.array(travel.distance_m, float)
    return Travel.model_construct(
        duration_s=as_matrix(np.clip(stated_s + more_s, 0, MAX_ROAD_S)),
        distance_m=as_matrix(np.clip(stated_m + more_m, 0, MAX_ROAD_M)),
    )


def trips_between(packed: str, stops: Positions, blockades: Positions) -> Trips:
    router = router_of(packed)
    blocked = [spot for position in blockades for spot in router.blocked_spots(position)]
    return Trips(router, _kerbs(packed, stops), blocked)


@lru_cache(maxsize=4)
def _kerbs(packed: str, stops: Positions) -> list[Kerb]:
    return router_of(packed).kerbs(stops)


@lru_cache(maxsize=4)
def _all_costs(packed: str, stops: Positions, blockades: Positions) -> Floats:
    """Kept, since each edit of a van or a fare makes the area anew."""
    return trips_between(packed, stops, blockades).costs_from(range(len(stops)))


def _longer_links(area: Area, links: list[Link], more_s: Floats, more_m: Floats) -> list[Link]:
    longer = []
    for link in links:
        ends = link.origin, link.destination
        for origin, destination in [ends] if link.oneway else [ends, ends[::-1]]:
            pair = area.stop_index[origin], area.stop_index[destination]
            if not np.isnan(more_s[pair]):
                changes = {
                    "origin": origin,
                    "destination": destination,
                    "duration_s": link.duration_s + int(more_s[pair]),
                    "distance_m": max(0, link.distance_m + int(more_m[pair])),
                    "oneway": True,
                }
                longer.append(link.model_copy(update=changes))
    return longer
