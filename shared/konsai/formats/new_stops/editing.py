"""Adding and removing stops. Neither changes the time or distance between any other two."""

from collections.abc import Callable, Iterable, Mapping
from itertools import permutations
from typing import Any

from konsai.formats.new_stops.nearest_stops import ways_by_nearest_stops
from konsai.formats.new_stops.travel_edits import neighbours, with_stops, without_stops
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_STOPS
from konsai.model.travel import Stop
from konsai.problem.fastest_paths import FastestPaths, Way, Ways
from konsai.problem.network import stated_roads

StopLike = Stop | Mapping[str, Any]
Warn = Callable[[str], None]


def add_stop(area: Area, stop: StopLike) -> Area:
    """The area with one more stop, given by `id`, `name`, `lat` and `lon`.

    It is a house unless it says otherwise. Raises InputError.
    """
    return add_stops(area, [stop])


def add_stops(area: Area, stops: Iterable[StopLike], warn: Warn = lambda _: None) -> Area:
    """As `add_stop` for each in turn, but faster. `warn` is told of a stop that is off the road."""
    new = [as_new_stop(stop) for stop in stops]
    _check_room(area, new)
    paths, known = _stated_paths(area), list(area.stops)
    bases = {area.stop_index[van.start] for van in area.vehicles if van.start in area.stop_index}
    roads: dict[tuple[int, int], Way] = {}
    for here, stop in enumerate(new, len(known)):
        assert stop.lat is not None and stop.lon is not None
        ways = _ways_by_road(area.model_copy(update={"stops": known}), stop.lat, stop.lon, warn)
        direct = paths.join(ways or ways_by_nearest_stops(known, paths, bases, stop.lat, stop.lon))
        if area.travel.links is None:
            pairs = [pair for other in range(here) for pair in ((other, here), (here, other))]
            roads |= {pair: way for pair in pairs if (way := paths.way(*pair))}
        else:
            roads |= {(other, here): way for other, way in direct.inward.items()}
            roads |= {(here, other): way for other, way in direct.outward.items()}
        known.append(stop)
    return with_stops(area, new, roads)


def add_roadless_stops(area: Area, stops: list[Stop]) -> Area:
    """Stops that no van reaches, such as the town that a train goes to."""
    _check_room(area, stops)
    return with_stops(area, stops, {})


def as_new_stop(stop: StopLike) -> Stop:
    """The stop as it would be added. Raises InputError."""
    given = stop.model_dump(mode="json", exclude_unset=True) if isinstance(stop, Stop) else stop
    new = Stop.parse({"house": True, **given})
    if missing := [name for name in ("lat", "lon") if getattr(new, name) is None]:
        raise InputError(*(Problem("is missing; a new stop needs a position", n) for n in missing))
    return new


def remove_stop(area: Area, stop: str) -> Area:
    """The area without the stop. A road that led through it stays. Raises InputError."""
    if stop not in area.stop_index:
        raise InputError(Problem(area.unknown_stop(stop)))
    if len(area.stops) == 1:
        raise InputError(Problem("an area needs at least one stop"))
    for van in area.vehicles:
        if stop in (van.start, van.end, *(rest.stop for rest in van.breaks)):
            raise InputError(Problem(f"the vehicle {van.id!r} starts, ends or rests at {stop!r}"))
    # Checked whole, since a fare zone, the timetable or a closure may name it too.
    return Area.parse(_bypassing(area, stop).model_dump(mode="json", exclude_unset=True))


def move_stop(area: Area, stop: Stop) -> Area:
    """The area with the stop of that id at another position, and its times worked out anew."""
    return add_stop(_bypassing(area, stop.id), stop)


def _stated_paths(area: Area) -> FastestPaths:
    return FastestPaths(stated_roads(area), len(area.stops))


def _ways_by_road(area: Area, lat: float, lon: float, warn: Warn) -> Ways | None:
    if not (area.roads and area.roads.routable):
        return None
    # Slow to load, and only an area with roads needs it.
    from konsai.roads.new_point import ways_to_point

    found = ways_to_point(area, lat, lon)
    if found is None or not (any(found.inward) and any(found.outward)):
        warn("no road of the area's map leads here, so its times come from the nearest stops")
        return None
    if found.warning:
        warn(found.warning)
    sides = found.inward, found.outward
    return Ways(*({i: Way(*way) for i, way in enumerate(side) if way} for side in sides))


def _bypassing(area: Area, stop: str) -> Area:
    rest = without_stops(area, {stop})
    before, after = _stated_paths(area), _stated_paths(rest)
    ends = [(area.stop_index[n], rest.stop_index[n]) for n in sorted(neighbours(area, stop))]
    roads = {
        (a, b): way
        for (old_a, a), (old_b, b) in permutations(ends, 2)
        if (way := before.way(old_a, old_b)) and way != after.way(a, b)
    }
    return with_stops(rest, [], roads)


def _check_room(area: Area, new: list[Stop]) -> None:
    if len(area.stops) + len(new) > MAX_STOPS:
        raise InputError(Problem(f"an area has at most {MAX_STOPS:,} stops"))
    taken = {*area.stop_index, *area.stop_of_pole}
    for stop in new:
        for name in dict.fromkeys([stop.id, *stop.poles]):
            if name in taken:
                field = "id" if name == stop.id else "poles"
                raise InputError(Problem(f"{name!r} already names a stop", field))
            taken.add(name)
