"""One bookable place for the poles of a stop, within a feed and across feeds."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence

from konsai.formats.importers.gtfs_feed.feed import Feed
from konsai.formats.importers.gtfs_feed.poles import Pole
from konsai.formats.importers.stop_rows import LocatedStop
from konsai.formats.importers.straight_line import point_at
from konsai.formats.phrases import some_of
from konsai.model.folding import folded
from konsai.model.limits import MAX_ALIASES, MAX_STOPS

SAME_NAME_M = 250
SAME_STATION_M = 500

# Each pole may bring its station's id too.
_MOST_POLES = MAX_ALIASES // 2


class Places:
    """A place has the id and the position of its first pole."""

    def __init__(self) -> None:
        self._poles: list[list[Pole]] = []
        self._ids: list[list[str]] = []
        self._place_of_id: dict[str, int] = {}
        self._position_of_id: dict[str, tuple[float, float]] = {}
        self._alike: dict[Hashable, list[int]] = defaultdict(list)

    def add(self, feed: Feed, number: int, poles: Sequence[Pole], by_name: bool) -> dict[str, int]:
        """Add the poles of the feed of that number, and give the place of each by its id there."""
        place_of, renamed = {}, []
        for pole in poles:
            stop = pole.stop
            if self._position_of_id.get(stop.id) == (stop.lat, stop.lon):
                place = self._place_of_id[stop.id]
            else:
                place = self._place_for(pole, number, by_name)
                if place == MAX_STOPS:
                    raise feed.refusal(f"brings the area past the limit of {MAX_STOPS:,} stops")
                # Each feed numbers its own stops, so the same id may be another stop.
                free = stop.id
                while self._place_of_id.setdefault(free, place) != place:
                    free = f"{number}:{free}"
                renamed += [free] if free != stop.id else []
                self._position_of_id[free] = (stop.lat, stop.lon)
                self._ids[place].append(free)
            self._poles[place].append(pole)
            place_of[stop.id] = place
        if renamed:
            feed.warn(f"ids that an earlier feed uses for other stops became {some_of(renamed)}")
        return place_of

    def stops(self) -> list[LocatedStop]:
        taken = set(self._place_of_id)
        stops = []
        for poles, ids in zip(self._poles, self._ids, strict=True):
            stations = [pole.station for pole in poles if pole.station and pole.station_name]
            others = [*ids, *(station for station in stations if station not in taken)]
            taken.update(others)
            name, aliases = _names(poles)
            more_ids = tuple(dict.fromkeys(others))[1 : MAX_ALIASES + 1]
            stops.append(
                poles[0].stop._replace(id=ids[0], name=name, aliases=aliases, poles=more_ids)
            )
        return stops

    def _place_for(self, pole: Pole, number: int, by_name: bool) -> int:
        reach_m: dict[Hashable, int] = {}
        if pole.station:
            reach_m[number, pole.station] = SAME_STATION_M
        if by_name:
            names = filter(None, (pole.stop.name, pole.station_name))
            reach_m |= {folded(name): SAME_NAME_M for name in names}
        here = point_at(pole.stop.lat, pole.stop.lon)
        near = (
            place
            for likeness, metres in reach_m.items()
            for place in self._alike[likeness]
            if len(poles := self._poles[place]) < _MOST_POLES
            and math.dist(here, point_at(poles[0].stop.lat, poles[0].stop.lon)) <= metres
        )
        place = next(near, len(self._poles))
        if place == len(self._poles):
            self._poles.append([])
            self._ids.append([])
        for likeness in reach_m:
            if place not in self._alike[likeness]:
                self._alike[likeness].append(place)
        return place


def _names(poles: Sequence[Pole]) -> tuple[str | None, tuple[str, ...]]:
    """The poles' name, or their station's where they differ; and every other name."""
    own = list(dict.fromkeys(pole.stop.name for pole in poles if pole.stop.name))
    stations = [pole.station_name for pole in poles if pole.station_name]
    ranked = [*own, *stations] if len(own) == 1 else [*stations, *own]
    translated = [alias for pole in poles for alias in pole.stop.aliases]
    name = next(iter(ranked), None)
    aliases = dict.fromkeys(alias for alias in (*translated, *ranked) if alias != name)
    return name, tuple(aliases)[:MAX_ALIASES]
