"""Making Kafka compact a partition on which nothing is written.

Kafka never cleans a partition's active segment, and closes that segment only when a later message
arrives. Without one, an erased day would stay on a quiet partition for good.
"""

import asyncio
from collections.abc import Awaitable, Callable, Mapping, Sequence
from functools import partial
from itertools import count

from konsai.messaging.bus.interface import Message, until_done
from konsai.messaging.bus.kafka.topic_setup import Topic, partition_of

# The journal of no area: every release's restore passes over its tombstone.
NUDGE_KEY = b"journal\n"
_NUDGES_A_LAG = 24
_LEAST_PAUSE_S = 0.2


async def keep_nudging(
    publish: Callable[[Sequence[Message]], Awaitable[None]], compacted: Mapping[str, Topic]
) -> None:
    """Write a tombstone to each partition, hourly where the compaction lag is a day."""
    nudges = [
        Message(name, NUDGE_KEY, None, key)
        for name, topic in compacted.items()
        for key in one_key_a_partition(topic.partitions)
    ]
    lag_s = min(topic.compaction_lag_s for topic in compacted.values())
    while True:
        await until_done(partial(publish, nudges), "closing quiet segments")
        await asyncio.sleep(max(lag_s / _NUDGES_A_LAG, _LEAST_PAUSE_S))


def one_key_a_partition(partitions: int) -> list[bytes]:
    keys: dict[int, bytes] = {}
    candidates = (b"%d" % n for n in count())
    while len(keys) < partitions:
        key = next(candidates)
        keys[partition_of(key, partitions)] = key
    return list(keys.values())
