"""Two edits of one area as one: the file's since it was last loaded, and those made over HTTP."""

import contextlib
from collections.abc import Hashable
from typing import Any, NamedTuple

from konsai.formats.new_stops.editing import add_stops
from konsai.formats.new_stops.travel_edits import without_stops
from konsai.model.area import Area
from konsai.model.base import quoted
from konsai.model.errors import InputError
from konsai.model.travel import Stop

_ABSENT: Any = object()
_ABOUT_ROADS = ("id", "timezone", "stops", "travel", "roads")


class Merged(NamedTuple):
    """`clashes` says what would be lost; if there are any, there is no `area`."""

    area: Area | None
    clashes: list[str]


class _Matrices(NamedTuple):
    """Rows mean nothing without the order of the stops, so the two change as one."""

    stops: tuple[str, ...]
    travel: dict[str, Any]


class _Unspoken(NamedTuple):
    """A house's names or position. A clash goes to the log, so it must not quote them."""

    value: Any


def merge_areas(base: Area | None, file: Area, stored: Area) -> Merged:
    """`base` is what both began from. Without one, every difference is a clash."""
    houses = {stop.id for a in (base, file, stored) if a for stop in a.stops if stop.house}
    ours, theirs = _spelt_out(file, houses), _spelt_out(stored, houses)
    before = _spelt_out(base, houses) if base else None
    if theirs in (before, ours):
        return Merged(file, [])
    clashes: list[str] = []
    if base is None or before is None:
        _differences(ours, theirs, "", clashes)
        return Merged(None if clashes else file, clashes)
    added = _added_since(base, file, stored) if ours["travel"] != before["travel"] else []
    if added:
        theirs = _spelt_out(without_stops(stored, {stop.id for stop in added}), houses)
    merged = _merge(before, ours, theirs, "", clashes)
    if clashes:
        return Merged(None, clashes)
    merged["stops"] = [
        {name: v.value if isinstance(v, _Unspoken) else v for name, v in stop.items()}
        for stop in merged["stops"]
    ]
    if isinstance(matrices := merged["travel"], _Matrices):
        order = {stop: n for n, stop in enumerate(matrices.stops)}
        merged["stops"].sort(key=lambda stop: order.get(stop["id"], len(order)))
        merged["travel"] = matrices.travel
        if tuple(stop["id"] for stop in merged["stops"]) != matrices.stops:
            return Merged(None, ["stops: the travel times are not for the stops of both edits"])
    try:
        whole = _with_stops_again(merged, added)
        brief = whole.model_dump(mode="json", exclude_defaults=True)
    except InputError as error:
        return Merged(None, [f"with both edits, {problem}" for problem in error.problems])
    return Merged(Area.parse(brief), [])


def _added_since(base: Area, file: Area, stored: Area) -> list[Stop]:
    """The stops put on the map since, whose times were worked out from the file's old ones."""
    known = {*base.stop_index, *file.stop_index}
    added = [s for s in stored.stops if s.id not in known and None not in (s.lat, s.lon)]
    if all(stop.house for stop in added):
        return added
    # Someone may have given a public stop its times by hand, and those must not be replaced.
    with contextlib.suppress(InputError):
        rest = without_stops(stored, {stop.id for stop in added})
        if add_stops(rest, (s.model_dump(mode="json") for s in added)).travel == stored.travel:
            return added
    return [stop for stop in added if stop.house]


def _with_stops_again(merged: dict[str, Any], added: list[Stop]) -> Area:
    if not added:
        return Area.parse(merged)
    # The rest, such as a van, may name an added stop.
    roads = {name: merged[name] for name in _ABOUT_ROADS if name in merged}
    stops = (stop.model_dump(mode="json") for stop in added)
    grown = add_stops(Area.parse(roads | {"vehicles": []}), stops)
    return Area.parse(merged | grown.model_dump(mode="json", include={"stops", "travel"}))


def _spelt_out(area: Area, houses: set[str]) -> dict[str, Any]:
    """With every default, so that leaving one out or writing it is no edit."""
    fields = area.model_dump(mode="json")
    for stop in fields["stops"]:
        if stop["id"] in houses:
            stop |= {name: _Unspoken(stop[name]) for name in ("name", "aliases", "lat", "lon")}
    if area.travel.links is None:
        fields["travel"] = _Matrices(tuple(area.stop_index), fields["travel"])
    return fields


def _merge(base: Any, file: Any, stored: Any, path: str, clashes: list[str]) -> Any:
    if stored in (base, file):
        return file
    if file == base:
        return stored
    before, ours, theirs = (_by_name(side) for side in (base, file, stored))
    if before is None or ours is None or theirs is None:
        clashes.append(_clash(path, file, stored))
        return stored
    merged = {}
    for name in ours | theirs:
        was, in_file, in_store = (side.get(name, _ABSENT) for side in (before, ours, theirs))
        merged[name] = _merge(was, in_file, in_store, _within(path, name, file), clashes)
    merged = {name: part for name, part in merged.items() if part is not _ABSENT}
    return merged if isinstance(file, dict) else list(merged.values())


def _differences(file: Any, stored: Any, path: str, clashes: list[str]) -> None:
    if file == stored:
        return
    ours, theirs = _by_name(file), _by_name(stored)
    if ours is None or theirs is None:
        clashes.append(_clash(path, file, stored))
        return
    for name in ours | theirs:
        parts = ours.get(name, _ABSENT), theirs.get(name, _ABSENT)
        _differences(*parts, _within(path, name, file), clashes)


def _by_name(value: Any) -> dict[Hashable, Any] | None:
    """An object's fields, or a list's items by what tells them apart. None for anything else."""
    if isinstance(value, dict):
        return value
    if not isinstance(value, list):
        return None
    named = {_name_of(item): item for item in value}
    return named if None not in named and len(named) == len(value) else None


def _name_of(item: Any) -> Hashable:
    if isinstance(item, dict) and "id" not in item and item.keys() >= {"from", "to"}:
        return item["from"], item["to"]
    if isinstance(item, dict):
        return item.get("id")
    return item if isinstance(item, str) else None


def _within(path: str, name: Hashable, container: Any) -> str:
    if isinstance(container, dict):
        return f"{path}.{name}".removeprefix(".")
    return f"{path}[{' to '.join(name) if isinstance(name, tuple) else name}]"


def _clash(path: str, file: Any, stored: Any) -> str:
    if file is _ABSENT:
        return f"{path} is in the stored area, and not in the file"
    if stored is _ABSENT:
        return f"{path} is in the file, and not in the stored area"
    if isinstance(file, list | tuple | dict) or isinstance(stored, list | tuple | dict):
        return f"{path} differs between the stored area and the file"
    return f"{path} is {quoted(stored)} in the stored area, and {quoted(file)} in the file"
