"""Making the compacted topics hold exactly what Redis holds."""

import secrets
from collections.abc import Sequence

from konsai.messaging import topics
from konsai.messaging.bus.interface import Bus, BusUnavailableError, Message
from konsai.messaging.bus.kafka.compaction import one_key_a_partition
from konsai.messaging.store import keys, mirror, sending, waiting
from konsai.messaging.store.applying import Change, apply_all
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.keys import StoreKey
from konsai.messaging.store.repository import Store
from konsai.messaging.store.snapshot import all_keys, in_groups
from konsai_services.recovery.kafka_log import KafkaLog
from konsai_services.recovery.kept_state import KeptState
from konsai_services.recovery.topic_copy import BEGUN, FINISHED, CopyPlace

_FIELDS_AT_ONCE = 200
# A field that changes this often is being copied by its own commits.
_MOST_ROUNDS = 20
Field = tuple[StoreKey, str]


async def copy_store(store: Store, bus: Bus, log: KafkaLog, kept: KeptState) -> None:
    """`kept` is what the topics hold so far. Safe beside running services, and to repeat."""
    await store.marks.begin_copy()
    name = secrets.token_hex(8)
    place = CopyPlace(name=name, offsets={})
    for topic in topics.COMPACTED:
        place.offsets[topic] = await _mark_beginning(bus, log, topic, name)

    fields = await _fields_kept(store, kept)
    for key in filter(keys.compacted_topic, await all_keys(store.client)):
        fields.update((key, field) for field in await store.names(key))
    for some in in_groups(sorted(fields), _FIELDS_AT_ONCE):
        await _copy(store, bus, some)
    # A journal may hold what has just been deleted.
    areas = [area.encode() for area in kept.areas if area]
    await bus.publish([Message(topics.DAYS, mirror.JOURNAL + area, None, area) for area in areas])

    await waiting.move_to(bus, store.client)
    for topic, offsets in place.offsets.items():
        await bus.publish(_marks(topic, len(offsets), FINISHED, name))
    await store.marks.trust(place.model_dump_json().encode())


async def _fields_kept(store: Store, kept: KeptState) -> set[Field]:
    """The topics' fields, which are deleted there if Redis lacks them, and their parts too."""
    fields: set[Field] = set()
    for area, hashes in kept.areas.items():
        for key in filter(keys.compacted_topic, hashes):
            fields.update((key, field) for field in hashes[key])
        key = keys.PARTS.of(area)
        if parts := [Write(key, *part) for part in kept.live(area, key).items()]:
            await apply_all(store.client, [Change(Commit(area, 0, writes=parts))])
    return fields


async def _copy(store: Store, bus: Bus, fields: Sequence[Field]) -> None:
    """A commit's own copy may go out between the read and this one, so changed fields go again."""
    sent: dict[Field, bytes | None] = {}
    for _ in range(_MOST_ROUNDS):
        held = dict(zip(fields, await store.get_each(fields), strict=True))
        changed = {f: value for f, value in held.items() if f not in sent or sent[f] != value}
        if not changed:
            return
        messages = [m for (key, field), v in changed.items() for m in mirror.copy_of(key, field, v)]
        await sending.send(store.client, bus, messages)
        sent, fields = changed, list(changed)


async def _mark_beginning(bus: Bus, log: KafkaLog, topic: str, name: str) -> dict[int, int]:
    before = await log.spans(topic)
    await bus.publish(_marks(topic, len(before), BEGUN, name))
    since = {n: range(before[n].stop, span.stop) for n, span in (await log.spans(topic)).items()}
    mark = (BEGUN, name.encode())
    offsets = {
        r.partition: r.offset async for r in log.read(topic, since) if r.message[1:3] == mark
    }
    if not offsets or offsets.keys() != before.keys():
        raise BusUnavailableError(f"the partitions of {topic} have changed; start Konsai again")
    return offsets


def _marks(topic: str, partitions: int, key: bytes, name: str) -> list[Message]:
    return [Message(topic, key, name.encode(), place) for place in one_key_a_partition(partitions)]
