"""Reading a topic from its beginning to where it ends now, outside any consumer group."""

import asyncio
import time
from collections.abc import AsyncGenerator

from aiokafka import AIOKafkaConsumer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient

from konsai.messaging.bus.interface import Message
from konsai.messaging.bus.kafka.access import BROKER_FAULTS, KafkaAccess
from konsai.messaging.bus.kafka.closing import close
from konsai.messaging.bus.kafka.compaction import NUDGE_KEY

_STALLED_S = 30


async def read_topic(access: KafkaAccess, topic: str) -> AsyncGenerator[Message, None]:
    """Every message, one partition after another. A topic that does not exist is empty."""
    consumer = AIOKafkaConsumer(**access.client_options(), auto_offset_reset="earliest")
    try:
        partitions = await _partitions(access, topic)
        if not partitions:
            return
        await consumer.start()
        consumer.assign(partitions)
        for partition, end in (await consumer.end_offsets(partitions)).items():
            heard = time.monotonic()
            while end and await consumer.position(partition) < end:
                fetched = await consumer.getmany(partition, timeout_ms=500)
                for record in fetched.get(partition, ()):
                    if record.key != NUDGE_KEY:
                        yield Message(topic, record.key or b"", record.value)
                    heard = time.monotonic()
                if time.monotonic() - heard > _STALLED_S:
                    raise TimeoutError(f"{topic} could not be read to its end")
    except BROKER_FAULTS as error:
        raise await access.explain(error) from error
    finally:
        await close(consumer.stop())


async def _partitions(access: KafkaAccess, topic: str) -> list[TopicPartition]:
    admin = AIOKafkaAdminClient(**access.client_options())
    try:
        async with asyncio.timeout(_STALLED_S):
            await admin.start()
            described = [each for each in await admin.describe_topics() if each["topic"] == topic]
    finally:
        await admin.close()
    return [TopicPartition(topic, p["partition"]) for each in described for p in each["partitions"]]
