"""What every service in a process shares."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field

from konsai.messaging.bus.interface import Bus, Handler, Message, OnAssigned, Owns
from konsai.messaging.dead_letters import DeadLetter
from konsai.messaging.store.commit import Commit
from konsai.messaging.store.errors import StoreError
from konsai.messaging.store.outbox import Outbox
from konsai.messaging.store.repository import Store
from konsai_services.runtime import metrics
from konsai_services.runtime.settings import Settings


@dataclass
class Context:
    """`connected` once the broker and the store can be trusted; `started` once all have work.

    `prepared` follows once whatever the command line asked for, such as an area, is in place.
    """

    settings: Settings
    store: Store
    bus: Bus
    starting: set[str] = field(default_factory=set)
    connected: asyncio.Event = field(default_factory=asyncio.Event)
    started: asyncio.Event = field(default_factory=asyncio.Event)
    prepared: asyncio.Event = field(default_factory=asyncio.Event)
    stopping: asyncio.Event = field(default_factory=asyncio.Event)
    wall_clock: Callable[[], float] = time.time

    async def consume(
        self, service: str, topic: str, handler: Handler, on_assigned: OnAssigned
    ) -> None:
        """Run a service's handler on its topic, until cancelled."""

        async def assigned(owns: Owns) -> None:
            await self.require_whole_store()
            await on_assigned(owns)
            self.starting.discard(service)
            if not self.starting:
                self.started.set()

        async def counted(batch: Sequence[Message]) -> None:
            await handler(batch)
            metrics.MESSAGES.labels(topic).inc(len(batch))

        await self.connected.wait()
        await self.bus.consume(topic, f"konsai.{service}", counted, assigned)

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

    async def unready_parts(self) -> list[str]:
        try:
            await self.require_whole_store()
            store = await self.store.ping()
        except StoreError:
            store = False
        checks = {"store": store, "bus": await self.bus.ready(), "start": self.prepared.is_set()}
        return [part for part, ready in checks.items() if not ready] + sorted(self.starting)
