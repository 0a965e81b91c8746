"""What OpenStreetMap's tags mean for a van: where it may drive, which way and how fast."""

import re
from collections.abc import Mapping

from konsai.model.road_lines import Rank, Use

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
_OPEN = {"yes", "designated", "permissive", "official", "discouraged", "public"}
_FOR_CALLERS = {"private", "destination", "customers", "delivery", "permit", "residents"}
_ONLY_IF_OPEN = ("track", "pedestrian", "busway")
_NEVER_DRIVEN = ("construction",)
_RUINED = {"impassable", "very_horrible", "horrible"}
_PASSABLE = {"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "sally_port", "no"}
_PASSABLE |= {"cattle_grid", "toll_booth", "border_control", "entrance", "height_restrictor"}
_PASSABLE |= {"arch"}
# A long van with a high roof, loaded: in metres and tonnes.
_VAN = {"maxheight": 2.3, "maxwidth": 1.9, "maxweight": 3}
_MAIN = ("motorway", "trunk", "primary", "secondary")
_MINOR = ("residential", "service", "living_street", *_ONLY_IF_OPEN, *_NEVER_DRIVEN)

NODE_KEYS = ("barrier", *_ACCESS_KEYS, *(f"{key}:conditional" for key in _ACCESS_KEYS), *_VAN)
"""A node without any of these is no obstacle."""


def is_road(tags: Tags) -> bool:
    """Whether it is built for vehicles, though a van may be barred from it."""
    highway = tags.get("highway", "")
    known = highway in _SPEEDS or highway in _ONLY_IF_OPEN or highway in _NEVER_DRIVEN
    return known and tags.get("area") != "yes"


def use_of(tags: Tags) -> Use:
    highway = tags.get("highway", "")
    gone = "yes" in (tags.get(key) for key in ("impassable", "disused", "abandoned"))
    ruined = tags.get("smoothness") in _RUINED or tags.get("status") == "impassable"
    if not is_road(tags) or highway in _NEVER_DRIVEN or gone or ruined or _too_small(tags):
        return Use.SHUT
    # A track or a pedestrian street is a road only where it is marked as open to cars.
    if highway in _ONLY_IF_OPEN and not _access(tags, _ACCESS_KEYS[:2]):
        return Use.SHUT
    use = _access(tags, _ACCESS_KEYS)
    return Use.THROUGH if use is None else use


def speeds(tags: Tags) -> tuple[float, float]:
    """Km/h along a way and against it; 0 where a van may not go."""
    if use_of(tags) == Use.SHUT:
        return 0, 0
    usual = _SPEEDS.get(tags["highway"], _TRACK_KMH)
    along, against = _directions(tags)
    return (
        _speed(tags, usual, "forward") if along else 0,
        _speed(tags, usual, "backward") if against else 0,
    )


def passage(tags: Tags) -> Use:
    """Who gets past a node. A barrier stops a van unless it is known to let one through."""
    barrier, use = tags.get("barrier", "no"), _access(tags, _ACCESS_KEYS)
    low_kerb = barrier == "kerb" and tags.get("kerb") in ("lowered", "flush")
    opens = low_kerb or all(kind.strip() in _PASSABLE for kind in barrier.split(";"))
    if _too_small(tags):
        return Use.SHUT
    if not opens:
        # On a heap of rubble, a plain `access` speaks of walkers too. Only one for cars counts.
        return _access(tags, _ACCESS_KEYS[:2]) or Use.SHUT
    if use is None:
        return Use.SHUT if tags.get("locked") == "yes" else Use.THROUGH
    return use


def closed_at_times(tags: Tags) -> str | None:
    """The tag that says that a road or a gate is not always open, if there is one."""
    for key, value in tags.items():
        subject, _, qualifier = key.partition(":")
        if (
            (qualifier.endswith("conditional") and subject in _ACCESS_KEYS)
            or key == "oneway:conditional"
            # Often left behind when the works end, so it is a doubt and not a closure.
            or (key == "construction" and value not in ("no", "minor", "widening"))
            or (key in ("seasonal", "winter_road", "ice_road") and value != "no")
            or (key in ("winter_service", "snowplowing") and value == "no")
            or (key == "opening_hours" and value != "24/7")
        ):
            return f"{key}={value}"
    return None


def rank_of(tags: Tags) -> Rank:
    highway = tags["highway"].removesuffix("_link")
    return Rank.MAIN if highway in _MAIN else Rank.MINOR if highway in _MINOR else Rank.LOCAL


def turn_rule(tags: Tags) -> str | None:
    """A relation's rule for a van, such as `no_left_turn`. One for some hours holds all day."""
    kinds = _ACCESS_KEYS[:3]
    exempt = {kind.strip() for kind in tags.get("except", "").split(";")}
    types = ("restriction", *(f"restriction:{kind}" for kind in kinds))
    if tags.get("type") not in types or exempt.intersection(kinds):
        return None
    keys = [*types[1:], types[0]]
    for key in [*keys, *(f"{key}:conditional" for key in keys)]:
        # A ban on turning at a red light is no ban on turning.
        if (match := re.match(r"(no|only)_\w+", tags.get(key, ""))) and "on_red" not in match[0]:
            return match[0]
    return None


def may_stop_on(tags: Tags) -> bool:
    motorway = tags.get("highway", "").startswith("motorway")
    return not motorway and tags.get("tunnel", "no") in ("no", "building_passage")


def _access(tags: Tags, keys: tuple[str, ...]) -> Use | None:
    """The most specific tag decides. A value that names other traffic, such as `psv`, shuts."""
    for key in keys:
        values = {value.strip().lower() for value in tags.get(key, "").split(";")} - {"", "unknown"}
        if values & _OPEN:
            return Use.THROUGH
        if values:
            return Use.ENDS_ONLY if values & _FOR_CALLERS else Use.SHUT
    return None


def _too_small(tags: Tags) -> bool:
    limits = ((re.fullmatch(r"(\d+(?:\.\d+)?) ?[mt]?", tags.get(key, "")), key) for key in _VAN)
    return any(match and 0 < float(match[1]) < _VAN[key] for match, key in limits)


def _directions(tags: Tags) -> tuple[bool, bool]:
    implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
    keys = ("oneway:motorcar", "oneway:motor_vehicle", "oneway")
    oneway = next((tags[key] for key in keys if key in tags), "yes" if implied else "no")
    along, against = (
        _access(tags, tuple(f"{key}:{side}" for key in _ACCESS_KEYS)) != Use.SHUT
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
