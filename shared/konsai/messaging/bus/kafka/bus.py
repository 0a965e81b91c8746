"""The bus on Apache Kafka: aiokafka where no message may be skipped, and Faust where one may."""

import asyncio
import contextlib
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Protocol

from konsai.messaging import topics
from konsai.messaging.bus.inbox import Inbox
from konsai.messaging.bus.interface import (
    BusUnavailableError,
    Handler,
    Lag,
    Message,
    OnAssigned,
    SkippingHandler,
)
from konsai.messaging.bus.kafka.access import GroupTiming, KafkaAccess
from konsai.messaging.bus.kafka.compaction import keep_nudging
from konsai.messaging.bus.kafka.lag import LagReader
from konsai.messaging.bus.kafka.member import Offset, stay_in_group
from konsai.messaging.bus.kafka.publisher import KafkaPublisher
from konsai.messaging.bus.kafka.topic_setup import Topic, ensure_topics, partition_of
from konsai.messaging.bus.troubles import Trouble

DEFAULT_POLL_S = 300.0


class _Reader(Protocol):
    serving: bool


class KafkaBus:
    """`partitions` and `replication` are for missing topics. GroupTiming explains the times."""

    keeps_state = True

    def __init__(
        self,
        access: KafkaAccess,
        *,
        partitions: int,
        replication: int,
        session_s: float,
        poll_s: float = DEFAULT_POLL_S,
        names: Sequence[str] = topics.ALL,
    ) -> None:
        self._access, self._names = access, names
        self._timing = GroupTiming(session_s, poll_s)
        self._new_topics = partitions, replication
        self._topics: dict[str, Topic] = {}
        self._partitions: dict[str, int] = {}
        self._publisher = KafkaPublisher(access, self._partitions)
        self._started = asyncio.Event()
        self._readers: list[_Reader] = []
        self._lags: dict[tuple[str, str], LagReader] = {}
        self._trouble = Trouble("reaching the topics")

    async def start(self) -> None:
        self._topics = await ensure_topics(self._access, self._names, *self._new_topics)
        self._partitions.update({name: topic.partitions for name, topic in self._topics.items()})
        self._started.set()

    async def stop(self) -> None:
        self._started.clear()
        with self._trouble:
            await asyncio.gather(self._publisher.stop(), *(r.stop() for r in self._lags.values()))

    async def ready(self) -> bool:
        if not self._started.is_set():
            return False
        try:
            counts = await self._publisher.partition_counts()
        except BusUnavailableError as error:
            self._trouble.failed(error)
            return False
        if changed := [name for name, had in self._partitions.items() if counts.get(name) != had]:
            reason = f"{', '.join(changed)}: deleted or given partitions; restart every service"
            self._trouble.failed(BusUnavailableError(reason), needs_restart=True)
            return False
        self._trouble.over()
        return all(reader.serving for reader in self._readers)

    async def publish(self, messages: Sequence[Message]) -> None:
        self._require_started()
        await self._publisher.publish(messages)

    async def consume(
        self, topic: str, group: str, handler: Handler, on_assigned: OnAssigned | None = None
    ) -> None:
        await self._started.wait()
        inbox: Inbox[Offset] = Inbox(topic)
        membership = (self._access, self._timing, self._topics[topic], group)
        with self._reading(inbox):
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(stay_in_group(*membership, inbox))
                await inbox.serve(handler, on_assigned)

    async def follow(
        self, topic: str, group: str, handler: SkippingHandler, on_assigned: OnAssigned
    ) -> None:
        # Faust is slow to import and large in memory, and only one service needs it.
        from konsai.messaging.bus.kafka.agent import FaustAgent

        await self._started.wait()
        lag = partial(self.lag, topic, group)
        agent = FaustAgent(self._access, self._timing, self._topics[topic], group, lag)
        with self._reading(agent):
            await agent.run(handler, on_assigned)

    async def keep_compacting(self) -> None:
        await self._started.wait()
        compacted = {name: each for name, each in self._topics.items() if name in topics.COMPACTED}
        await keep_nudging(self.publish, compacted)

    async def lag(self, topic: str, group: str) -> dict[int, Lag]:
        self._require_started()
        if (topic, group) not in self._lags:
            self._lags[topic, group] = LagReader(self._access, self._topics[topic], group)
        return await self._lags[topic, group].read()

    def partition_of(self, topic: str, area: str) -> int:
        self._require_started()
        return partition_of(area.encode(), self._partitions[topic])

    def stalls(self) -> dict[str, float]:
        return {each.topic: each.stalled_s for each in self._readers if isinstance(each, Inbox)}

    def _require_started(self) -> None:
        if not self._started.is_set():
            raise BusUnavailableError(f"{self._access} has not been reached yet")

    @contextlib.contextmanager
    def _reading(self, reader: _Reader) -> Iterator[None]:
        self._readers.append(reader)
        try:
            yield
        finally:
            self._readers.remove(reader)
