"""The connection to Redis."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from hashlib import sha1
from typing import Any, TypeVar

import hiredis
from redis.asyncio import BlockingConnectionPool, Redis
from redis.asyncio.client import Pipeline
from redis.asyncio.connection import AbstractConnection
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff
from redis.exceptions import ConnectionError as RedisConnectionError
from redis.exceptions import NoScriptError, ResponseError
from redis.exceptions import TimeoutError as RedisTimeoutError

T = TypeVar("T")
Word = str | bytes | int
Call = Sequence[Word]

TIMEOUT_S = 4
# For a reply that may be large, so that its size cannot pass for an outage that never ends.
LONG_TIMEOUT_S = 30
_SLOWEST_BYTES_PER_S = 2 * 1024 * 1024
_MAX_CONNECTIONS = 64


async def in_time(call: Awaitable[T], timeout_s: float = TIMEOUT_S) -> T:
    """In place of the client's socket timeout, which can swallow its task's cancellation."""
    try:
        async with asyncio.timeout(timeout_s):
            return await call
    except TimeoutError:
        raise RedisTimeoutError(f"Redis did not answer in {timeout_s:.0f} s") from None


def timeout_for(size: int) -> float:
    """The time allowed for a call that carries this many bytes."""
    return TIMEOUT_S + size / _SLOWEST_BYTES_PER_S


class Script:
    """Lua, which Redis runs with nothing else in between."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.sha = sha1(source.encode(), usedforsecurity=False).hexdigest()


class _TimedPipeline(Pipeline):
    async def execute(self, raise_on_error: bool = True) -> list[Any]:
        return await in_time(super().execute(raise_on_error))


class Client(Redis):
    """The store uses `call`, `exchange` and `run`, which give Redis's replies as they are.

    They keep connections of their own: a turn through the library's pool costs more processor
    time than the call itself.
    """

    def __init__(self, pool: BlockingConnectionPool) -> None:
        super().__init__(connection_pool=pool)
        self.auto_close_connection_pool = True
        self._idle: list[AbstractConnection] = []
        self._room = asyncio.Semaphore(_MAX_CONNECTIONS)

    async def call(self, *words: Word, timeout_s: float = TIMEOUT_S) -> Any:
        return (await in_time(self._exchange((words,)), timeout_s))[0]

    async def exchange(self, calls: Sequence[Call], timeout_s: float = TIMEOUT_S) -> list[Any]:
        """Several calls in one trip. Other clients' calls may come between them."""
        return await in_time(self._exchange(calls), timeout_s) if calls else []

    async def at_once(self, calls: Sequence[Call], timeout_s: float = TIMEOUT_S) -> list[Any]:
        """Several calls in one trip, with nothing between them."""
        *_, replies = await self.exchange([("MULTI",), *calls, ("EXEC",)], timeout_s)
        return _without_errors(replies)

    async def run(self, script: Script, words: Sequence[Word], timeout_s: float = TIMEOUT_S) -> Any:
        try:
            return await self.call("EVALSHA", script.sha, 0, *words, timeout_s=timeout_s)
        except NoScriptError:
            return await self.call("EVAL", script.source, 0, *words, timeout_s=timeout_s)

    @contextlib.asynccontextmanager
    async def one_connection(
        self, timeout_s: float
    ) -> AsyncIterator[Callable[[Sequence[Call]], Awaitable[list[Any]]]]:
        """An `exchange` for calls that Redis must see as one client's. It never reconnects."""
        connection = self.connection_pool.make_connection()  # type: ignore[no-untyped-call]

        async def ask(calls: Sequence[Call]) -> list[Any]:
            return _without_errors(await in_time(_ask_on(connection, calls), timeout_s))

        try:
            await in_time(connection.connect())
            yield ask
        finally:
            await connection.disconnect(nowait=True)

    async def execute_command(self, *args: Any, **options: Any) -> Any:
        return await in_time(super().execute_command(*args, **options))  # type: ignore[no-untyped-call]

    def pipeline(self, transaction: bool = True, shard_hint: str | None = None) -> Pipeline:
        return _TimedPipeline(
            self.connection_pool, self.response_callbacks, transaction, shard_hint
        )

    async def aclose(self, close_connection_pool: bool | None = None) -> None:
        while self._idle:
            await self._idle.pop().disconnect(nowait=True)
        await super().aclose(close_connection_pool)

    async def _exchange(self, calls: Sequence[Call]) -> list[Any]:
        async with self._room:
            connection = self._idle.pop() if self._idle else self.connection_pool.make_connection()  # type: ignore[no-untyped-call]
            try:
                replies = await _replies_on(connection, calls)
            except BaseException:
                # A reply may still come, and would pass for the next call's.
                await connection.disconnect(nowait=True)
                raise
            finally:
                self._idle.append(connection)
        return _without_errors(replies)


async def _replies_on(connection: AbstractConnection, calls: Sequence[Call]) -> list[Any]:
    if connection.is_connected:
        try:
            # Raises if the server has closed it meanwhile, as a restart does.
            if not await connection.can_read():
                return await _ask_on(connection, calls)
        except RedisConnectionError:
            pass
        await connection.disconnect(nowait=True)
    await connection.connect()  # type: ignore[no-untyped-call]
    return await _ask_on(connection, calls)


async def _ask_on(connection: AbstractConnection, calls: Sequence[Call]) -> list[Any]:
    """An error that Redis replies is among the replies."""
    packed = b"".join([hiredis.pack_command(tuple(call)) for call in calls])  # type: ignore[arg-type]
    await connection.send_packed_command(packed, check_health=False)
    replies: list[Any] = []
    for _ in calls:
        try:
            replies.append(await connection.read_response())
        except ResponseError as error:
            replies.append(error)
    return replies


def _without_errors(replies: list[Any]) -> list[Any]:
    for reply in replies:
        if isinstance(reply, ResponseError):
            raise reply
    return replies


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
    return Client(pool)
