"""Plans off the event loop, which must keep answering while the kernel works."""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, TypeVar

T = TypeVar("T")

# A thread hands back its results after this long, even if more jobs are waiting.
_STRETCH_S = 0.015
# After this long it is left to finish its job, and another thread takes the jobs behind it.
_PATIENCE_S = 0.1
_MOST_THREADS = 16


@dataclass
class _Job:
    work: Callable[[], Any]
    outcome: asyncio.Future[Any]
    queued_at: float = field(default_factory=time.monotonic)
    result: Any = None
    error: Exception | None = None


class PlanningThreads:
    """Runs jobs in the order they came, several at a stretch: waking a thread costs as much as a
    small job, and so does sharing the interpreter between two.
    """

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(_MOST_THREADS, "planning")
        self._waiting: deque[_Job] = deque()
        self._finished: deque[_Job] = deque()
        self._stretch: asyncio.Future[None] | None = None
        self._impatience: asyncio.Handle | None = None

    async def run(self, work: Callable[[], T]) -> T:
        loop = asyncio.get_running_loop()
        outcome: asyncio.Future[T] = loop.create_future()
        self._waiting.append(_Job(work, outcome))
        if self._impatience is None:
            # In the next turn, so that the jobs of this one go together.
            self._impatience = loop.call_soon(self._next_stretch)
        return await outcome

    @property
    def longest_wait_s(self) -> float:
        """Of the jobs that have not begun."""
        try:
            return time.monotonic() - self._waiting[0].queued_at
        except IndexError:
            return 0

    def close(self) -> None:
        self._waiting.clear()
        self._pool.shutdown(wait=False, cancel_futures=True)

    def _next_stretch(self) -> None:
        self._hand_back()
        self._stretch = self._impatience = None
        if self._waiting:
            loop = asyncio.get_running_loop()
            self._stretch = loop.run_in_executor(self._pool, self._work_for_a_stretch)
            self._stretch.add_done_callback(self._end_stretch)
            self._impatience = loop.call_later(_PATIENCE_S, self._next_stretch)

    def _end_stretch(self, stretch: asyncio.Future[None]) -> None:
        if stretch is self._stretch and self._impatience:
            self._impatience.cancel()
            self._next_stretch()
        else:
            self._hand_back()

    def _work_for_a_stretch(self) -> None:
        ends_at = time.monotonic() + _STRETCH_S
        while time.monotonic() < ends_at:
            try:
                job = self._waiting.popleft()
            except IndexError:
                return
            try:
                job.result = job.work()
            except Exception as error:
                job.error = error
            self._finished.append(job)

    def _hand_back(self) -> None:
        while self._finished:
            job = self._finished.popleft()
            if job.outcome.cancelled():
                continue
            if job.error:
                job.outcome.set_exception(job.error)
            else:
                job.outcome.set_result(job.result)
