"""Creating Konsai's topics, and finding a key's partition."""

import asyncio
from collections.abc import Sequence

from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.errors import TopicAlreadyExistsError, for_code
from aiokafka.partitioner import murmur2

from konsai.messaging import topics
from konsai.messaging.bus.kafka.access import MAX_MESSAGE_BYTES, KafkaAccess

_DAY_MS = 86_400_000
_EXPIRING = {"cleanup.policy": "delete", "retention.ms": 7 * _DAY_MS, "segment.ms": _DAY_MS}
# The lag bounds how long an erased day stays on the broker's disk.
_COMPACTED = {"cleanup.policy": "compact", "max.compaction.lag.ms": _DAY_MS}
# Redis does not yet have what these hold, so without a replica a write must be on disk to be safe.
_ONLY_COPY = (topics.INTAKE, topics.REPORTS, topics.COMMANDS)


def partition_of(key: bytes, partitions: int) -> int:
    """The partition that Kafka's Java client and aiokafka both choose."""
    return int(murmur2(key) & 0x7FFFFFFF) % partitions


async def ensure_topics(
    access: KafkaAccess, names: Sequence[str], partitions: int, replication: int
) -> dict[str, int]:
    """Create those that are missing, leave the others as they are, and count their partitions."""
    admin = AIOKafkaAdminClient(**access.client_options())
    try:
        await admin.start()
        existing = await admin.list_topics()
        missing = [_new(name, partitions, replication) for name in names if name not in existing]
        if missing:
            for name, code, reason in (await admin.create_topics(missing)).topic_errors:
                # Several services start at once, and only one of them creates each topic.
                if code not in (0, TopicAlreadyExistsError.errno):
                    raise for_code(code)(f"cannot create {name}: {reason}")
        while True:
            described = await admin.describe_topics()
            counts = {topic["topic"]: len(topic["partitions"]) for topic in described}
            if all(counts.get(name) for name in names):
                return {name: counts[name] for name in names}
            await asyncio.sleep(0.05)
    finally:
        await admin.close()


def _new(name: str, partitions: int, replication: int) -> NewTopic:
    settings = {
        **(_COMPACTED if name in topics.COMPACTED else _EXPIRING),
        "max.message.bytes": MAX_MESSAGE_BYTES + 4096,
        "min.insync.replicas": max(1, replication - 1),
    }
    if replication == 1 and name in _ONLY_COPY:
        settings["flush.messages"] = 1
    return NewTopic(name, partitions, replication, None, {k: str(v) for k, v in settings.items()})
