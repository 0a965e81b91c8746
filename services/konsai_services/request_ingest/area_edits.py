"""Handing a new or changed area to the engine."""

import contextlib
from collections.abc import Mapping
from typing import Any

from pydantic_core import to_json

from konsai.messaging.bus.interface import BusUnavailableError
from konsai.messaging.commands import EditArea, Reply
from konsai.messaging.store.errors import StoreError
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai_services.request_ingest.backend import Backend

_BYTES_A_SECOND = 500_000


def checked_json(area_id: str, data: Mapping[str, Any]) -> bytes:
    """The area as it is stored, if it is valid. Takes seconds for a large one."""
    area = Area.parse(data)
    if area.id != area_id:
        raise InputError(Problem(f"is {area.id!r}, but the address says {area_id!r}", "id"))
    if "/" in area.id:
        raise InputError(Problem("may not hold a slash, as it is part of addresses", "id"))
    return to_json(data)


async def send_edit(backend: Backend, command: EditArea, compressed: bytes) -> Reply | None:
    """An area outgrows a message, so it waits in the store."""
    await backend.store.uploads.put(command.id, compressed)
    wait_s = backend.settings.decision_wait_s + len(compressed) / _BYTES_A_SECOND
    try:
        return await backend.ask(command, wait_s)
    except BusUnavailableError:
        # The caller is told that it failed, so it must not happen later.
        with contextlib.suppress(StoreError):
            await backend.store.uploads.withdraw(command.id)
        raise
