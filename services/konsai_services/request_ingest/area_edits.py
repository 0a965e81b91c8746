"""Handing a new or changed area to the engine."""

import asyncio
import contextlib
import json
import zlib
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from pydantic_core import to_json

from konsai.messaging.bus.interface import BusUnavailableError
from konsai.messaging.commands import EditArea, Reply
from konsai.messaging.store import blobs
from konsai.messaging.store.errors import BlobGoneError, StoreError
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai_services.request_ingest.backend import Backend
from konsai_services.request_ingest.problems import ProblemError, raise_if_refused, unavailable
from konsai_services.runtime import house_names
from konsai_services.runtime.house_names import Fields

_BYTES_A_SECOND = 500_000
_TRIES = 10
_turns: WeakValueDictionary[tuple[Backend, str], asyncio.Lock] = WeakValueDictionary()


class Sent(NamedTuple):
    """`reply` is None if the engine has not answered yet."""

    reply: Reply | None
    version: str

    def outcome(self) -> str | None:
        """The area's new version, or None for now. Raises the problem that refused the edit."""
        if self.reply is None:
            return None
        raise_if_refused(self.reply)
        return self.version


def check_area(area_id: str, fields: Mapping[str, Any]) -> None:
    """Raises InputError. Takes seconds for a large one."""
    area = Area.parse(fields)
    if area.id != area_id:
        raise InputError(Problem(f"is {area.id!r}, but the address says {area_id!r}", "id"))
    if "/" in area.id:
        raise InputError(Problem("may not hold a slash, as it is part of addresses", "id"))


def checked_json(area_id: str, data: Mapping[str, Any]) -> bytes:
    check_area(area_id, data)
    return to_json(data)


async def read_definition(backend: Backend, area: str, definition: str) -> Fields:
    """The area's JSON as it was given, with the names of its houses."""
    compressed = await backend.store.blobs.read(area, definition)
    names = await house_names.read_names(backend.store, area)
    fields: Fields = await asyncio.to_thread(lambda: json.loads(zlib.decompress(compressed)))
    return fields | {"stops": house_names.put_back(fields["stops"], names)}


async def save_area(backend: Backend, command: EditArea, fields: Fields) -> Sent:
    """Raises InputError if the area is not valid."""
    held = await house_names.read_names(backend.store, command.area)

    def prepared() -> tuple[bytes, str]:
        check_area(command.area, fields)
        stops, names = house_names.take_out(fields["stops"], held)
        compressed = blobs.compress(to_json(fields | {"stops": stops}))
        return house_names.pack_upload(compressed, names), blobs.name_of(compressed)

    upload, version = await asyncio.to_thread(prepared)
    return Sent(await send_edit(backend, command, upload), version)


async def change_area(
    backend: Backend,
    area: str,
    change: Callable[[Fields], Fields],
    *,
    seen: str | None = None,
    force: bool = False,
) -> str | None:
    """Applies `change`, in a thread, to the newest area. Gives its new version, or None for now.

    With `seen`, the version that the caller looked at, any edit since then refuses this one.
    Without it, an edit that gets in between is kept, and `change` is applied again on top.
    """
    async with _turns.setdefault((backend, area), asyncio.Lock()):
        for _ in range(_TRIES):
            base = (await backend.outline(area)).definition
            if seen not in (None, base):
                raise ProblemError(412, "someone else has changed the area meanwhile")
            try:
                old = await read_definition(backend, area, base)
            except BlobGoneError:
                continue
            new = await asyncio.to_thread(change, old)
            sent = await save_area(backend, EditArea(area=area, force=force, base=base), new)
            if sent.reply is None or sent.reply.outcome != "outdated":
                return sent.outcome()
    raise unavailable("other edits of the area kept getting in between")


async def send_edit(backend: Backend, command: EditArea, upload: bytes) -> Reply | None:
    """An area outgrows a message, so it waits in the store."""
    await backend.store.uploads.put(command.id, upload)
    wait_s = backend.settings.decision_wait_s + len(upload) / _BYTES_A_SECOND
    try:
        return await backend.ask(command, wait_s)
    except BusUnavailableError:
        # The caller is told that it failed, so it must not happen later.
        with contextlib.suppress(StoreError):
            await backend.store.uploads.withdraw(command.id)
        raise
