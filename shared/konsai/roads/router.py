"""A network made ready for routing, and where stops and blockades lie on it."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from konsai.model.road_lines import Position, RoadLines, Use
from konsai.roads.nearest import RoadFinder, Spot
from konsai.roads.turns import Turns, turns_of

FAR_FROM_ROAD_M = 250
OFF_THE_MAP_M = 2_000
BLOCKADE_REACH_M = 50

# A stop by the roadside is often a little nearer to somebody's drive than to the road's middle.
_PUBLIC_ROAD_PREFERRED_M = 15
_PASSED_OVER_M = 50
_JUNCTION_M = 1


class Kerb(NamedTuple):
    """Where a van stops for a place. `shut_road_m` is the gap to a nearer road that is shut."""

    spot: Spot
    shut_road_m: float | None

    @property
    def off_road_m(self) -> float:
        """The gap, unless it is the few steps that a rider walks."""
        counts = self.spot.gap_m > FAR_FROM_ROAD_M or self.shut_road_m is not None
        return self.spot.gap_m if counts else 0

    def warning(self, label: str) -> str | None:
        if not self.off_road_m:
            return None
        where = f"is {self.spot.gap_m:,.0f} m from the nearest road that leads to the others"
        if self.shut_road_m is not None:
            where += (
                f": its nearest road, {self.shut_road_m:,.0f} m away, is closed to vans or cut "
                "off. Check that nothing lies between"
            )
        return f"the stop {label} {where}; that stretch is estimated from the straight line"


class Router:
    def __init__(self, lines: RoadLines) -> None:
        self.lines = lines

    @cached_property
    def turns(self) -> Turns:
        return turns_of(self.lines)

    def kerbs(self, positions: Sequence[Position]) -> list[Kerb]:
        kerbs = []
        for public, private, shut in zip(
            *(f.nearest(positions) for f in self._finders), strict=True
        ):
            spot = public or private
            assert spot
            if private and private.gap_m + _PUBLIC_ROAD_PREFERRED_M < spot.gap_m:
                spot = private
            passed_over = shut and shut.gap_m + _PASSED_OVER_M < spot.gap_m
            kerbs.append(Kerb(spot, shut.gap_m if shut and passed_over else None))
        return kerbs

    def blocked_spots(self, position: Position) -> list[Spot]:
        """The nearest road, or every arm of a junction. Empty if no road is within reach."""
        spots = self._any_road.all_nearest(position, _JUNCTION_M)
        return [spot for spot in spots if spot.gap_m <= BLOCKADE_REACH_M]

    @cached_property
    def _finders(self) -> list[RoadFinder]:
        lines = self.lines
        public = lines.open & (lines.use == Use.THROUGH)
        kinds = public, lines.open & ~public, ~lines.open
        return [RoadFinder(lines, kind & lines.stoppable) for kind in kinds]

    @cached_property
    def _any_road(self) -> RoadFinder:
        return RoadFinder(self.lines, self.lines.open)


@lru_cache(maxsize=4)
def router_of(packed: str) -> Router:
    """An edit of an area seldom changes its roads, so they are kept by their content."""
    return Router(RoadLines.unpacked(packed))
