"""A queue for each area, so that a slow or flooded area holds up no other."""

import asyncio
import math
from collections import Counter, deque
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

T = TypeVar("T")


@dataclass
class _Batch:
    left: int
    done: asyncio.Future[None]
    handled: Counter[str] = field(default_factory=Counter)


class Lanes(Generic[T]):
    """Handles each area's items one at a time and in order, and different areas' side by side.

    `handle` must not raise. A batch is done once its items and those of all earlier batches are
    handled, and `settle` has returned since. After a crash the bus delivers again whatever was not
    done, so an area handles at most `most_ahead` items of such batches.
    """

    def __init__(
        self,
        handle: Callable[[T], Awaitable[None]],
        settle: Callable[[], Awaitable[None]],
        most_ahead: float = math.inf,
    ) -> None:
        self._handle, self._settle, self._most_ahead = handle, settle, most_ahead
        self._lanes: dict[str, deque[tuple[T, _Batch]]] = {}
        self._batches: deque[_Batch] = deque()
        self._ahead: Counter[str] = Counter()
        self._new_lanes: list[str] = []
        self._lane_added, self._batch_handled = asyncio.Event(), asyncio.Event()
        self._batches_done = asyncio.Condition()

    def add(self, items: Sequence[tuple[str, T]]) -> asyncio.Future[None]:
        """Queues a batch of items, each with its area. Cancel the future to drop those waiting."""
        batch = _Batch(len(items), asyncio.get_running_loop().create_future())
        self._batches.append(batch)
        for area, item in items:
            if area not in self._lanes:
                self._lanes[area] = deque()
                self._new_lanes.append(area)
                self._lane_added.set()
            self._lanes[area].append((item, batch))
        if not items:
            self._batch_handled.set()
        return batch.done

    def waiting(self, area: str) -> int:
        """The area's items, with the one being handled."""
        return len(self._lanes.get(area, ()))

    @property
    def idle(self) -> bool:
        return not self._lanes

    async def run(self) -> None:
        async with asyncio.TaskGroup() as group:
            group.create_task(self._finish_batches())
            while await self._lane_added.wait():
                self._lane_added.clear()
                for area in self._new_lanes:
                    group.create_task(self._work_through(area))
                self._new_lanes.clear()

    async def _work_through(self, area: str) -> None:
        lane = self._lanes[area]
        while lane:
            item, batch = lane[0]
            if not self._may_handle(area, batch):
                async with self._batches_done:
                    await self._batches_done.wait()
                continue
            if not batch.done.cancelled():
                await self._handle(item)
                batch.handled[area] += 1
                self._ahead[area] += 1
            lane.popleft()
            batch.left -= 1
            if not batch.left:
                self._batch_handled.set()
        del self._lanes[area]

    def _may_handle(self, area: str, batch: _Batch) -> bool:
        """Nothing could make room for the oldest batch, so that one always may."""
        return self._ahead[area] < self._most_ahead or batch is self._batches[0]

    async def _finish_batches(self) -> None:
        while await self._batch_handled.wait():
            self._batch_handled.clear()
            count = next((n for n, b in enumerate(self._batches) if b.left), len(self._batches))
            if not count:
                continue
            await self._settle()
            for _ in range(count):
                batch = self._batches.popleft()
                self._ahead -= batch.handled
                if not batch.done.cancelled():
                    batch.done.set_result(None)
            async with self._batches_done:
                self._batches_done.notify_all()
