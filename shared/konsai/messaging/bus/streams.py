"""The bus on Redis Streams: one partition for each topic, and one reader."""

import asyncio
from collections.abc import Sequence
from functools import partial
from typing import Any

from redis.asyncio import Redis
from redis.exceptions import RedisError

from konsai.messaging import topics
from konsai.messaging.bus.inbox import Inbox
from konsai.messaging.bus.interface import (
    MAX_BATCH,
    BusUnavailableError,
    Handler,
    Lag,
    Message,
    OnAssigned,
    SkippingHandler,
    check_size,
    until_done,
)

ANNOUNCEMENTS_KEPT = 5_000
_BLOCK_MS = 2_000
# Every write waits for the disk, so acknowledgements are gathered for a moment.
_ACKNOWLEDGE_AFTER_S = 0.1
_BEGINNING = b"0-0"


def stream_name(topic: str) -> str:
    return f"konsai:1:topic:{topic}"


class StreamsBus:
    """A consumed stream holds just what is unacknowledged: acknowledging deletes."""

    keeps_state = False

    def __init__(self, redis: Redis) -> None:
        self._redis = redis
        self._inboxes: list[Inbox[bytes]] = []

    async def start(self) -> None:
        """Streams come into being with their first message."""

    async def stop(self) -> None:
        """The connection belongs to the store."""

    async def keep_compacting(self) -> None:
        """There are no compacted topics."""

    async def ready(self) -> bool:
        try:
            return bool(await self._redis.ping())
        except RedisError:
            return False

    async def publish(self, messages: Sequence[Message]) -> None:
        check_size(messages)
        pipeline = self._redis.pipeline(transaction=False)
        for topic, key, value, _ in messages:
            kept = ANNOUNCEMENTS_KEPT if topic in topics.ANNOUNCED else None
            pipeline.xadd(stream_name(topic), {"key": key, "value": value or b""}, maxlen=kept)
        try:
            await pipeline.execute()
        except RedisError as error:
            raise BusUnavailableError(str(error)) from error

    async def consume(
        self, topic: str, group: str, handler: Handler, on_assigned: OnAssigned | None = None
    ) -> None:
        inbox: Inbox[bytes] = Inbox(topic)
        self._inboxes.append(inbox)
        try:
            await _Reader(self._redis, inbox).run(handler, on_assigned)
        finally:
            self._inboxes.remove(inbox)

    async def follow(
        self, topic: str, group: str, handler: SkippingHandler, on_assigned: OnAssigned
    ) -> None:
        await _Reader(self._redis, Inbox(topic)).run(handler, on_assigned)

    async def lag(self, topic: str, group: str) -> dict[int, Lag]:
        name, pipeline = stream_name(topic), self._redis.pipeline(transaction=False)
        pipeline.xlen(name)
        pipeline.xrange(name, count=1)
        pipeline.time()
        try:
            count, first, now = await pipeline.execute()
        except RedisError as error:
            raise BusUnavailableError(str(error)) from error
        if not (count and first):
            return {}
        # An entry's id begins with the server's time in milliseconds.
        written_s = int(first[0][0].partition(b"-")[0]) / 1000
        return {0: Lag(count, max(now[0] + now[1] / 1e6 - written_s, 0))}

    def partition_of(self, topic: str, area: str) -> int:
        return 0

    def stalls(self) -> dict[str, float]:
        return {inbox.topic: inbox.stalled_s for inbox in self._inboxes}


class _Reader:
    def __init__(self, redis: Redis, inbox: Inbox[bytes]) -> None:
        self._redis, self._inbox, self._name = redis, inbox, stream_name(inbox.topic)
        self._unacknowledged = 0

    async def run(self, handler: Handler, on_assigned: OnAssigned | None) -> None:
        self._inbox.assign(lambda _: True)
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._keep_reading())
            tasks.create_task(self._keep_acknowledging())
            await self._inbox.serve(handler, on_assigned)

    async def _keep_reading(self) -> None:
        topic, after = self._inbox.topic, _BEGINNING
        while await self._inbox.room.wait():
            # Starting from the beginning also finds what a restore has put back.
            after = after if self._unacknowledged else _BEGINNING
            read = partial(self._redis.xread, {self._name: after}, MAX_BATCH, _BLOCK_MS)
            streams: Any = await until_done(read, f"reading {topic}")
            if streams and (entries := streams[0][1]):
                after = entries[-1][0]
                self._unacknowledged += len(entries)
                self._inbox.put(
                    [(at, Message(topic, f.get(b"key", b""), f.get(b"value"))) for at, f in entries]
                )

    async def _keep_acknowledging(self) -> None:
        while await self._inbox.progress.wait():
            await asyncio.sleep(_ACKNOWLEDGE_AFTER_S)
            done = self._inbox.take_done()
            delete = partial(self._redis.xdel, self._name, *done)
            await until_done(delete, f"acknowledging {self._inbox.topic}")
            self._unacknowledged -= len(done)
