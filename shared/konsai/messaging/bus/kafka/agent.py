"""A Faust agent that feeds an inbox, and acknowledges only what its handler has finished.

Faust's own acknowledgements are off. It would commit an event whose agent failed, one that did not
decode, and one that it skipped during a rebalance.
"""

import asyncio
import contextlib
import logging
from typing import Any

import faust
from faust.app.base import BootStrategy
from faust.auth import SASLCredentials, SSLCredentials
from faust.transport.drivers.aiokafka import AIOKafkaConsumerThread, Consumer, Transport
from faust.types import TP

from konsai.messaging.bus.interface import Message
from konsai.messaging.bus.kafka.access import BROKER_FAULTS, KafkaAccess
from konsai.messaging.bus.kafka.inbox import Delivery, Inbox

log = logging.getLogger(__name__)
# Faust would log each step of a subclass under this module's name.
_FAUST_LOG = logging.getLogger("faust.konsai")

_ACKNOWLEDGE_EVERY_S = 0.5
_STOP_PATIENCE_S = 4.0
_REJOIN_AFTER_S = 1.0


async def run_agent(access: KafkaAccess, group: str, inbox: Inbox, session_s: float) -> None:
    """Stay in the consumer group until cancelled. A Faust app that crashes is replaced."""
    while True:
        app = _app(access, group, inbox, session_s)
        running = asyncio.create_task(_run(app))
        try:
            while not (app.crashed or running.done()):
                await asyncio.wait([running], timeout=0.2)
            reason = app.crash_reason or (running.exception() if running.done() else None)
            log.warning("%s lost Kafka; joining again", group, extra={"error": repr(reason)})
        finally:
            running.cancel()
            await _stop(app)
            inbox.revoke()
        await asyncio.sleep(_REJOIN_AFTER_S)


async def _run(app: "_App") -> None:
    await app.start()
    while not app.should_stop:
        await asyncio.sleep(_ACKNOWLEDGE_EVERY_S)
        await app.reader.acknowledge()


async def _stop(app: "_App") -> None:
    """Leave the group in good order if the broker is there, and without a word if it is not."""
    with contextlib.suppress(Exception):
        await asyncio.wait_for(app.reader.acknowledge(), _STOP_PATIENCE_S / 2)
    stopping = asyncio.ensure_future(app.stop())
    await asyncio.wait([stopping], timeout=_STOP_PATIENCE_S)
    app.reader.abandon()
    stopping.cancel()


class _ConsumerThread(AIOKafkaConsumerThread):
    logger = _FAUST_LOG

    def _create_worker_consumer(self, transport: Any) -> Any:
        consumer = super()._create_worker_consumer(transport)
        # Faust has no setting for this, and a booking that its app rolled back is no booking.
        consumer._isolation_level = "read_committed"
        return consumer

    async def seek_to_committed(self) -> Any:
        return await self.call_thread(self._rewind)

    async def _rewind(self) -> Any:
        """Faust drops what it fetched during a rebalance, and seeks back only to a commit."""
        consumer = self._ensure_consumer()
        if not consumer.assignment():
            return {}
        committed = await consumer.seek_to_committed()
        if unread := [partition for partition, offset in committed.items() if not offset]:
            await consumer.seek_to_beginning(*unread)
        return committed

    async def on_thread_stop(self) -> None:
        # With the broker down, aiokafka's stop waits, or lets its own cancellation escape.
        with contextlib.suppress(asyncio.CancelledError, *BROKER_FAULTS):
            await asyncio.wait_for(super().on_thread_stop(), _STOP_PATIENCE_S / 2)
        if self._consumer:
            await self._consumer._client.close()

    def abandon(self) -> None:
        """End a thread that is still waiting for the broker, or it would keep the process alive."""

        def cancel_all() -> None:
            for task in asyncio.all_tasks():
                task.cancel()

        if self.thread_loop.is_running():
            self.thread_loop.call_soon_threadsafe(cancel_all)


class _Consumer(Consumer):
    logger = _FAUST_LOG
    _thread: _ConsumerThread

    def _new_consumer_thread(self) -> _ConsumerThread:
        return _ConsumerThread(self, loop=self.loop, beacon=self.beacon)

    @property
    def _inbox(self) -> Inbox:
        assert isinstance(self.app, _App)
        return self.app.inbox

    async def on_partitions_revoked(self, revoked: set[TP]) -> None:
        self._inbox.revoke()
        await super().on_partitions_revoked(revoked)

    async def on_partitions_assigned(self, assigned: set[TP], generation_id: int = 0) -> None:
        if not self.app.should_stop:
            self._inbox.assign([each.partition for each in assigned], generation_id)
        await super().on_partitions_assigned(assigned, generation_id)

    async def acknowledge(self) -> None:
        if handled := self._inbox.take_handled():
            await self._commit({TP(self._inbox.topic, p): offset for p, offset in handled.items()})

    def abandon(self) -> None:
        self._thread.abandon()

    def verify_event_path(self, now: float, tp: TP) -> None:
        """Faust would log a quiet topic as a fault."""


class _WithoutProducer(BootStrategy):
    enable_kafka_producer = False


class _App(faust.App):
    BootStrategy = _WithoutProducer
    logger = _FAUST_LOG
    inbox: Inbox

    @property
    def reader(self) -> _Consumer:
        assert isinstance(self.consumer, _Consumer)
        return self.consumer

    async def on_first_start(self) -> None:
        """There are no tables, so no data folder is made."""

    def _new_transport(self) -> "_Transport":
        return _Transport(self.conf.broker_consumer, self, loop=self.loop)


class _Transport(Transport):
    Consumer = _Consumer


def _app(access: KafkaAccess, group: str, inbox: Inbox, session_s: float) -> _App:
    app = _App(
        group,
        loop=asyncio.get_running_loop(),
        broker=[f"kafka://{server}" for server in access.servers],
        broker_credentials=_credentials(access),
        broker_session_timeout=session_s,
        broker_heartbeat_interval=min(1.0, session_s / 4),
        broker_rebalance_timeout=2 * session_s,
        broker_request_timeout=4 * session_s,
        consumer_auto_offset_reset="earliest",
        stream_buffer_maxsize=1024,
        stream_wait_empty=False,
        table_standby_replicas=0,
        topic_allow_declare=False,
        topic_disable_leader=True,
        web_enabled=False,
    )
    app.inbox = inbox
    raw: dict[str, Any] = {"key_serializer": "raw", "value_serializer": "raw", "allow_empty": True}

    @app.agent(app.topic(inbox.topic, acks=False, **raw), name=group, concurrency=1)
    async def deliver(stream: Any) -> None:
        async for event in stream.noack().events():
            record = event.message
            message = Message(record.topic, record.key or b"", record.value)
            await inbox.put(
                Delivery(record.generation_id, record.partition, record.offset, message)
            )

    return app


def _credentials(access: KafkaAccess) -> SASLCredentials | SSLCredentials | None:
    if login := access.login:
        return SASLCredentials(
            username=login.username,
            password=login.password,
            mechanism=login.mechanism,
            ssl_context=access.tls,
        )
    return SSLCredentials(access.tls) if access.tls else None
