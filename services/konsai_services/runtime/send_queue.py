"""Sending in the background: in order, and under load many at a time."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import Generic, TypeVar

from konsai.messaging.bus.interface import until_done

T = TypeVar("T")


class SendQueue(Generic[T]):
    """Sends at once when it has been idle, and otherwise once in `pause_s`.

    A failed `send` is tried again until it works. `what` names it in the log and in /readyz.
    """

    def __init__(
        self, send: Callable[[Sequence[T]], Awaitable[None]], what: str, pause_s: float
    ) -> None:
        self._send, self._what, self._pause_s = send, what, pause_s
        self._waiting: list[T] = []
        self._added = self._sent = 0
        self._work, self._progress = asyncio.Event(), asyncio.Condition()

    def add(self, item: T) -> None:
        self._waiting.append(item)
        self._added += 1
        self._work.set()

    async def flushed(self) -> None:
        """Returns once all that has been added so far is sent."""
        added = self._added
        async with self._progress:
            await self._progress.wait_for(lambda: self._sent >= added)

    async def run(self) -> None:
        while await self._work.wait():
            self._work.clear()
            items, self._waiting = self._waiting, []
            await until_done(partial(self._send, items), self._what)
            self._sent += len(items)
            async with self._progress:
                self._progress.notify_all()
            await asyncio.sleep(self._pause_s)
