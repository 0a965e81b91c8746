"""Gives freed memory back to the system."""

import asyncio
import ctypes

_EVERY_S = 2
_M_ARENA_MAX = -8


async def keep_trimming() -> None:
    """A JOIN's tables are freed between diagrams that stay, and glibc keeps such gaps for ever."""
    libc = ctypes.CDLL(None)
    if not hasattr(libc, "malloc_trim"):
        return
    # Otherwise each planning thread gets a heap of its own, with gaps that no other can fill.
    libc.mallopt(_M_ARENA_MAX, 1)
    while True:
        await asyncio.sleep(_EVERY_S)
        await asyncio.to_thread(libc.malloc_trim, 0)
