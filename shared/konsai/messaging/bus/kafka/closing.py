"""Closing a client without waiting for a broker that may be gone."""

import asyncio
from collections.abc import Coroutine
from typing import Any

_PATIENCE_S = 2.0
_closing: set[asyncio.Task[None]] = set()


async def close(stopping: Coroutine[Any, Any, None], patience_s: float = _PATIENCE_S) -> None:
    """A client that is cut off as it stops stays half open, so a slow one finishes by itself."""
    task = asyncio.create_task(stopping)
    _closing.add(task)
    task.add_done_callback(_forget)
    await asyncio.wait([task], timeout=patience_s)


def _forget(task: asyncio.Task[None]) -> None:
    _closing.discard(task)
    if not task.cancelled():
        # Whatever went wrong, the client is no longer used.
        task.exception()
