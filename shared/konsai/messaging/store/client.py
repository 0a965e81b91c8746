"""The Redis client, as the services use it."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Any, TypeVar

from redis.asyncio import Redis
from redis.asyncio.client import Pipeline
from redis.exceptions import TimeoutError as RedisTimeoutError

T = TypeVar("T")
StreamEntries = list[tuple[bytes, dict[bytes, bytes]]]

TIMEOUT_S = 4


async def in_time(call: Awaitable[T]) -> T:
    """In place of the client's socket timeout, which can swallow its task's cancellation."""
    try:
        async with asyncio.timeout(TIMEOUT_S):
            return await call
    except TimeoutError:
        raise RedisTimeoutError(f"Redis did not answer in {TIMEOUT_S} s") from None


class _TimedPipeline(Pipeline):
    async def execute(self, raise_on_error: bool = True) -> list[Any]:
        return await in_time(super().execute(raise_on_error))


class Store(Redis):
    """Never decodes a reply. The types say so, where the client's own allow text too."""

    async def execute_command(self, *args: Any, **options: Any) -> Any:
        return await in_time(super().execute_command(*args, **options))  # type: ignore[no-untyped-call]

    def pipeline(self, transaction: bool = True, shard_hint: str | None = None) -> Pipeline:
        return _TimedPipeline(
            self.connection_pool, self.response_callbacks, transaction, shard_hint
        )

    if TYPE_CHECKING:
        get: Callable[..., Awaitable[bytes | None]]
        hget: Callable[..., Awaitable[bytes | None]]
        hmget: Callable[..., Awaitable[list[bytes | None]]]  # type: ignore[assignment]
        hkeys: Callable[..., Awaitable[list[bytes]]]  # type: ignore[assignment]
        hgetall: Callable[..., Awaitable[dict[bytes, bytes]]]  # type: ignore[assignment]
        xrevrange: Callable[..., Awaitable[StreamEntries]]  # type: ignore[assignment]
