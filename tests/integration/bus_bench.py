"""A bus with a topic of its own, and consumers that remember what they were handed."""

import asyncio
import contextlib
import uuid

from aiokafka.admin import AIOKafkaAdminClient

from konsai.messaging.bus.interface import BusUnavailableError, Message
from konsai.messaging.bus.kafka.bus import KafkaBus
from tests.integration.waiting import eventually


async def acknowledged_by(access, group):
    """How many messages the consumer group has committed."""
    admin = AIOKafkaAdminClient(**access.client_options())
    await admin.start()
    try:
        return sum(at.offset for at in (await admin.list_consumer_group_offsets(group)).values())
    finally:
        await admin.close()


class Reader:
    """`before` runs ahead of each batch; what it returns, the handler returns."""

    def __init__(self, read, topic, before=None):
        self.messages, self.batches, self.assignments = [], [], []
        self._before = before
        self._task = asyncio.create_task(read(topic, topic, self._handle, self._assigned))

    @property
    def values(self):
        return [message.value for message in self.messages]

    async def _handle(self, batch):
        self.batches.append(list(batch))
        assert self.assignments, "a batch came before on_assigned"
        outcome = await self._before(batch) if self._before else None
        self.messages += batch
        return outcome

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

    async def on_kafka(self, access, **timing):
        options = {"partitions": 4, "replication": 1, "session_s": 6} | timing
        self.bus = KafkaBus(access, names=[self.topic], **options)
        await self.bus.start()

    def reader(self, before=None, *, skipping=False):
        read = self.bus.follow if skipping else self.bus.consume
        self._readers.append(Reader(read, self.topic, before))
        return self._readers[-1]

    async def publish(self, *values, key=b"village"):
        await self.bus.publish([Message(self.topic, key, value) for value in values])

    async def waiting(self):
        """How many messages are not yet acknowledged."""
        return sum(lag.messages for lag in (await self.bus.lag(self.topic, self.topic)).values())

    async def wait_for_lag(self, messages):
        async def reached():
            with contextlib.suppress(BusUnavailableError):
                return await self.waiting() == messages

        await eventually(reached, f"a lag of {messages}")

    async def aclose(self):
        await asyncio.gather(*(reader.stop() for reader in self._readers))
        if self.bus:
            await self.bus.stop()
