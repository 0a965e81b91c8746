"""Where in an area people live and go. It needs only the roads, and no positions."""

import re
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple, get_args

from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.travel import Stop
from konsai.problem.network import Network

Place = Literal["centre", "clinic", "station", "shop"]
PLACES: tuple[Place, ...] = get_args(Place)
RINGS = ("near", "middle", "far")

_WORDS = {
    "clinic": r"\b(clinic|hospital|surgery|health)\b|病院|診療所|医院|クリニック",
    "station": r"(?<!fire )(?<!police )\b(station|rail|railway)\b|(?<!の)駅",
    "shop": r"\b(shops?|store|market|supermarket|mall|co-?op)\b"
    r"|スーパー|生協|農協|商店|直売所|道の駅",
}


class Places(NamedTuple):
    centre: str
    destinations: dict[str, list[str]]
    """For the clinic, the station and the shop."""
    homes: dict[str, int]
    """Each stop that a van can serve, and its metres from the centre, nearest first."""
    ring_ends_m: list[int]
    """Each ring holds about a third of those stops."""

    def ring_of(self, home: str) -> int:
        return next(i for i, end in enumerate(self.ring_ends_m) if self.homes[home] <= end)


def places_of(network: Network, given: Mapping[Place, Sequence[str]]) -> Places:
    """What is not given goes by the stops' names, or failing that is near the centre."""
    area = network.area
    base = area.vehicles[0]
    served = [
        stop
        for stop in area.stops
        if network.path(base.start, stop.id) and network.path(stop.id, base.start)
    ]
    if len(served) < 2:
        message = f"a season needs a stop that a van can drive to from {base.start!r}, and back"
        raise InputError(Problem(message, "travel"))
    named = {p: [_find(area, served, name) for name in names] for p, names in given.items()}
    if len(centres := named.get("centre") or [base.start]) > 1:
        raise InputError(Problem("the centre is one stop", "place"))
    metres = {stop.id: network.metres(centres[0], stop.id) for stop in served}
    served.sort(key=lambda stop: metres[stop.id])
    public = [stop for stop in served if not stop.house] or served
    destinations = {
        str(place): named.get(place)
        or [stop.id for stop in public if _is_named_like(stop, place)]
        or [public[i % len(public)].id]
        for i, place in enumerate(PLACES[1:])
    }
    homes = {stop.id: metres[stop.id] for stop in served}
    lasts = (-(-len(served) * (ring + 1) // len(RINGS)) - 1 for ring in range(len(RINGS)))
    return Places(centres[0], destinations, homes, [homes[served[last].id] for last in lasts])


def _is_named_like(stop: Stop, place: Place) -> bool:
    names = (stop.id.replace("_", " "), stop.name or "", *stop.aliases)
    return any(re.search(_WORDS[place], name, re.IGNORECASE) for name in names)


def _find(area: Area, served: Sequence[Stop], name: str) -> str:
    by_id = [stop for stop in area.stops if name == stop.id or name in stop.poles]
    found = by_id or [stop for stop in area.stops if name == stop.name or name in stop.aliases]
    if not found:
        raise InputError(Problem(area.unknown_stop(name), "place"))
    if len(found) > 1:
        message = f"{name!r} names both {found[0].id!r} and {found[1].id!r}; give the id"
        raise InputError(Problem(message, "place"))
    if found[0] not in served:
        raise InputError(Problem(f"no van can drive to {name!r} and back", "place"))
    return found[0].id
