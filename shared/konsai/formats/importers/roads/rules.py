"""What OpenStreetMap's tags mean for a van: where it may drive, which way and how fast."""

import re
from collections.abc import Mapping

Tags = Mapping[str, str]

# What a van averages on each class of road, bends and junctions included, in km/h.
_SPEEDS = {
    "motorway": 90,
    "motorway_link": 50,
    "trunk": 60,
    "trunk_link": 40,
    "primary": 50,
    "primary_link": 35,
    "secondary": 45,
    "secondary_link": 35,
    "tertiary": 40,
    "tertiary_link": 30,
    "unclassified": 30,
    "residential": 25,
    "road": 25,
    "service": 15,
    "living_street": 10,
}
_TRACK_KMH = 15
_UNPAVED_KMH = 20
_SHARE_OF_LIMIT = 0.85
_MOST_ABOVE_USUAL = 1.3
_KM_PER_MILE = 1.609344
_ZONE_LIMITS = {"walk": 6, "living_street": 10, "urban": 50}
_UNPAVED = {"unpaved", "gravel", "fine_gravel", "dirt", "earth", "ground", "grass", "sand", "mud"}
_ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")
_OPEN = {"yes", "designated", "permissive", "destination", "customers", "delivery", "official"}
_CLOSED = {"no", "private", "agricultural", "forestry", "emergency", "military", "permit"}
_BLOCKING = {"bollard", "block", "chain", "cycle_barrier", "jersey_barrier", "kissing_gate"}
_BLOCKING |= {"stile", "turnstile", "bus_trap", "fence", "wall"}


def speeds(tags: Tags) -> tuple[float, float]:
    """Km/h along a way and against it; 0 where a van may not go."""
    highway = tags.get("highway", "")
    permitted = _access(tags, _ACCESS_KEYS)
    if permitted is False or tags.get("area") == "yes" or tags.get("smoothness") == "impassable":
        return 0, 0
    usual = _SPEEDS.get(highway)
    if usual is None:
        # A track or a pedestrian street is a road only where it is marked as open to cars.
        if not (highway in ("track", "pedestrian") and _access(tags, _ACCESS_KEYS[:2])):
            return 0, 0
        usual = _TRACK_KMH
    along, against = _directions(tags)
    return (
        _speed(tags, usual, "forward") if along else 0,
        _speed(tags, usual, "backward") if against else 0,
    )


def blocks(tags: Tags) -> bool:
    """Whether a barrier on the road stops a van. A gate is open unless it is marked otherwise."""
    permitted = _access(tags, _ACCESS_KEYS)
    if permitted is not None:
        return not permitted
    return tags.get("barrier") in _BLOCKING or tags.get("locked") == "yes"


def may_stop_on(tags: Tags) -> bool:
    motorway = tags.get("highway", "").startswith("motorway")
    return not motorway and tags.get("tunnel", "no") in ("no", "building_passage")


def _access(tags: Tags, keys: tuple[str, ...]) -> bool | None:
    """The most specific tag decides."""
    for key in keys:
        values = {value.strip() for value in tags.get(key, "").split(";")}
        if values & (_OPEN | _CLOSED):
            return bool(values & _OPEN)
    return None


def _directions(tags: Tags) -> tuple[bool, bool]:
    implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
    keys = ("oneway:motorcar", "oneway:motor_vehicle", "oneway")
    oneway = next((tags[key] for key in keys if key in tags), "yes" if implied else "no")
    along, against = (
        _access(tags, tuple(f"{key}:{side}" for key in _ACCESS_KEYS)) is not False
        for side in ("forward", "backward")
    )
    return (
        along and oneway not in ("-1", "reverse", "reversible"),
        against and oneway not in ("yes", "true", "1", "reversible"),
    )


def _speed(tags: Tags, usual: float, side: str) -> float:
    limit = _limit(tags.get(f"maxspeed:{side}") or tags.get("maxspeed", ""))
    speed = min(limit * _SHARE_OF_LIMIT, usual * _MOST_ABOVE_USUAL) if limit else usual
    return min(speed, _UNPAVED_KMH) if tags.get("surface") in _UNPAVED else speed


def _limit(maxspeed: str) -> float | None:
    if match := re.match(r"(?:\w\w:zone:?)?([1-9][0-9]{0,2})(?:\.[0-9]+)? ?(mph)?", maxspeed):
        return int(match[1]) * (_KM_PER_MILE if match[2] else 1)
    return _ZONE_LIMITS.get(maxspeed.rpartition(":")[2])
