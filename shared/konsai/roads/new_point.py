"""Travel times for a place that is not yet a stop."""

import math
from typing import NamedTuple

from konsai.model.area import Area
from konsai.model.road_lines import Floats
from konsai.roads.costs import seconds_and_metres
from konsai.roads.router import OFF_THE_MAP_M, router_of
from konsai.roads.trips import Trips

Way = tuple[int, int] | None
"""Seconds and metres. None if there is no way, or the stop has no position."""


class PointWays(NamedTuple):
    """In the order of the area's stops, with no road closed."""

    inward: list[Way]
    outward: list[Way]
    warning: str | None


def ways_to_point(area: Area, lat: float, lon: float) -> PointWays | None:
    """None if the area keeps no network to route on, or the point lies off it."""
    if not (area.roads and area.roads.routable and area.roads.packed):
        return None
    router = router_of(area.roads.packed)
    [kerb] = router.kerbs([(lat, lon)])
    if kerb.spot.gap_m > OFF_THE_MAP_M:
        return None
    placed = {s.id: (s.lat, s.lon) for s in area.stops if s.lat is not None and s.lon is not None}
    trips = Trips(router, [*router.kerbs(list(placed.values())), kerb])

    def by_stop(costs: Floats) -> list[Way]:
        found = zip(placed, *seconds_and_metres(costs[:-1]), strict=True)
        ways = {stop: (int(s), int(m)) for stop, s, m in found if not math.isnan(s)}
        return [ways.get(stop.id) for stop in area.stops]

    new = len(placed)
    inward, outward = trips.costs_to(new), trips.costs_from([new])[0]
    return PointWays(by_stop(inward), by_stop(outward), kerb.warning(f"at {lat}, {lon}"))
