"""The roads and the vans' ways along them, for the report's map."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Any

from konsai.model.area import Area
from konsai.model.result import Route


def map_data(area: Area, routes: Sequence[Route]) -> dict[str, Any] | None:
    """What the console would ask the service for. A way that many dates share is held once."""
    if not (area.roads and area.roads.packed):
        return None
    from konsai.roads.drawing import lines_by_kind, ways_between

    vehicles = {vehicle.id: vehicle for vehicle in area.vehicles}
    hops: defaultdict[date, dict[tuple[str, str], None]] = defaultdict(dict)
    for route in routes:
        vehicle = vehicles[route.vehicle]
        stops = [vehicle.start, *(visit.stop for visit in route.visits), vehicle.end]
        hops[route.date] |= dict.fromkeys(hop for hop in pairwise(stops) if hop[0] != hop[1])
    numbers: dict[str | None, int] = {}
    dates = {
        day.isoformat(): {
            "\n".join(pair): numbers.setdefault(way, len(numbers))
            for pair, way in zip(pairs, ways_between(area, day, list(pairs)), strict=True)
        }
        for day, pairs in hops.items()
    }
    return {"lines": lines_by_kind(area.roads.packed), "ways": list(numbers), "dates": dates}
