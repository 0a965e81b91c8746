"""`konsai backup FILE`: a deployment's data at one instant, running or not."""

import asyncio
import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from konsai.messaging.store import keys
from konsai.messaging.store.repository import Store
from konsai.messaging.store.snapshot import Item, take_snapshot
from konsai.model.errors import InputError, Problem
from konsai_services.recovery import archive
from konsai_services.recovery.deployment import carry_out, serving
from konsai_services.recovery.wording import counted
from konsai_services.runtime.settings import Settings

if TYPE_CHECKING:
    from konsai_services.recovery.waiting_work import WaitingWork


def backup(settings: Settings, file: Path, force: bool = False) -> str:
    """`force` replaces an existing file, and only once the new one is whole."""
    if file.is_dir():
        raise InputError(Problem("is a folder; name a file in it", file=str(file)))
    if file.exists() and not force:
        raise InputError(Problem("exists; choose another name, or add --force", file=str(file)))

    async def back_up(store: Store) -> int:
        if not await holds_data(store):
            await store.require_whole()
            raise InputError(Problem("holds no data of Konsai's", "KONSAI_REDIS"))
        return await write_backup(store, settings, file)

    with serving(settings) as served:
        areas = carry_out(served, back_up)
    return f"Backed up {counted(areas, 'area')} to {file} ({file.stat().st_size:,} bytes)."


async def holds_data(store: Store) -> bool:
    return bool(await store.count(keys.AREAS.key) or await store.count(keys.API_KEYS.key))


async def write_backup(store: Store, settings: Settings, file: Path) -> int:
    """Says how many areas it holds. Of the settings, only those for Kafka count."""
    async with contextlib.AsyncExitStack() as stack:
        on_kafka = None
        if settings.kafka:
            # Kafka's client takes a while to import, and the embedded default does without.
            from konsai_services.recovery.waiting_work import waiting_work

            on_kafka = await stack.enter_async_context(waiting_work(settings))
        try:
            with archive.writing(file) as writer:
                receiver = _Receiver(writer, on_kafka)
                await take_snapshot(store.client, receiver)
                await receiver.finish()
        except (TimeoutError, ConnectionError):
            raise
        except OSError as error:
            problem = Problem(f"cannot be written: {error.strerror}", file=str(file))
            raise InputError(problem) from error
        except ValueError as error:
            raise InputError(Problem(str(error), "KONSAI_REDIS")) from error
    return receiver.areas


class _Receiver:
    """Without Kafka, the waiting messages are in Redis, and so part of the snapshot."""

    def __init__(self, writer: archive.ArchiveWriter, on_kafka: "WaitingWork | None") -> None:
        self._writer, self._on_kafka = writer, on_kafka
        self.areas = 0

    async def begin(self) -> None:
        self._writer.begin()

    async def before_the_instant(self) -> None:
        if self._on_kafka:
            await self._on_kafka.note_beginning()

    async def add(self, items: Sequence[Item]) -> None:
        for item in items:
            if self._on_kafka:
                self._on_kafka.note(item)
            if item.key == keys.AREAS.key:
                self.areas = len(item.values) // 2
        await asyncio.to_thread(self._writer.add, items)

    async def finish(self) -> None:
        if self._on_kafka:
            async for item in self._on_kafka.items():
                await asyncio.to_thread(self._writer.add, [item])
        await asyncio.to_thread(self._writer.finish)
