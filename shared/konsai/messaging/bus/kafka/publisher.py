"""Publishing with an idempotent aiokafka producer, which keeps the order through retries."""

import asyncio
from collections.abc import Mapping, Sequence

from aiokafka import AIOKafkaProducer
from aiokafka.errors import BrokerResponseError

from konsai.messaging.bus.interface import (
    BusUnavailableError,
    Message,
    MessageRefusedError,
    check_size,
)
from konsai.messaging.bus.kafka.access import BROKER_FAULTS, KafkaAccess
from konsai.messaging.bus.kafka.closing import close
from konsai.messaging.bus.kafka.topic_setup import MAX_RECORD_BYTES, partition_of

_PATIENCE_S = 3.0
_SLOWEST_BYTES_PER_S = 1024 * 1024
_BATCH_BYTES = 256 * 1024
# Kafka's codes for a message that is too large for the topic, or for a segment of it.
_NEVER_ACCEPTED = (10, 18)


class KafkaPublisher:
    def __init__(self, access: KafkaAccess, partitions: Mapping[str, int]) -> None:
        self._access = access
        self._partitions = partitions
        self._producer: AIOKafkaProducer | None = None
        self._connecting = asyncio.Lock()

    async def publish(self, messages: Sequence[Message]) -> None:
        check_size(messages)
        size = sum(len(message.value or b"") for message in messages)
        producer = None
        try:
            async with asyncio.timeout(_PATIENCE_S + size / _SLOWEST_BYTES_PER_S):
                producer = await self._connected()
                await self._send(producer, messages)
        except TimeoutError:
            # The producer is kept: it goes on trying, so a repeat cannot overtake the original.
            raise BusUnavailableError(f"{self._access} did not answer in time") from None
        except (*BROKER_FAULTS, MessageRefusedError) as error:
            # After a refused batch its sequence numbers have a hole that no retry fills.
            if producer is self._producer:
                await self.stop()
            if isinstance(error, MessageRefusedError):
                raise
            raise self._access.unavailable(error) from error

    async def partition_counts(self) -> dict[str, int]:
        """For every topic that the broker has now. Raises BusUnavailableError."""
        try:
            async with asyncio.timeout(_PATIENCE_S):
                producer = await self._connected()
                cluster = await producer.client.fetch_all_metadata()
        except BROKER_FAULTS as error:
            raise self._access.unavailable(error) from error
        return {topic: len(cluster.partitions_for_topic(topic)) for topic in cluster.topics()}

    async def stop(self) -> None:
        producer, self._producer = self._producer, None
        if producer:
            await close(producer.stop())

    async def _send(self, producer: AIOKafkaProducer, messages: Sequence[Message]) -> None:
        confirmations: list[asyncio.Future[object]] = []
        try:
            for topic, key, value, partition_key in messages:
                partition = partition_of(partition_key or key, self._partitions[topic])
                confirmations.append(await producer.send(topic, value, key, partition))
            for message, confirmation in zip(messages, confirmations, strict=True):
                try:
                    await confirmation
                except BrokerResponseError as error:
                    if error.errno in _NEVER_ACCEPTED:
                        raise MessageRefusedError(message, error.description) from error
                    raise
        finally:
            for confirmation in confirmations:
                if not confirmation.cancel() and not confirmation.cancelled():
                    confirmation.exception()

    async def _connected(self) -> AIOKafkaProducer:
        async with self._connecting:
            if self._producer is None:
                producer = AIOKafkaProducer(
                    **self._access.client_options(),
                    enable_idempotence=True,
                    max_request_size=MAX_RECORD_BYTES,
                    max_batch_size=_BATCH_BYTES,
                )
                try:
                    await producer.start()
                except BaseException:
                    await close(producer.stop())
                    raise
                self._producer = producer
            return self._producer
