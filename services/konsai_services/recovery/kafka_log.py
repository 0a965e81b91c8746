"""Kafka's topics by offset, and the services' places in them, from outside their groups."""

import asyncio
import contextlib
import time
from collections.abc import AsyncGenerator, AsyncIterator, Mapping
from typing import Any, NamedTuple

from aiokafka import AIOKafkaConsumer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient

from konsai.messaging import topics
from konsai.messaging.bus.interface import Message
from konsai.messaging.bus.kafka.access import BROKER_FAULTS, KafkaAccess
from konsai.messaging.bus.kafka.closing import close

_PATIENCE_S = 30
_FETCH_WAIT_MS = 50
# Offsets by partition.
Spans = dict[int, range]


class Record(NamedTuple):
    message: Message
    partition: int
    offset: int
    written_ms: int


class KafkaLog:
    def __init__(self, access: KafkaAccess, admin: AIOKafkaAdminClient) -> None:
        self._access, self._admin = access, admin

    async def spans(self, topic: str) -> Spans:
        """What each partition holds now. A topic that does not exist has no partitions."""
        async with asyncio.timeout(_PATIENCE_S):
            described = [t for t in await self._admin.describe_topics() if t["topic"] == topic]
            places = [
                TopicPartition(topic, p["partition"]) for t in described for p in t["partitions"]
            ]
            if not places:
                return {}
            async with self._consumer() as consumer:
                starts = await consumer.beginning_offsets(places)
                ends = await consumer.end_offsets(places)
        return {place.partition: range(starts[place], ends[place]) for place in places}

    async def read(self, topic: str, spans: Mapping[int, range]) -> AsyncGenerator[Record, None]:
        """In order within each partition."""
        left = {TopicPartition(topic, number): span for number, span in spans.items() if span}
        if not left:
            return
        async with self._consumer() as consumer:
            consumer.assign(list(left))
            for place, span in left.items():
                consumer.seek(place, span.start)
            heard = time.monotonic()
            while left:
                if time.monotonic() - heard > _PATIENCE_S:
                    raise TimeoutError(f"{topic} could not be read to its end")
                fetched = await consumer.getmany(*left, timeout_ms=_FETCH_WAIT_MS)
                for place, span in list(left.items()):
                    for each in fetched.get(place, ()):
                        if each.offset in span:
                            message = Message(topic, each.key or b"", each.value)
                            yield Record(message, place.partition, each.offset, each.timestamp)
                        heard = time.monotonic()
                    if await asyncio.wait_for(consumer.position(place), _PATIENCE_S) >= span.stop:
                        consumer.pause(place)
                        del left[place]

    async def acknowledged(self, topic: str) -> dict[int, int]:
        """By partition, where the topic's service would carry on."""
        async with asyncio.timeout(_PATIENCE_S):
            commits = await self._admin.list_consumer_group_offsets(topics.GROUP_OF[topic])
        return {p.partition: commit.offset for p, commit in commits.items() if p.topic == topic}

    async def acknowledge_all(self, topic: str) -> None:
        """Have the topic's service, which must be stopped, pass over all that is on it."""
        ends = {
            TopicPartition(topic, n): span.stop for n, span in (await self.spans(topic)).items()
        }
        group = topics.GROUP_OF[topic]
        async with asyncio.timeout(_PATIENCE_S), self._consumer(group_id=group) as consumer:
            consumer.assign(list(ends))
            await consumer.commit(ends)

    async def groups_with_members(self) -> list[str]:
        names = []
        async with asyncio.timeout(_PATIENCE_S):
            # One at a time: the client reads no more than that of an answer.
            for group in topics.GROUP_OF.values():
                answers = await self._admin.describe_consumer_groups([group])
                described = [each for answer in answers for each in answer.to_object()["groups"]]
                names += [group for each in described if each["members"]]
        return names

    @contextlib.asynccontextmanager
    async def _consumer(self, **options: Any) -> AsyncIterator[AIOKafkaConsumer]:
        consumer = AIOKafkaConsumer(
            **self._access.client_options(),
            **options,
            enable_auto_commit=False,
            auto_offset_reset="earliest",
            isolation_level="read_committed",
            fetch_max_wait_ms=_FETCH_WAIT_MS,
        )
        try:
            await asyncio.wait_for(consumer.start(), _PATIENCE_S)
            yield consumer
        finally:
            await close(consumer.stop())


@contextlib.asynccontextmanager
async def open_log(access: KafkaAccess) -> AsyncIterator[KafkaLog]:
    """The broker's faults leave the block as BusUnavailableError."""
    admin = AIOKafkaAdminClient(**access.client_options())
    try:
        try:
            await asyncio.wait_for(admin.start(), _PATIENCE_S)
        except BROKER_FAULTS as error:
            raise await access.explain(error) from error
        try:
            yield KafkaLog(access, admin)
        except BROKER_FAULTS as error:
            if isinstance(error, OSError) and not isinstance(error, TimeoutError | ConnectionError):
                # A file's, not the broker's.
                raise
            raise await access.explain(error) from error
    finally:
        await close(admin.close())
