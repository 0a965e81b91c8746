"""The connection to Redis."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Any, TypeVar

from redis.asyncio import BlockingConnectionPool, Redis
from redis.asyncio.client import Pipeline
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff
from redis.exceptions import ConnectionError as RedisConnectionError
from redis.exceptions import TimeoutError as RedisTimeoutError

T = TypeVar("T")
StreamEntries = list[tuple[bytes, dict[bytes, bytes]]]

TIMEOUT_S = 4
_MAX_CONNECTIONS = 64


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


class Client(Redis):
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


def connect(url: str, **options: Any) -> Client:
    """It fails quickly: waiting out an outage is its caller's decision. Raises ValueError."""
    pool = BlockingConnectionPool.from_url(
        url,
        protocol=2,
        max_connections=_MAX_CONNECTIONS,
        # The client limits the time of each call as a whole.
        timeout=None,
        socket_timeout=None,
        # One more try replaces a pooled connection that died with a restarted server.
        retry=Retry(NoBackoff(), 1, (RedisConnectionError,)),
        **options,
    )
    client = Client(connection_pool=pool)
    client.auto_close_connection_pool = True
    return client
