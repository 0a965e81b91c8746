"""A bus with a topic of its own, and consumers that remember what they were handed."""

import asyncio
import contextlib
import uuid

from aiokafka.admin import AIOKafkaAdminClient

from konsai.messaging.bus.interface import Message
from konsai.messaging.bus.kafka.bus import KafkaBus


async def acknowledged_by(access, group):
    """How many messages the consumer group has committed."""
    admin = AIOKafkaAdminClient(**access.client_options())
    await admin.start()
    try:
        return sum(at.offset for at in (await admin.list_consumer_group_offsets(group)).values())
    finally:
        await admin.close()


class Reader:
    def __init__(self, bus, topic, before=None):
        self.messages, self.batches, self.assignments = [], [], []
        self._before = before
        self._task = asyncio.create_task(bus.consume(topic, topic, self._handle, self._assigned))

    @property
    def values(self):
        return [message.value for message in self.messages]

    async def _handle(self, batch):
        self.batches.append(list(batch))
        assert self.assignments, "a batch came before on_assigned"
        if self._before:
            await self._before(batch)
        self.messages += batch

    async def _assigned(self, owns):
        self.assignments.append(owns)

    async def stop(self):
        self._task.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await self._task


class Bench:
    def __init__(self):
        self.topic = f"test.{uuid.uuid4().hex}"
        self.bus = None
        self._readers = []

    async def on_kafka(self, access, session_s=6):
        self.bus = KafkaBus(
            access, partitions=4, replication=1, session_s=session_s, names=[self.topic]
        )
        await self.bus.start()

    def reader(self, before=None):
        self._readers.append(Reader(self.bus, self.topic, before))
        return self._readers[-1]

    async def publish(self, *values, key=b"village"):
        await self.bus.publish([Message(self.topic, key, value) for value in values])

    async def aclose(self):
        await asyncio.gather(*(reader.stop() for reader in self._readers))
        if self.bus:
            await self.bus.stop()
