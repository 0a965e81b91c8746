"""The parts that let areas be handled side by side, and trips be shared."""

import asyncio
import contextlib
import threading
from collections import defaultdict

from redis.exceptions import ConnectionError as RedisConnectionError

from konsai_services.matching_engine.planning_threads import PlanningThreads
from konsai_services.runtime.gathering import Gathering
from konsai_services.runtime.lanes import Lanes
from konsai_services.runtime.send_queue import SendQueue


async def all_has_run():
    for _ in range(50):
        await asyncio.sleep(0)


class Bench:
    """An item is its area's letter and a number. One that is `held` waits until it is let go."""

    def __init__(self, held=(), **options):
        self.handled, self._held = [], held
        self.let_go = defaultdict(asyncio.Event)
        self.lanes = Lanes(self._handle, lambda: self._wait_if_held("settling"), **options)

    def add(self, *items):
        return self.lanes.add([(item[0], item) for item in items])

    async def _handle(self, item):
        await self._wait_if_held(item)
        self.handled.append(item)

    async def _wait_if_held(self, name):
        if name in self._held:
            await self.let_go[name].wait()


@contextlib.asynccontextmanager
async def running(worker):
    task = asyncio.create_task(worker.run())
    yield
    assert not task.done()
    task.cancel()


async def test_a_held_area_delays_acknowledgements_but_no_other_area():
    bench = Bench(held=["a1", "settling"])
    async with running(bench.lanes):
        batches = [bench.add("a1", "b1", "a2"), bench.add("b2"), bench.add()]
        await all_has_run()
        assert bench.handled == ["b1", "b2"]
        bench.let_go["a1"].set()
        await all_has_run()
        assert bench.handled == ["b1", "b2", "a1", "a2"]
        assert not any(batch.done() for batch in batches)
        bench.let_go["settling"].set()
        await all_has_run()
        assert all(batch.done() for batch in batches)
        assert bench.lanes.idle


async def test_an_area_runs_only_so_far_ahead_of_what_is_acknowledged():
    bench = Bench(held=["a1"], most_ahead=2)
    async with running(bench.lanes):
        bench.add("a1", "b1")
        last = bench.add("b2", "b3", "b4", "b5", "c1")
        await all_has_run()
        assert bench.handled == ["b1", "b2", "c1"]
        bench.let_go["a1"].set()
        await asyncio.wait_for(last, 30)
        assert bench.handled[3:] == ["a1", "b3", "b4", "b5"]


async def test_a_cancelled_batch_is_dropped_after_the_item_under_way():
    bench = Bench(held=["a1"])
    async with running(bench.lanes):
        revoked = bench.add("a1", "a2")
        await all_has_run()
        revoked.cancel()
        again = bench.add("a3")
        bench.let_go["a1"].set()
        await asyncio.wait_for(again, 30)
        assert bench.handled == ["a1", "a3"]


async def test_a_send_queue_keeps_its_order_through_a_failure():
    tries = []

    async def send(items):
        tries.append(list(items))
        if len(tries) == 1:
            queue.add(3)
            raise RedisConnectionError

    queue = SendQueue(send, "sending", pause_s=0)
    async with running(queue):
        queue.add(1)
        queue.add(2)
        await queue.flushed()
        await queue.flushed()
    assert tries == [[1, 2], [1, 2], [3]]


async def test_calls_of_one_moment_share_a_trip_and_a_bad_one_fails_alone():
    trips = []

    async def invert(numbers):
        trips.append(list(numbers))
        return [1 / number for number in numbers]

    ask = Gathering(invert).ask
    assert await asyncio.gather(ask(1), ask(2)) == [1, 0.5]
    assert trips == [[1, 2]]
    good, bad = await asyncio.gather(ask(4), ask(0), return_exceptions=True)
    assert (good, type(bad)) == (0.25, ZeroDivisionError)


async def test_a_job_that_does_not_end_holds_up_neither_those_before_it_nor_those_after():
    threads, released = PlanningThreads(), threading.Event()
    with contextlib.closing(threads):
        jobs = (lambda: "before", released.wait, lambda: 1 / 0, lambda: "after")
        before, endless, failing, after = (asyncio.create_task(threads.run(job)) for job in jobs)
        try:
            await asyncio.wait([before, failing, after], timeout=30)
            assert (before.result(), after.result()) == ("before", "after")
            assert isinstance(failing.exception(), ZeroDivisionError)
            assert not endless.done()
        finally:
            released.set()
        assert await endless is True
