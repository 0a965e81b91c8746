"""Putting a backup in the place of all that a stopped deployment holds."""

import asyncio
import time
from collections.abc import Mapping

from konsai.messaging import topics
from konsai.messaging.store import keys, outbox_entry, reads
from konsai.messaging.store.repository import Store
from konsai.messaging.store.snapshot import Item
from konsai.messaging.store.staging import Staging
from konsai.model.errors import InputError, Problem
from konsai_services.recovery.archive import Archive
from konsai_services.recovery.copying import copy_store
from konsai_services.recovery.kafka_log import KafkaLog
from konsai_services.recovery.revisions import revision_past
from konsai_services.recovery.topic_copy import announced_revisions, read_copy
from konsai_services.runtime.kafka_wiring import kafka_bus
from konsai_services.runtime.settings import Settings


async def require_stopped(log: KafkaLog, settings: Settings) -> None:
    """A worker that was killed stays in its group until its session times out."""
    deadline = time.monotonic() + settings.kafka_session_timeout_s + 2
    while groups := await log.groups_with_members():
        if time.monotonic() > deadline:
            message = f"is in use by {', '.join(groups)}; stop Konsai's services first"
            raise InputError(Problem(message, "KONSAI_KAFKA"))
        await asyncio.sleep(0.5)


async def replace_store(
    archive: Archive, store: Store, told: Mapping[str, int] | None = None
) -> int:
    """Says how many areas there now are. `told` has the revisions that are known on Kafka."""
    staging, areas = Staging(store.client), list[str]()
    await staging.discard()
    try:
        for item in archive.items():
            kind = keys.kind_of(item.key)
            if kind is keys.AREAS:
                areas += reads.by_name(item.values)
            elif kind is keys.HEAD:
                area = keys.area_of(item.key, "")
                item = _counting_on(
                    item, max(await store.revision(area), (told or {}).get(area, 0))
                )
            elif kind is keys.OUTBOX:
                item = _without_copies(item)
            await staging.add(item)
        await staging.replace_everything(areas, finished=told is None)
    finally:
        await staging.discard()
    return len(areas)


async def replace_on_kafka(
    archive: Archive, store: Store, log: KafkaLog, settings: Settings
) -> int:
    """Afterwards the topics hold the store's copy, and only the backup's messages are waiting."""
    bus = kafka_bus(settings)
    try:
        await bus.start()
        kept = (await read_copy(log, values=False)).state
        told = await announced_revisions(log, await log.spans(topics.DECISIONS))
        told |= {area: max(kept.revision(area), told.get(area, 0)) for area in list(kept.areas)}
        areas = await replace_store(archive, store, told)
        for topic in topics.CONSUMED:
            await log.acknowledge_all(topic)
        await copy_store(store, bus, log, kept)
    finally:
        await bus.stop()
    return areas


def revisions_in(archive: Archive) -> dict[str, int]:
    """Each area's revision."""
    heads = (item for item in archive.items() if keys.kind_of(item.key) is keys.HEAD)
    fields = {keys.area_of(head.key, ""): reads.by_name(head.values) for head in heads}
    return {area: int(head["revision"]) for area, head in fields.items() if "definition" in head}


def _counting_on(head: Item, known: int) -> Item:
    fields = reads.by_name(head.values)
    fields["revision"] = revision_past(int(fields.get("revision", 0)), known)
    return _with_fields(head, fields)


def _without_copies(outbox: Item) -> Item:
    """The whole store is copied anew, and these would then replace what is newer."""
    entries = {
        name: outbox_entry.without_copies(outbox_entry.unpack(packed))
        for name, packed in reads.by_name(outbox.values).items()
    }
    return _with_fields(outbox, {n: outbox_entry.pack(kept) for n, kept in entries.items() if kept})


def _with_fields(item: Item, fields: Mapping[str, bytes]) -> Item:
    return item._replace(
        values=[word for n, value in fields.items() for word in (n.encode(), value)]
    )
