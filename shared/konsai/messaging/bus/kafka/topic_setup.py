"""Creating Konsai's topics, checking those that exist, and finding a key's partition."""

import asyncio
import contextlib
import logging
from collections.abc import AsyncIterator, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType
from aiokafka.errors import TopicAlreadyExistsError, for_code
from aiokafka.partitioner import murmur2

from konsai.messaging import topics
from konsai.messaging.bus.interface import MAX_MESSAGE_BYTES, BusUnavailableError, Owns
from konsai.messaging.bus.kafka.access import BROKER_FAULTS, KafkaAccess

log = logging.getLogger(__name__)

# The largest message with Kafka's own framing.
MAX_RECORD_BYTES = MAX_MESSAGE_BYTES + 4096
# Below this a topic cannot take a chunk of an area, or a batch of small messages.
_LEAST_RECORD_BYTES = 1_000_000
_PATIENCE_S = 20
_DAY_MS = 86_400_000
_EXPIRING = {"cleanup.policy": "delete", "retention.ms": 7 * _DAY_MS, "segment.ms": _DAY_MS}
# The lag bounds how long an erased day stays on the broker's disk.
_COMPACTED = {"cleanup.policy": "compact", "max.compaction.lag.ms": _DAY_MS}
# Redis does not yet have what these hold, so without a replica a write must be on disk to be safe.
_ONLY_COPY = (topics.INTAKE, topics.REPORTS, topics.COMMANDS)


@dataclass(frozen=True)
class Topic:
    """`settings` is empty where the broker's ACLs hide them."""

    name: str
    partitions: int
    replicas: int
    settings: dict[str, str]

    def number(self, setting: str, default: int) -> int:
        return int(self.settings.get(setting, default))

    @property
    def compaction_lag_s(self) -> float:
        return min(self.number("max.compaction.lag.ms", _DAY_MS), _DAY_MS) / 1000


@lru_cache(maxsize=4096)
def partition_of(key: bytes, partitions: int) -> int:
    """The partition that Kafka's Java client and aiokafka both choose."""
    return int(murmur2(key) & 0x7FFFFFFF) % partitions


async def ensure_topics(
    access: KafkaAccess, names: Sequence[str], partitions: int, replication: int
) -> dict[str, Topic]:
    """Create those that are missing, and check the others. Raises BusUnavailableError."""
    async with _admin(access) as admin:
        existing = await admin.list_topics()
        missing = [_new(name, partitions, replication) for name in names if name not in existing]
        if missing:
            for name, code, reason in (await admin.create_topics(missing)).topic_errors:
                # Several services start at once, and only one of them creates each topic.
                if code not in (0, TopicAlreadyExistsError.errno):
                    raise for_code(code)(f"cannot create {name}: {reason}")
        while len(found := await _describe(admin, names)) < len(names):  # noqa: ASYNC110
            await asyncio.sleep(0.05)
    _require_fit(access, found)
    return found


async def check_topics(access: KafkaAccess, names: Sequence[str] = topics.COMPACTED) -> None:
    """Raises BusUnavailableError unless they all exist and are fit for use. Creates nothing."""
    async with _admin(access) as admin:
        found = await _describe(admin, names)
    if missing := [name for name in names if name not in found]:
        raise BusUnavailableError(f"{access} has no topic {', '.join(missing)}")
    _require_fit(access, found)


@contextlib.asynccontextmanager
async def _admin(access: KafkaAccess) -> AsyncIterator[AIOKafkaAdminClient]:
    admin = AIOKafkaAdminClient(**access.client_options())
    try:
        async with asyncio.timeout(_PATIENCE_S):
            await admin.start()
            yield admin
    except BROKER_FAULTS as error:
        raise await access.explain(error) from error
    finally:
        await admin.close()


async def _describe(admin: AIOKafkaAdminClient, names: Sequence[str]) -> dict[str, Topic]:
    layouts = {each["topic"]: each["partitions"] for each in await admin.describe_topics()}
    asked = [ConfigResource(ConfigResourceType.TOPIC, name) for name in names if layouts.get(name)]
    found = {}
    for answer in await admin.describe_configs(asked):
        for _, _, _, name, entries in answer.resources:
            replicas = min(len(partition["replicas"]) for partition in layouts[name])
            settings = {entry[0]: entry[1] for entry in entries}
            found[name] = Topic(name, len(layouts[name]), replicas, settings)
    return found


def _require_fit(access: KafkaAccess, found: dict[str, Topic]) -> None:
    if faults := [f"{name} {fault}" for name, topic in found.items() for fault in _faults(topic)]:
        raise BusUnavailableError(f"{access}: {'; '.join(faults)}")
    for name, topic in found.items():
        for doubt in _doubts(topic):
            log.warning("the topic %s %s", name, doubt)


def _faults(topic: Topic) -> Iterator[str]:
    """Settings under which messages would be lost, or none be taken."""
    if not topic.settings:
        return
    policy = topic.settings["cleanup.policy"]
    expires = "delete" in policy and (
        topic.number("retention.ms", -1) >= 0 or topic.number("retention.bytes", -1) >= 0
    )
    if topic.name in topics.COMPACTED and (expires or "compact" not in policy):
        yield f"has cleanup.policy={policy} and needs compact, or the store's copy would expire"
    if topic.name not in topics.COMPACTED and "compact" in policy:
        yield f"has cleanup.policy={policy} and needs delete, or only an area's last message stays"
    if (size := topic.number("max.message.bytes", MAX_RECORD_BYTES)) < _LEAST_RECORD_BYTES:
        yield f"has max.message.bytes={size} and needs {MAX_RECORD_BYTES}"
    if (least := topic.number("min.insync.replicas", 1)) > topic.replicas:
        yield f"has min.insync.replicas={least}, but only {topic.replicas} to write to"


def _doubts(topic: Topic) -> Iterator[str]:
    if not topic.settings:
        yield "could not be checked: this user needs the DescribeConfigs ACL on it"
    if (size := topic.number("max.message.bytes", MAX_RECORD_BYTES)) < MAX_RECORD_BYTES:
        yield f"has max.message.bytes={size}; the largest messages need {MAX_RECORD_BYTES}"
    if topic.name in topics.COMPACTED and topic.number("max.compaction.lag.ms", 0) > _DAY_MS:
        yield f"may keep erased days: set max.compaction.lag.ms={_DAY_MS}"
    if topic.name in topics.CONSUMED and 0 <= topic.number("retention.ms", -1) < _DAY_MS:
        yield "has a retention.ms under a day; a service that is down for longer misses messages"


def _new(name: str, partitions: int, replication: int) -> NewTopic:
    settings = {
        **(_COMPACTED if name in topics.COMPACTED else _EXPIRING),
        "max.message.bytes": MAX_RECORD_BYTES,
        "min.insync.replicas": max(1, replication - 1),
    }
    if replication == 1 and name in _ONLY_COPY:
        settings["flush.messages"] = 1
    return NewTopic(name, partitions, replication, None, {k: str(v) for k, v in settings.items()})


def owning(partitions: frozenset[int], count: int) -> Owns:
    """Tells whether an area is on one of these partitions, out of `count`."""
    return lambda area: partition_of(area.encode(), count) in partitions
