"""Hears the engine's replies and load, and that an area's feed has grown, over one subscription."""

import asyncio
import contextlib
import secrets
import time
from collections.abc import Awaitable, Callable, Iterator

from konsai.messaging.bus.interface import until_done
from konsai.messaging.commands import Command, Reply
from konsai.messaging.engine_load import EngineLoad
from konsai.messaging.store import notices
from konsai.messaging.store.repository import Store


class Listener:
    """Notices are hints, lost if the subscription drops: the store has the truth."""

    def __init__(self, store: Store, on_load: Callable[[EngineLoad], None]) -> None:
        self._store, self._on_load = store, on_load
        self._name = secrets.token_hex(8)
        self._awaited: dict[str, asyncio.Future[Reply | None]] = {}
        self._followers: dict[str, set[asyncio.Event]] = {}
        self.subscribed = asyncio.Event()

    async def run(self) -> None:
        while True:
            await until_done(self._listen, "listening to Redis")

    @contextlib.contextmanager
    def awaiting(self, command: Command, wait_s: float) -> Iterator[Awaitable[Reply | None]]:
        """Addresses the command, to be sent inside the block, and gives its reply, or None."""
        command.reply_to, command.wait_until = self._name, time.time() + wait_s
        loop = asyncio.get_running_loop()
        future = self._awaited[command.id] = loop.create_future()
        giving_up = loop.call_later(wait_s, _settle, future, None)
        try:
            yield future
        finally:
            giving_up.cancel()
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
        channels = (notices.replies_to(self._name), notices.FEED_GREW, notices.LOAD)
        heard = self._store.notices.listen(*channels)
        async with contextlib.aclosing(heard):
            async for channel, data in heard:
                if data is None:
                    self.subscribed.set()
                else:
                    self._hear(channel, data)

    def _hear(self, channel: str, data: bytes) -> None:
        if channel == notices.FEED_GREW:
            self.wake_followers(data.decode())
        elif channel == notices.LOAD:
            self._on_load(EngineLoad.model_validate_json(data))
        else:
            reply = Reply.model_validate_json(data)
            if future := self._awaited.get(reply.command):
                _settle(future, reply)


def _settle(future: asyncio.Future[Reply | None], reply: Reply | None) -> None:
    if not future.done():
        future.set_result(reply)
