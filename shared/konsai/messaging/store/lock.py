"""A lock between processes, which passes on soon after its holder has died."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from redis.asyncio.lock import Lock
from redis.exceptions import LockError, RedisError

from konsai.messaging.store import keys
from konsai.messaging.store.client import Client

_LEASE_S = 10


@contextlib.asynccontextmanager
async def holding_lock(client: Client, activity: str) -> AsyncIterator[None]:
    """Waits a little longer than a dead holder keeps it. Work that loses it is cancelled."""
    lock = client.lock(keys.LOCK.of(activity), timeout=_LEASE_S, sleep=0.05)
    if not await lock.acquire(blocking_timeout=_LEASE_S + 2):
        raise LockError(f"another process is {activity}")
    try:
        async with asyncio.timeout(None) as holding:
            renewing = asyncio.create_task(_keep_renewing(lock, holding))
            try:
                yield
            finally:
                renewing.cancel()
    except TimeoutError:
        if not holding.expired():
            raise
        raise LockError(f"{activity} was held up for too long, and has stopped") from None
    finally:
        with contextlib.suppress(RedisError):
            await lock.release()


async def _keep_renewing(lock: Lock, holding: asyncio.Timeout) -> None:
    with contextlib.suppress(RedisError):
        while True:
            await asyncio.sleep(_LEASE_S / 5)
            try:
                await lock.reacquire()
            except LockError:
                # The lease ran out during a long step, which matters only if another has it now.
                if not await lock.acquire(blocking=False):
                    break
    holding.reschedule(0)
