"""Hears the engine's replies, and that an area's feed has grown, over one subscription."""

import asyncio
import contextlib
import secrets
import time
from collections.abc import Awaitable, Callable, Iterator
from functools import partial

from konsai.messaging.bus.interface import until_done
from konsai.messaging.commands import Command, Reply
from konsai.messaging.store import notices
from konsai.messaging.store.repository import Store

WaitForReply = Callable[[], Awaitable[Reply | None]]


class Listener:
    """Notices are hints, lost if the subscription drops: the store has the truth."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._name = secrets.token_hex(8)
        self._awaited: dict[str, asyncio.Future[Reply]] = {}
        self._followers: dict[str, set[asyncio.Event]] = {}
        self.subscribed = asyncio.Event()

    async def run(self) -> None:
        while True:
            await until_done(self._listen, "listening to Redis")

    @contextlib.contextmanager
    def awaiting(self, command: Command, wait_s: float) -> Iterator[WaitForReply]:
        """Addresses the command, to be sent inside the block, and gives the wait for its reply."""
        command.reply_to, command.wait_until = self._name, time.time() + wait_s
        future = self._awaited[command.id] = asyncio.get_running_loop().create_future()
        try:
            yield partial(_reply_by, future, command.wait_until)
        finally:
            del self._awaited[command.id]

    @contextlib.contextmanager
    def following(self, area: str) -> Iterator[asyncio.Event]:
        grew = asyncio.Event()
        self._followers.setdefault(area, set()).add(grew)
        try:
            yield grew
        finally:
            self._followers[area].remove(grew)
            if not self._followers[area]:
                del self._followers[area]

    def wake_followers(self, *areas: str) -> None:
        """Those of the areas, or of all."""
        for area in areas or self._followers:
            for grew in self._followers.get(area, ()):
                grew.set()

    async def _listen(self) -> None:
        heard = self._store.notices.listen(notices.replies_to(self._name), notices.FEED_GREW)
        async with contextlib.aclosing(heard):
            async for channel, data in heard:
                if data is None:
                    self.subscribed.set()
                else:
                    self._hear(channel, data)

    def _hear(self, channel: str, data: bytes) -> None:
        if channel == notices.FEED_GREW:
            self.wake_followers(data.decode())
            return
        reply = Reply.model_validate_json(data)
        future = self._awaited.get(reply.command)
        if future and not future.done():
            future.set_result(reply)


async def _reply_by(future: asyncio.Future[Reply], deadline: float) -> Reply | None:
    await asyncio.wait([future], timeout=max(deadline - time.time(), 0))
    return future.result() if future.done() else None
