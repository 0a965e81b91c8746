"""How far a consumer group is behind, as the broker sees it, from outside the group."""

import asyncio
import time

from aiokafka import AIOKafkaConsumer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient

from konsai.messaging.bus.interface import Lag
from konsai.messaging.bus.kafka.access import BROKER_FAULTS, KafkaAccess
from konsai.messaging.bus.kafka.closing import close, end_fetches
from konsai.messaging.bus.kafka.topic_setup import Topic

_PATIENCE_S = 2.0
_PEEK_MS = 20


class LagReader:
    def __init__(self, access: KafkaAccess, topic: Topic, group: str) -> None:
        self._access, self._group = access, group
        self._partitions = [TopicPartition(topic.name, n) for n in range(topic.partitions)]
        self._clients: tuple[AIOKafkaAdminClient, AIOKafkaConsumer] | None = None
        self._turn = asyncio.Lock()
        # By partition: the committed offset, and the offset and time of the next message.
        self._oldest: dict[TopicPartition, tuple[int, int, float]] = {}

    async def read(self) -> dict[int, Lag]:
        async with self._turn:
            try:
                async with asyncio.timeout(_PATIENCE_S):
                    return await self._read(*await self._connected())
            except BaseException as error:
                # Even a cancellation may leave the clients half started.
                await self.stop(patience_s=0)
                if isinstance(error, BROKER_FAULTS):
                    raise self._access.unavailable(error) from error
                raise

    async def stop(self, patience_s: float = _PATIENCE_S) -> None:
        clients, self._clients = self._clients, None
        if clients:
            await close(_stop(*clients), patience_s)

    async def _connected(self) -> tuple[AIOKafkaAdminClient, AIOKafkaConsumer]:
        if self._clients is None:
            options = self._access.client_options()
            consumer = AIOKafkaConsumer(
                **options,
                auto_offset_reset="earliest",
                isolation_level="read_committed",
                fetch_max_wait_ms=_PEEK_MS,
                max_partition_fetch_bytes=4096,
                consumer_timeout_ms=60_000,
            )
            self._clients = AIOKafkaAdminClient(**options), consumer
            await self._clients[0].start()
            await consumer.start()
            consumer.assign(self._partitions)
            consumer.pause(*self._partitions)
        return self._clients

    async def _read(self, admin: AIOKafkaAdminClient, consumer: AIOKafkaConsumer) -> dict[int, Lag]:
        ends = await consumer.end_offsets(self._partitions)
        commits = await admin.list_consumer_group_offsets(self._group, partitions=self._partitions)
        at = {p: max(commits[p].offset, 0) if p in commits else 0 for p in self._partitions}
        behind = {p: offset for p, offset in at.items() if offset < ends[p]}
        self._oldest = {p: seen for p, seen in self._oldest.items() if seen[0] == behind.get(p)}
        await self._peek(consumer, {p: behind[p] for p in behind.keys() - self._oldest}, ends)
        now = time.time()
        return {
            partition.partition: Lag(ends[partition] - first, max(now - written_s, 0))
            for partition, (_, first, written_s) in self._oldest.items()
            if first < ends[partition]
        }

    async def _peek(
        self,
        consumer: AIOKafkaConsumer,
        offsets: dict[TopicPartition, int],
        ends: dict[TopicPartition, int],
    ) -> None:
        """Find each partition's next message. There is none if only transactions' marks follow."""
        for partition, offset in offsets.items():
            consumer.seek(partition, offset)
        consumer.resume(*offsets)
        try:
            while offsets:
                fetched = await consumer.getmany(*offsets, timeout_ms=_PEEK_MS)
                for partition, offset in list(offsets.items()):
                    if records := fetched.get(partition):
                        first = records[0]
                        self._oldest[partition] = offset, first.offset, first.timestamp / 1000
                    elif await consumer.position(partition) < ends[partition]:
                        continue
                    consumer.pause(partition)
                    del offsets[partition]
        finally:
            consumer.pause(*offsets)


async def _stop(admin: AIOKafkaAdminClient, consumer: AIOKafkaConsumer) -> None:
    await admin.close()
    await end_fetches(consumer)
    await consumer.stop()
