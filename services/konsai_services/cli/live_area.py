"""Loading the file of `konsai up --area`, without undoing what the office has changed since."""

import asyncio
import contextlib
import json
import time
import zlib
from functools import partial
from pathlib import Path

from konsai.formats.area_file import place_in_area_file
from konsai.messaging.bus.interface import until_done
from konsai.messaging.commands import EditArea, Reply
from konsai.messaging.store import blobs, keys
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.errors import BlobGoneError
from konsai.messaging.store.outbox import Outbox
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai_services.cli.area_merge import Merged, merge_areas
from konsai_services.cli.terminal import note
from konsai_services.request_ingest.area_edits import checked_json, read_definition, save_area
from konsai_services.request_ingest.backend import Backend

_CLASHES_SHOWN = 20
_FILE_KINDS = (keys.AREA_FILE, keys.PRIVATE_AREA_FILE)


async def put_area(backend: Backend, area: Area, file: Path, *, replace: bool = False) -> bool:
    """Whether the area is new. With `replace`, the file overrules edits made over HTTP."""
    try:
        compressed = await asyncio.to_thread(_compressed, area)
    except InputError as error:
        raise place_in_area_file(error, file) from None
    is_new = (
        await until_done(partial(backend.outlines.current, area.id), "reading the area") is None
    )
    loading = _Loading(backend, area, compressed, replace)
    refusal = await until_done(loading.attempt, "loading the area")
    if isinstance(refusal, Reply) and refusal.outcome == "invalid" and not loading.is_merged:
        problems = (Problem(error["message"], error["field"]) for error in refusal.body["errors"])
        raise place_in_area_file(InputError(*problems), file)
    if refusal is not None:
        why = refusal.body["detail"] if isinstance(refusal, Reply) else _what_is_lost(refusal)
        if is_new:
            raise InputError(Problem(why, file=str(file)))
        # Staying down would strand the riders who are booked.
        note(f"warning: {file} was not loaded, and the stored area stays: {why}")
    return is_new


class _Loading:
    def __init__(self, backend: Backend, area: Area, compressed: bytes, replace: bool) -> None:
        self._backend, self._store, self._area = backend, backend.store, area
        self._compressed, self._name, self._replace = compressed, blobs.name_of(compressed), replace
        self._outbox = Outbox(backend.store, backend.context.bus, "file")
        self.is_merged = False

    async def attempt(self) -> Reply | Merged | None:
        """None once the file's changes are in the area, or else why they cannot be."""
        area = self._area.id
        await self._outbox.drain(area)
        outline = await self._backend.outlines.current(area)
        last = (await self._store.get(keys.LOADED_FILES.key, area) or b"").decode()
        if outline is None or self._replace:
            refusal = await self._edit(self._area, None)
        elif self._name in (last, outline.definition):
            refusal = None
        else:
            merged = await self._merged(last, outline.definition)
            if merged.area is None:
                return merged
            self.is_merged = merged.area is not self._area
            refusal = await self._edit(merged.area, outline.definition)
        if refusal is None:
            await self._remember(last)
        return refusal

    async def _merged(self, last: str, current: str) -> Merged:
        if last == current:
            return Merged(self._area, [])
        read, base = partial(self._store.blobs.read, self._area.id), None
        # The first release kept only the last file's name, but a past date may still use it.
        for kind in (*_FILE_KINDS, keys.BLOBS) if last else ():
            with contextlib.suppress(BlobGoneError):
                base = base or await read(last, kind)
        stored = await read_definition(self._backend, self._area.id, current)
        return await asyncio.to_thread(
            lambda: merge_areas(_parsed(base) if base else None, self._area, Area.parse(stored))
        )

    async def _edit(self, area: Area, base: str | None) -> Reply | None:
        fields = await asyncio.to_thread(area.model_dump, mode="json", exclude_unset=True)
        reply, _ = await save_area(self._backend, EditArea(area=area.id, base=base), fields)
        if reply is None:
            raise TimeoutError("the matching engine has not answered")
        if reply.outcome == "outdated":
            raise BlobGoneError(reply.body["detail"])
        return reply if reply.refused else None

    async def _remember(self, last: str) -> None:
        """The file is what the next change to it is measured from."""
        area = self._area.id
        has_houses = any(stop.house for stop in self._area.stops)
        kind = keys.PRIVATE_AREA_FILE if has_houses else keys.AREA_FILE
        if last == self._name and await self._store.count(kind.of(area)):
            return
        writes = blobs.storing(area, self._compressed, kind)
        writes.append(Write(keys.LOADED_FILES.key, area, self._name.encode()))
        if last not in ("", self._name):
            writes += [write for old in _FILE_KINDS for write in blobs.erasing(area, last, old)]
        await self._outbox.send(Commit(area, time.time_ns(), writes=writes))


def _compressed(area: Area) -> bytes:
    return blobs.compress(checked_json(area.id, area.model_dump(mode="json", exclude_unset=True)))


def _parsed(compressed: bytes) -> Area:
    return Area.parse(json.loads(zlib.decompress(compressed)))


def _what_is_lost(merged: Merged) -> str:
    shown = merged.clashes[:_CLASHES_SHOWN]
    shown += [f"and {len(merged.clashes) - len(shown)} more"] if shown != merged.clashes else []
    return (
        "it would undo changes made in the console or over HTTP:\n"
        + "".join(f"  {clash}\n" for clash in shown)
        + "Make the file agree with these, or add --replace-area to have it overrule them."
    )
