"""Under load, lets bookings go on in bunches, which then share every trip to the store and bus."""

import asyncio

_FROM_UNDER_WAY = 3
# The more are under way, the less a wait adds to their time, and the more it saves.
_WAIT_FOR_EACH_S = 0.002
_LONGEST_WAIT_S = 0.03


class Bunching:
    """Wraps the handling of one booking. With few under way, it holds up none."""

    def __init__(self) -> None:
        self._under_way = 0
        self._next_bunch: asyncio.Event | None = None

    async def __aenter__(self) -> None:
        if self._under_way >= _FROM_UNDER_WAY:
            if self._next_bunch is None:
                self._next_bunch = asyncio.Event()
                wait_s = min(self._under_way * _WAIT_FOR_EACH_S, _LONGEST_WAIT_S)
                asyncio.get_running_loop().call_later(wait_s, self._let_go, self._next_bunch)
            await self._next_bunch.wait()
        self._under_way += 1

    async def __aexit__(self, *_: object) -> None:
        self._under_way -= 1

    def _let_go(self, bunch: asyncio.Event) -> None:
        self._next_bunch = None
        bunch.set()
