"""A house is often named after a person, and an area's definition is copied to a topic.

So the definition holds only a label for each house, and the names are personal data beside it.
A new name gets a new label, and so the area gets a new version.
"""

import json
import re
import secrets
from collections.abc import Mapping
from typing import Any

from pydantic_core import to_json

from konsai.messaging import frames
from konsai.messaging.store import keys
from konsai.messaging.store.commit import Write
from konsai.messaging.store.repository import Store
from konsai.model.area import Area

Fields = dict[str, Any]
# By stop: its `label`, `name` and `aliases`.
HouseNames = dict[str, Fields]

_LABEL = re.compile(r"House [0-9A-F]{8}")
# No compressed area starts with it.
_WITH_NAMES = b"H"


async def read_names(store: Store, area: str) -> HouseNames:
    held = await store.whole(keys.HOUSE_NAMES.of(area))
    return {stop: json.loads(entry) for stop, entry in held.items()}


async def with_names(store: Store, area: Area) -> Area:
    """A stored area, of today or a past date, as the office and its drivers may see it."""
    if not any(stop.house for stop in area.stops):
        return area
    names = await read_names(store, area.id)
    stops = [
        stop.model_copy(update=_named(names[stop.id])) if stop.house and stop.id in names else stop
        for stop in area.stops
    ]
    return area.model_copy(update={"stops": stops})


def put_back(stops: list[Fields], names: HouseNames) -> list[Fields]:
    """As `with_names`, for the stops of an area's JSON."""
    return [
        _without(stop, "name") | _named(names[stop["id"]])
        if stop.get("house") and stop["id"] in names
        else stop
        for stop in stops
    ]


def as_seen_by_apps(stops: list[Fields]) -> list[Fields]:
    """A house's position is its address, so an app has the label alone."""
    return [_without(stop, "lat", "lon") if stop.get("house") else stop for stop in stops]


def take_out(stops: list[Fields], held: HouseNames) -> tuple[list[Fields], HouseNames]:
    """The stops with labels, and the names. A name that is `held` already keeps its label."""
    labelled, names = [], {}
    for stop in stops:
        name, aliases = stop.get("name"), stop.get("aliases", [])
        if stop.get("house") and (aliases or (name and not _LABEL.fullmatch(name))):
            entry, old = {"name": name, "aliases": aliases}, held.get(stop["id"], {})
            same = _without(old, "label") == entry
            label = old["label"] if same else f"House {secrets.token_hex(4).upper()}"
            names[stop["id"]] = entry | {"label": label}
            # In one order, so that an area that is read and put back keeps its version.
            stop = dict(sorted((_without(stop, "aliases") | {"name": label}).items()))
        labelled.append(stop)
    return labelled, names


def pack_upload(compressed: bytes, names: HouseNames) -> bytes:
    """Both wait in the store for the engine, which commits them together."""
    return _WITH_NAMES + frames.pack((compressed, to_json(names))) if names else compressed


def unpack_upload(upload: bytes) -> tuple[bytes, HouseNames]:
    if not upload.startswith(_WITH_NAMES):
        return upload, {}
    compressed, names = frames.unpack(upload[1:])
    return compressed or b"", json.loads(names or b"")


async def replacing_names(store: Store, area: str, names: HouseNames) -> list[Write]:
    """The writes that leave these names in the store, and no others."""
    key, held = keys.HOUSE_NAMES.of(area), await read_names(store, area)
    writes = [Write(key, stop, None) for stop in held.keys() - names.keys()]
    return writes + [
        Write(key, stop, to_json(entry)) for stop, entry in names.items() if held.get(stop) != entry
    ]


def _named(entry: Fields) -> Fields:
    return {"name": entry["name"]} | ({"aliases": entry["aliases"]} if entry["aliases"] else {})


def _without(fields: Mapping[str, Any], *names: str) -> Fields:
    return {name: value for name, value in fields.items() if name not in names}
