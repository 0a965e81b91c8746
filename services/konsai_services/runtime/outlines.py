"""Areas without their roads: all that checking a request or a report needs."""

import zlib
from dataclasses import dataclass

from konsai.messaging.store import blobs, keys, reads
from konsai.messaging.store.errors import BlobGoneError
from konsai.messaging.store.repository import Store
from konsai.model.area import Area
from konsai.model.travel import Travel
from konsai_services.runtime.recently_used import RecentlyUsed

Head = list[bytes | None]
_HEAD = ("outline", "definition", "clock")
_STOPS_KEPT = 60_000
_LEAST_WEIGHT = 60


@dataclass(frozen=True)
class Outline:
    """`definition` names the whole area in the store. `clock` is a manual clock's time."""

    area: Area
    definition: str
    clock: int | None


def compress_outline(area: Area) -> bytes:
    slim = {"travel": Travel(links=[]), "roads": area.roads and area.roads.outline()}
    return blobs.compress(area.model_copy(update=slim).model_dump_json().encode())


class Outlines:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._kept: RecentlyUsed[str, Area] = RecentlyUsed(_STOPS_KEPT)

    @staticmethod
    def read_head(area_id: str) -> reads.Read[Head]:
        """What `current` starts with."""
        return reads.fields(keys.HEAD.of(area_id), _HEAD)

    async def current(self, area_id: str, head: Head | None = None) -> Outline | None:
        """None if there is no such area. A caller that has just read the head may pass it."""
        try:
            return await self._read(area_id, head)
        except BlobGoneError:
            return await self._read(area_id, None)

    async def _read(self, area_id: str, head: Head | None) -> Outline | None:
        name, definition, clock = head or await self._store.get_many(keys.HEAD.of(area_id), _HEAD)
        if name is None or definition is None:
            return None
        area = self._kept.get(name.decode())
        if area is None:
            compressed = await self._store.blobs.read(area_id, name.decode())
            area = Area.model_validate_json(zlib.decompress(compressed))
            self._kept.put(name.decode(), area, max(len(area.stops), _LEAST_WEIGHT))
        return Outline(area, definition.decode(), int(clock) if clock else None)
