"""What road closures do to an area's travel times.

`konsai.roads` is imported only for a closure at a point, as loading it takes a third of a second.
"""

from collections.abc import Callable
from datetime import date
from threading import Lock

from konsai import _kernel as kernel
from konsai.model.area import Area
from konsai.model.road_map import RoadClosure
from konsai.model.travel import Travel
from konsai.problem.house_links import without_bypasses

# In pairs of stops: two sets of closures in the largest area, or any number in a village.
_MOST_PAIRS_KEPT = 8_000_000


class Detours:
    """The fastest paths under each set of closures, found when a date first needs them."""

    def __init__(self, area: Area, roads_of: Callable[[Area], kernel.Roads]) -> None:
        """Raises InputError for a closed point that is on no road."""
        if any(closure.at for closure in area.road_closures):
            from konsai.roads.detours import check_blockades

            check_blockades(area)
        self._area, self._roads_of = area, roads_of
        self._kept: dict[frozenset[str], kernel.Roads] = {}
        self._lock = Lock()

    def roads(self, ids: frozenset[str]) -> kernel.Roads:
        area = self._area
        with self._lock:
            if ids not in self._kept:
                if len(self._kept) * len(area.stops) ** 2 >= _MOST_PAIRS_KEPT:
                    del self._kept[next(iter(self._kept))]
                travel = travel_during(area, [c for c in area.road_closures if c.id in ids])
                self._kept[ids] = self._roads_of(area.model_copy(update={"travel": travel}))
            return self._kept[ids]


def closures_on(area: Area, day: date) -> list[RoadClosure]:
    return [closure for closure in area.road_closures if closure.holds_on(day)]


def travel_during(area: Area, closures: list[RoadClosure]) -> Travel:
    travel = area.travel
    if closed := {link.ends for closure in closures for link in closure.links}:
        links = [k for k in travel.links or () if {k.origin, k.destination} not in closed]
        travel = Travel.model_construct(links=without_bypasses(area, links))
    if any(closure.at for closure in closures):
        from konsai.roads.detours import blockades_of, travel_round

        travel = travel_round(area, travel, blockades_of(closures))
    return travel
