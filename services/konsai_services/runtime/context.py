"""What every service in a process shares."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from konsai.messaging import topics
from konsai.messaging.bus.interface import Bus, Handler, Message, OnAssigned, Owns, SkippingHandler
from konsai.messaging.dead_letters import DeadLetter
from konsai.messaging.store.commit import Commit
from konsai.messaging.store.outbox import Outbox
from konsai.messaging.store.repository import Store
from konsai_services.runtime import metrics
from konsai_services.runtime.settings import Settings

T = TypeVar("T")


@dataclass
class Context:
    """`connected` once the broker and the store can be trusted; `started` once all have work.

    `prepared` follows once whatever the command line asked for, such as an area, is in place.
    """

    settings: Settings
    store: Store
    bus: Bus
    services: tuple[str, ...] = ()
    starting: set[str] = field(init=False)
    connected: asyncio.Event = field(default_factory=asyncio.Event)
    started: asyncio.Event = field(default_factory=asyncio.Event)
    prepared: asyncio.Event = field(default_factory=asyncio.Event)
    stopping: asyncio.Event = field(default_factory=asyncio.Event)
    wall_clock: Callable[[], float] = time.time

    def __post_init__(self) -> None:
        self.starting = set(self.services)

    async def consume(
        self, service: str, topic: str, handler: Handler, on_assigned: OnAssigned
    ) -> None:
        """Run a service's handler on every message of its topic, until cancelled."""
        await self.connected.wait()
        taking_over = partial(self._take_over, service, on_assigned)
        await self.bus.consume(
            topic, topics.GROUP_OF[topic], _counting(topic, handler), taking_over
        )

    async def follow(
        self, service: str, topic: str, handler: SkippingHandler, on_assigned: OnAssigned
    ) -> None:
        """As `consume`, for a service that can make up for a skipped message."""
        await self.connected.wait()
        taking_over = partial(self._take_over, service, on_assigned)
        await self.bus.follow(topic, topics.GROUP_OF[topic], _counting(topic, handler), taking_over)

    async def require_whole_store(self) -> None:
        """Raises as if Redis were down while it lacks what Kafka holds."""
        await self.store.require_whole()

    async def for_each_area(self, owns: Owns, act: Callable[[str], Awaitable[object]]) -> None:
        for area in await self.store.areas():
            if owns(area):
                await act(area)

    async def dead_letter(self, message: Message, reason: str | Exception) -> None:
        """Set a message aside. If this raises, the message comes again, so no outbox is needed."""
        await self.require_whole_store()
        letter = DeadLetter.of(message, reason)
        outbox = Outbox(self.store, self.bus, "dead-letters")
        waiting = [await outbox.commit(Commit(letter.area or "", 0, dead_letters=[letter]))]
        await outbox.clear(waiting)
        await outbox.publish(waiting)
        metrics.DEAD_LETTERS.labels(message.topic).inc()

    async def _take_over(self, service: str, on_assigned: OnAssigned, owns: Owns) -> None:
        await self.require_whole_store()
        await on_assigned(owns)
        self.starting.discard(service)
        if not self.starting:
            self.started.set()


def _counting(
    topic: str, handler: Callable[[Sequence[Message]], Awaitable[T]]
) -> Callable[[Sequence[Message]], Awaitable[T]]:
    handled = metrics.MESSAGES.labels(topic)

    async def counted(batch: Sequence[Message]) -> T:
        outcome = await handler(batch)
        handled.inc(len(batch))
        return outcome

    return counted
