"""The bus on Redis Streams: one partition for each topic, and one reader."""

import math
import time
from collections.abc import Sequence
from functools import partial
from typing import Any

from redis.asyncio import Redis
from redis.exceptions import RedisError

from konsai.messaging import topics
from konsai.messaging.bus.interface import (
    MAX_BATCH,
    BusUnavailableError,
    Handler,
    Message,
    OnAssigned,
    until_done,
)

_ANNOUNCEMENTS_KEPT = 5_000
_BLOCK_MS = 2_000
_ACKNOWLEDGE_AFTER_S = 0.1


def stream_name(topic: str) -> str:
    return f"konsai:1:topic:{topic}"


class StreamsBus:
    """A consumed stream holds just what is unacknowledged: acknowledging deletes."""

    keeps_state = False

    def __init__(self, redis: Redis) -> None:
        self._redis = redis

    async def start(self) -> None:
        """Streams come into being with their first message."""

    async def stop(self) -> None:
        """The connection belongs to the store."""

    async def ready(self) -> bool:
        try:
            return bool(await self._redis.ping())
        except RedisError:
            return False

    async def publish(self, messages: Sequence[Message]) -> None:
        pipeline = self._redis.pipeline(transaction=False)
        for topic, key, value, _ in messages:
            kept = _ANNOUNCEMENTS_KEPT if topic in topics.ANNOUNCED else None
            pipeline.xadd(stream_name(topic), {"key": key, "value": value or b""}, maxlen=kept)
        try:
            await pipeline.execute()
        except RedisError as error:
            raise BusUnavailableError(str(error)) from error

    async def consume(
        self, topic: str, group: str, handler: Handler, on_assigned: OnAssigned | None = None
    ) -> None:
        if on_assigned:
            await until_done(partial(on_assigned, lambda _: True), f"starting {group}")
        reader = _Reader(self._redis, topic)
        while True:
            entries = await until_done(reader.next, f"reading {topic}")
            if batch := [Message(topic, f.get(b"key", b""), f.get(b"value")) for _, f in entries]:
                await until_done(partial(handler, batch), f"handling {topic}")
                reader.handled([entry_id for entry_id, _ in entries])


class _Reader:
    """Acknowledges a few times a second, since every write waits for the disk."""

    def __init__(self, redis: Redis, topic: str) -> None:
        self._redis, self._name = redis, stream_name(topic)
        self._unacknowledged: list[bytes] = []
        self._acknowledge_at = 0.0

    def handled(self, ids: list[bytes]) -> None:
        if not self._unacknowledged:
            self._acknowledge_at = time.monotonic() + _ACKNOWLEDGE_AFTER_S
        self._unacknowledged += ids

    async def next(self) -> Any:
        wait_s = self._acknowledge_at - time.monotonic()
        if self._unacknowledged and wait_s <= 0:
            await self._redis.xdel(self._name, *self._unacknowledged)
            self._unacknowledged.clear()
        after = self._unacknowledged[-1] if self._unacknowledged else b"0-0"
        block_ms = math.ceil(wait_s * 1000) if self._unacknowledged else _BLOCK_MS
        streams: Any = await self._redis.xread({self._name: after}, MAX_BATCH, block_ms)
        return streams[0][1] if streams else []
