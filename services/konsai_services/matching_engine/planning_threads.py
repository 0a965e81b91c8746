"""Plans off the event loop, which must keep answering while the kernel works."""

import asyncio
import itertools
import math
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, TypeVar

from konsai.messaging.bus.troubles import Trouble

T = TypeVar("T")

# While more jobs are waiting, results are gathered for this long.
_HAND_BACK_EVERY_S = 0.012
# A job that takes longer keeps its thread, and another thread takes the jobs behind it.
_PATIENCE_S = 0.1
_MOST_THREADS = 16
# A job is given up after this many checks. The clock would also count a pause of the process.
_MOST_CHECKS, _CHECK_EVERY_S = 120, 1.0


@dataclass
class _Job:
    work: Callable[[], Any]
    outcome: asyncio.Future[Any]
    queued_at: float = field(default_factory=time.monotonic)
    result: Any = None
    error: Exception | None = None
    began_at: float = math.inf
    ended: bool = False


@dataclass
class _Worker:
    """One thread's run through the queue."""

    job: _Job | None = None
    replaced: bool = False


class PlanningThreads:
    """Runs jobs in the order they came, as a rule on one thread: waking a thread costs as much as
    a small job, and so does sharing the interpreter between two.
    """

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(_MOST_THREADS, "planning")
        self._waiting: deque[_Job] = deque()
        self._finished: deque[_Job] = deque()
        self._worker: _Worker | None = None
        self._watches: set[asyncio.Task[None]] = set()

    async def run(self, work: Callable[[], T]) -> T:
        loop = asyncio.get_running_loop()
        outcome: asyncio.Future[T] = loop.create_future()
        self._waiting.append(_Job(work, outcome))
        if self._worker is None:
            self._worker = _Worker()
            # In the loop's next turn, so that the jobs of this one go together.
            loop.call_soon(self._start, self._worker)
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
        for watch in self._watches:
            watch.cancel()
        if self._worker:
            self._worker.replaced = True
        self._pool.shutdown(wait=False, cancel_futures=True)

    def _start(self, worker: _Worker) -> None:
        if not worker.replaced:
            loop = asyncio.get_running_loop()
            working = loop.run_in_executor(self._pool, self._work_through, worker, loop)
            working.add_done_callback(lambda _: self._replace(worker))
            loop.call_later(_PATIENCE_S, self._check_on, worker)

    def _check_on(self, worker: _Worker) -> None:
        if worker.replaced:
            return
        job = worker.job
        if job and time.monotonic() - job.began_at >= _PATIENCE_S:
            self._replace(worker)
            watch = asyncio.create_task(_give_up_in_the_end(job))
            self._watches.add(watch)
            watch.add_done_callback(self._watches.discard)
        else:
            asyncio.get_running_loop().call_later(_PATIENCE_S / 2, self._check_on, worker)

    def _replace(self, worker: _Worker) -> None:
        self._hand_back()
        if not worker.replaced:
            worker.replaced = True
            self._worker = _Worker() if self._waiting else None
            if self._worker:
                self._start(self._worker)

    def _work_through(self, worker: _Worker, loop: asyncio.AbstractEventLoop) -> None:
        handed_back_at = time.monotonic()
        while not worker.replaced:
            try:
                job = self._waiting.popleft()
            except IndexError:
                return
            worker.job, job.began_at = job, time.monotonic()
            if job.began_at - handed_back_at >= _HAND_BACK_EVERY_S:
                handed_back_at = job.began_at
                loop.call_soon_threadsafe(self._hand_back)
            try:
                job.result = job.work()
            except Exception as error:
                job.error = error
            job.ended = True
            self._finished.append(job)

    def _hand_back(self) -> None:
        while self._finished:
            job = self._finished.popleft()
            if job.outcome.done():
                continue
            if job.error:
                job.outcome.set_exception(job.error)
            else:
                job.outcome.set_result(job.result)


async def _give_up_in_the_end(job: _Job) -> None:
    """Its command then fails, and can be acknowledged. Only a restart gets the thread back."""
    with Trouble("planning") as trouble:
        for checks in itertools.count(1):
            await asyncio.sleep(_CHECK_EVERY_S)
            if job.ended:
                return
            if checks == _MOST_CHECKS:
                error = TimeoutError(f"a job has not ended in {checks * _CHECK_EVERY_S:g} s")
                trouble.failed(error, needs_restart=True)
                if not job.outcome.done():
                    job.outcome.set_exception(error)
