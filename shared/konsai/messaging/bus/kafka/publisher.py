"""Publishing with an idempotent aiokafka producer; Faust's own is not, and does not wait."""

import asyncio
import contextlib
from collections.abc import Mapping, Sequence

from aiokafka import AIOKafkaProducer

from konsai.messaging.bus.interface import BusUnavailableError, Message
from konsai.messaging.bus.kafka.access import BROKER_FAULTS, MAX_MESSAGE_BYTES, KafkaAccess
from konsai.messaging.bus.kafka.topic_setup import partition_of

_PATIENCE_S = 3.0
_SLOWEST_BYTES_PER_S = 1024 * 1024
_BATCH_BYTES = 256 * 1024


class KafkaPublisher:
    def __init__(self, access: KafkaAccess, partitions: Mapping[str, int]) -> None:
        self._access = access
        self._partitions = partitions
        self._producer: AIOKafkaProducer | None = None
        self._connecting = asyncio.Lock()

    async def publish(self, messages: Sequence[Message]) -> None:
        size = sum(len(message.value or b"") for message in messages)
        producer = None
        try:
            async with asyncio.timeout(_PATIENCE_S + size / _SLOWEST_BYTES_PER_S):
                producer = await self._connected()
                await self._send(producer, messages)
        except TimeoutError:
            # The producer is kept: it goes on trying, so a repeat cannot overtake the original.
            raise BusUnavailableError(f"{self._access} did not answer in time") from None
        except BROKER_FAULTS as error:
            # After a refused batch its sequence numbers have a hole that no retry fills.
            if producer is self._producer:
                await self.stop()
            raise BusUnavailableError(f"{self._access}: {error}") from error

    async def broker_answers(self) -> bool:
        try:
            async with asyncio.timeout(_PATIENCE_S):
                producer = await self._connected()
                return bool(await producer.client.force_metadata_update())
        except BROKER_FAULTS:
            return False

    async def stop(self) -> None:
        producer, self._producer = self._producer, None
        if producer:
            await _close(producer)

    async def _send(self, producer: AIOKafkaProducer, messages: Sequence[Message]) -> None:
        confirmations: list[asyncio.Future[object]] = []
        try:
            for topic, key, value, partition_key in messages:
                partition = partition_of(partition_key or key, self._partitions[topic])
                confirmations.append(await producer.send(topic, value, key, partition))
            for confirmation in confirmations:
                await confirmation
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
                    max_request_size=MAX_MESSAGE_BYTES,
                    max_batch_size=_BATCH_BYTES,
                )
                try:
                    await producer.start()
                except BaseException:
                    await _close(producer)
                    raise
                self._producer = producer
            return self._producer


async def _close(producer: AIOKafkaProducer) -> None:
    """Stopping waits to deliver what is buffered, which is for ever while the broker is down."""
    with contextlib.suppress(*BROKER_FAULTS):
        await asyncio.wait_for(producer.stop(), 1)
    sender = producer._sender.sender_task
    if sender and not sender.done():
        sender.cancel()
    await producer.client.close()
