"""A member of a consumer group, on aiokafka, that commits only what its handler has finished."""

import asyncio
import contextlib
import logging
import time
from collections.abc import AsyncIterator, Callable, Collection, Mapping, Sequence

from aiokafka import AIOKafkaConsumer, ConsumerRebalanceListener, ConsumerRecord, TopicPartition
from aiokafka.errors import CommitFailedError, IllegalStateError

from konsai.messaging.bus.inbox import Inbox
from konsai.messaging.bus.interface import Message
from konsai.messaging.bus.kafka.access import BROKER_FAULTS, GroupTiming, KafkaAccess
from konsai.messaging.bus.kafka.closing import close, end_fetches
from konsai.messaging.bus.kafka.topic_setup import Topic, owning
from konsai.messaging.bus.troubles import Trouble

log = logging.getLogger(__name__)

# A partition, and the offset that follows the message.
Offset = tuple[TopicPartition, int]

_COMMIT_AFTER_S = 0.2
_POLL_MS = 1000
_WATCH_EVERY_S = 0.5
_REJOIN_AFTER_S = 0.5
_HANDOVER_S = 1.0
_FETCH_BYTES = 256 * 1024


class _StalledError(Exception):
    """The handler has finished nothing for the poll interval."""


async def stay_in_group(
    access: KafkaAccess, timing: GroupTiming, topic: Topic, group: str, inbox: Inbox[Offset]
) -> None:
    """Fill the inbox until cancelled. After any fault, join again with a new consumer."""
    with Trouble(f"reading {topic.name} as {group}") as trouble:
        while True:
            try:
                async with group_consumer(access, timing, group) as consumer:
                    await _Member(consumer, timing, topic, inbox, trouble.over).run()
            except* _StalledError as stalled:
                log.error("%s left its group", group, extra={"error": stalled})
                await _wait_for_the_handler(inbox)
            except* Exception as faults:
                trouble.failed(await access.explain(faults.exceptions[0]))
            await asyncio.sleep(_REJOIN_AFTER_S)


async def _wait_for_the_handler(inbox: Inbox[Offset]) -> None:
    """A service that can be told that it owns nothing is fit to own something again."""
    inbox.assign(lambda _: False)
    while not inbox.serving:  # noqa: ASYNC110
        await asyncio.sleep(_WATCH_EVERY_S)
    inbox.revoke()


class _Member(ConsumerRebalanceListener):  # type: ignore[misc]
    """Keeps polling whatever the handler does, so that only `_watch` makes it leave the group."""

    def __init__(
        self,
        consumer: AIOKafkaConsumer,
        timing: GroupTiming,
        topic: Topic,
        inbox: Inbox[Offset],
        on_joined: Callable[[], None],
    ) -> None:
        self._consumer, self._timing, self._topic = consumer, timing, topic
        self._inbox, self._on_joined = inbox, on_joined
        # Once it has ended, the inbox is another member's, though a callback may still be running.
        self._assigned = self._ended = False
        # When the partitions last changed, or fetching was last held up on purpose.
        self._settled_at = time.monotonic()

    async def run(self) -> None:
        """Ends only by raising."""
        self._consumer.subscribe([self._topic.name], listener=self)
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._keep_fetching())
                tasks.create_task(self._keep_committing())
                tasks.create_task(self._watch())
        finally:
            await self._give_up_partitions()
            self._ended = True

    async def on_partitions_revoked(self, revoked: Collection[TopicPartition]) -> None:
        """What is finished and committed now need not be handled again by the next owner."""
        if not self._ended:
            self._assigned, self._settled_at = False, time.monotonic()
            self._inbox.hold_back()
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._inbox.idle.wait(), _HANDOVER_S)
            await self._give_up_partitions()

    async def on_partitions_assigned(self, assigned: Collection[TopicPartition]) -> None:
        if not self._ended:
            self._assigned, self._settled_at = True, time.monotonic()
            numbers = frozenset(each.partition for each in assigned)
            self._inbox.assign(owning(numbers, self._topic.partitions))
            self._on_joined()

    async def _keep_fetching(self) -> None:
        consumer, room = self._consumer, self._inbox.room
        while True:
            if room.is_set():
                consumer.resume(*consumer.paused())
                self._put(await consumer.getmany(timeout_ms=_POLL_MS))
                continue
            consumer.pause(*consumer.assignment())
            self._put(await consumer.getmany())
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(room.wait(), _WATCH_EVERY_S)
            if self._assigned:
                self._settled_at = time.monotonic()

    def _put(self, fetched: Mapping[TopicPartition, Sequence[ConsumerRecord]]) -> None:
        for place, records in fetched.items():
            self._inbox.put(
                [((place, r.offset + 1), Message(r.topic, r.key or b"", r.value)) for r in records]
            )

    async def _keep_committing(self) -> None:
        while await self._inbox.progress.wait():
            await asyncio.sleep(_COMMIT_AFTER_S)
            async with asyncio.timeout(self._timing.request_s):
                await self._commit()

    async def _commit(self) -> None:
        if not self._ended and (offsets := dict(self._inbox.take_done())):
            # Both mean that the group has moved on, and the next owner reads these again.
            with contextlib.suppress(CommitFailedError, IllegalStateError):
                await self._consumer.commit(offsets)

    async def _give_up_partitions(self) -> None:
        try:
            with contextlib.suppress(*BROKER_FAULTS):
                await asyncio.wait_for(self._commit(), _HANDOVER_S)
        finally:
            if not self._ended:
                self._inbox.revoke()

    async def _watch(self) -> None:
        """aiokafka retries most faults in silence and for ever, so each wait gets an end here."""
        consumer, patience_s = self._consumer, self._timing.request_s
        while True:
            await asyncio.sleep(_WATCH_EVERY_S)
            partitions = consumer.assignment() if self._assigned else ()
            if partitions and self._inbox.stalled_s > self._timing.poll_s:
                raise _StalledError(
                    f"nothing was finished in {self._timing.poll_s:g} s, "
                    "so the partitions are left to other workers until this one can go on"
                )
            if time.monotonic() - self._settled_at <= patience_s:
                continue
            if not self._assigned:
                raise TimeoutError(f"the group was not joined in {patience_s:g} s")
            heard_ms = min((consumer.last_poll_timestamp(p) or 0 for p in partitions), default=None)
            if heard_ms is not None and time.time() - heard_ms / 1000 > patience_s:
                raise TimeoutError(f"no fetch was answered in {patience_s:g} s")


@contextlib.asynccontextmanager
async def group_consumer(
    access: KafkaAccess, timing: GroupTiming, group: str
) -> AsyncIterator[AIOKafkaConsumer]:
    """It joins the group when it subscribes. If it is refused, its `getmany` raises."""
    consumer = AIOKafkaConsumer(
        **access.client_options(),
        group_id=group,
        enable_auto_commit=False,
        auto_offset_reset="earliest",
        # A booking that its app rolled back is no booking.
        isolation_level="read_committed",
        max_partition_fetch_bytes=_FETCH_BYTES,
        session_timeout_ms=round(timing.session_s * 1000),
        heartbeat_interval_ms=round(timing.heartbeat_s * 1000),
        rebalance_timeout_ms=round(timing.rebalance_s * 1000),
        request_timeout_ms=round(timing.request_s * 1000),
        max_poll_interval_ms=round(max(timing.poll_s, 4 * _WATCH_EVERY_S) * 1000),
    )
    try:
        await consumer.start()
        try:
            yield consumer
        finally:
            await end_fetches(consumer)
    finally:
        await close(consumer.stop())
