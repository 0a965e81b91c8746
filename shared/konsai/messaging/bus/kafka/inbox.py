"""Between a Faust agent and a handler: what is waiting, and how far the handler has got."""

import asyncio
from collections import deque
from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from konsai.messaging.bus.interface import MAX_BATCH, Handler, Message, OnAssigned, until_done
from konsai.messaging.bus.kafka.topic_setup import partition_of


class Delivery(NamedTuple):
    """`generation` is the consumer group's, and changes with every rebalance."""

    generation: int
    partition: int
    offset: int
    message: Message


class Inbox:
    """Outlives any one connection, so that losing the broker never interrupts a handler."""

    def __init__(self, topic: str, partitions: int) -> None:
        self.topic = topic
        # Whether the handler has been told of its partitions, and they still stand.
        self.serving = False
        self._partitions = partitions
        self._waiting: deque[Delivery] = deque()
        self._generation: int | None = None
        self._unannounced: frozenset[int] | None = None
        self._handled: dict[int, int] = {}
        self._work, self._room = asyncio.Event(), asyncio.Event()

    def assign(self, partitions: Collection[int], generation: int) -> None:
        self.revoke()
        self._generation, self._unannounced = generation, frozenset(partitions)
        self._work.set()

    def revoke(self) -> None:
        """Forget all that is unacknowledged: whoever gets the partitions reads it again."""
        self.serving = False
        self._generation = self._unannounced = None
        self._waiting.clear()
        self._handled.clear()
        self._room.set()

    async def put(self, delivery: Delivery) -> None:
        while len(self._waiting) >= 2 * MAX_BATCH:
            self._room.clear()
            await self._room.wait()
        if delivery.generation == self._generation:
            self._waiting.append(delivery)
            self._work.set()

    def take_handled(self) -> dict[int, int]:
        """For each partition that has moved on, the offset before which all is handled."""
        handled, self._handled = self._handled, {}
        return handled

    async def serve(self, handler: Handler, on_assigned: OnAssigned | None) -> None:
        while True:
            generation = self._generation
            if self._unannounced is not None:
                owns, self._unannounced = partial(self._owns, self._unannounced), None
                if on_assigned:
                    await until_done(partial(on_assigned, owns), f"taking over {self.topic}")
                self.serving = generation == self._generation
            elif self._waiting:
                batch = [self._waiting.popleft() for _ in range(min(len(self._waiting), MAX_BATCH))]
                self._room.set()
                messages = [delivery.message for delivery in batch]
                await until_done(partial(handler, messages), f"handling {self.topic}")
                if generation == self._generation:
                    self._handled |= {each.partition: each.offset + 1 for each in batch}
            else:
                self._work.clear()
                await self._work.wait()

    def _owns(self, partitions: frozenset[int], area: str) -> bool:
        return partition_of(area.encode(), self._partitions) in partitions
