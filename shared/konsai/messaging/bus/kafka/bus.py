"""The bus on Apache Kafka: Faust agents read, and an aiokafka producer writes."""

import asyncio
from collections.abc import Sequence

from konsai.messaging import topics
from konsai.messaging.bus.interface import BusUnavailableError, Handler, Message, OnAssigned
from konsai.messaging.bus.kafka.access import BROKER_FAULTS, KafkaAccess
from konsai.messaging.bus.kafka.agent import run_agent
from konsai.messaging.bus.kafka.inbox import Inbox
from konsai.messaging.bus.kafka.publisher import KafkaPublisher
from konsai.messaging.bus.kafka.topic_setup import ensure_topics

_START_PATIENCE_S = 20


class KafkaBus:
    """`session_s` is how long a silent worker keeps its partitions."""

    keeps_state = True

    def __init__(
        self,
        access: KafkaAccess,
        *,
        partitions: int,
        replication: int,
        session_s: float,
        names: Sequence[str] = topics.ALL,
    ) -> None:
        self._access, self._names, self._session_s = access, names, session_s
        self._new_topics = partitions, replication
        self._partitions: dict[str, int] = {}
        self._publisher = KafkaPublisher(access, self._partitions)
        self._started = asyncio.Event()
        self._inboxes: list[Inbox] = []

    async def start(self) -> None:
        try:
            async with asyncio.timeout(_START_PATIENCE_S):
                counts = await ensure_topics(self._access, self._names, *self._new_topics)
        except BROKER_FAULTS as error:
            raise await self._access.explain(error) from error
        self._partitions.update(counts)
        self._started.set()

    async def stop(self) -> None:
        self._started.clear()
        await self._publisher.stop()

    async def ready(self) -> bool:
        """Whether the broker answers, and every consumer here has joined its group."""
        joined = self._started.is_set() and all(inbox.serving for inbox in self._inboxes)
        return joined and await self._publisher.broker_answers()

    async def publish(self, messages: Sequence[Message]) -> None:
        if not self._started.is_set():
            raise BusUnavailableError(f"{self._access} has not been reached yet")
        await self._publisher.publish(messages)

    async def consume(
        self, topic: str, group: str, handler: Handler, on_assigned: OnAssigned | None = None
    ) -> None:
        await self._started.wait()
        inbox = Inbox(topic, self._partitions[topic])
        self._inboxes.append(inbox)
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(run_agent(self._access, group, inbox, self._session_s))
                tasks.create_task(inbox.serve(handler, on_assigned))
        finally:
            self._inboxes.remove(inbox)
