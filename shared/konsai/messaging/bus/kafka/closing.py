"""Closing a client without waiting for a broker that may be gone."""

import asyncio
from collections.abc import Coroutine
from typing import Any

from aiokafka import AIOKafkaConsumer

_PATIENCE_S = 2.0
_closing: set[asyncio.Task[None]] = set()


async def close(stopping: Coroutine[Any, Any, None], patience_s: float = _PATIENCE_S) -> None:
    """A client that is cut off as it stops stays half open, so a slow one finishes by itself."""
    task = asyncio.create_task(stopping)
    _closing.add(task)
    task.add_done_callback(_forget)
    await asyncio.wait([task], timeout=patience_s)


async def end_fetches(consumer: AIOKafkaConsumer) -> None:
    """Before `stop`, from which the cancellation of a failed fetch would otherwise escape."""
    consumer.unsubscribe()
    await asyncio.sleep(0.01)


def _forget(task: asyncio.Task[None]) -> None:
    _closing.discard(task)
    if not task.cancelled():
        # Whatever went wrong, the client is no longer used.
        task.exception()
