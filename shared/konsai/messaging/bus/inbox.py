"""Between a broker and a handler: what is waiting, what is under way, and what is done."""

import asyncio
import time
from collections import deque
from collections.abc import Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

from konsai.messaging.bus.interface import MAX_BATCH, Handler, Message, OnAssigned, Owns, until_done

# Where a message is on its topic, in the terms in which the bus acknowledges it.
Place = TypeVar("Place")

MAX_UNFINISHED = 4096
_MAX_UNFINISHED_BYTES = 32 << 20
# Reading further ahead of a handler that has fallen behind would only fill memory.
_MAX_WAITING = 4 * MAX_BATCH


class _Batch(NamedTuple, Generic[Place]):
    places: Sequence[Place]
    size: int
    done: asyncio.Future[None] | None


class Inbox(Generic[Place]):
    """Outlives any one connection, so that losing the broker never interrupts a handler."""

    def __init__(self, topic: str) -> None:
        self.topic = topic
        # Whether the handler has been told of its areas, and they still stand.
        self.serving = False
        # Set while there is room for more, while nothing is unfinished, and once anything is done.
        self.room, self.idle, self.progress = asyncio.Event(), asyncio.Event(), asyncio.Event()
        self._work = asyncio.Event()
        self._waiting: deque[tuple[Place, Message]] = deque()
        self._under_way: deque[_Batch[Place]] = deque()
        self._done: list[Place] = []
        self._unfinished = self._unfinished_bytes = 0
        self._unannounced: Owns | None = None
        self._generation = 0
        self._moved_at: float | None = None
        self._count(0, 0)

    @property
    def stalled_s(self) -> float:
        """How long work has waited without any of it being finished."""
        return 0 if self._moved_at is None else time.monotonic() - self._moved_at

    def assign(self, owns: Owns) -> None:
        self.revoke()
        self._unannounced = owns

    def revoke(self) -> None:
        """Forget all that is unacknowledged: whoever gets the partitions reads it again."""
        self.serving, self._unannounced = False, None
        self._generation += 1
        for batch in self._under_way:
            if batch.done:
                batch.done.cancel()
        self._under_way.clear()
        self._waiting.clear()
        self._done.clear()
        self._count(-self._unfinished, -self._unfinished_bytes)
        self._work.set()

    def put(self, deliveries: Sequence[tuple[Place, Message]]) -> None:
        self._waiting.extend(deliveries)
        self._count(len(deliveries), _size(message for _, message in deliveries))
        self._work.set()

    def hold_back(self) -> None:
        """Hand over nothing more before the partitions are given up."""
        waiting, self._waiting = self._waiting, deque()
        self._count(-len(waiting), -_size(message for _, message in waiting))

    def take_done(self) -> list[Place]:
        """What can be acknowledged, in the order in which it came."""
        self.progress.clear()
        done, self._done = self._done, []
        return done

    async def serve(self, handler: Handler, on_assigned: OnAssigned | None) -> None:
        try:
            while True:
                if self._unannounced is not None:
                    await self._announce(self._unannounced, on_assigned)
                elif self._waiting:
                    await self._hand_over(handler)
                else:
                    if not self._unfinished:
                        self._moved_at = None
                    self._work.clear()
                    await self._work.wait()
        finally:
            for batch in self._under_way:
                if batch.done:
                    batch.done.cancel()

    async def _announce(self, owns: Owns, on_assigned: OnAssigned | None) -> None:
        generation, self._unannounced = self._generation, None
        self._moved_at = self._moved_at or time.monotonic()

        async def attempt() -> None:
            if on_assigned and generation == self._generation:
                await on_assigned(owns)

        await until_done(attempt, f"taking over {self.topic}")
        if generation == self._generation:
            self.serving, self._moved_at = True, time.monotonic()

    async def _hand_over(self, handler: Handler) -> None:
        generation = self._generation
        taken = [self._waiting.popleft() for _ in range(min(len(self._waiting), MAX_BATCH))]
        messages = [message for _, message in taken]
        self._count(0, 0)
        self._moved_at = self._moved_at or time.monotonic()

        async def attempt() -> asyncio.Future[None] | None:
            # A batch whose partitions have gone is another worker's to try.
            return await handler(messages) if generation == self._generation else None

        done = await until_done(attempt, f"handling {self.topic}")
        if generation != self._generation:
            if done:
                done.cancel()
            return
        self._under_way.append(_Batch([place for place, _ in taken], _size(messages), done))
        if done:
            done.add_done_callback(self._collect)
        else:
            self._collect()

    def _collect(self, _: object = None) -> None:
        while self._under_way and _succeeded(self._under_way[0].done):
            batch = self._under_way.popleft()
            self._done += batch.places
            self._count(-len(batch.places), -batch.size)
            self._moved_at = time.monotonic() if self._unfinished else None
            self.progress.set()

    def _count(self, messages: int, size: int) -> None:
        self._unfinished += messages
        self._unfinished_bytes += size
        full = self._unfinished >= MAX_UNFINISHED or self._unfinished_bytes >= _MAX_UNFINISHED_BYTES
        (self.room.clear if full or len(self._waiting) >= _MAX_WAITING else self.room.set)()
        (self.idle.clear if self._unfinished else self.idle.set)()


def _succeeded(done: asyncio.Future[None] | None) -> bool:
    return done is None or (done.done() and not done.cancelled() and not done.exception())


def _size(messages: Iterable[Message]) -> int:
    return sum(len(message.value or b"") for message in messages)
