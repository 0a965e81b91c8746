"""More than one matching engine."""

import asyncio
import os
import signal
import time
import uuid
from contextlib import aclosing

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

from konsai.messaging.bus.kafka.topic_setup import partition_of
from konsai.messaging.commands import Book
from konsai.messaging.store import keys
from konsai.messaging.store.errors import StaleError
from konsai.model.request import Request
from konsai.planning.options import Options
from konsai_services.matching_engine.engine import Engine
from konsai_services.runtime.connections import open_bus, open_store
from konsai_services.runtime.context import Context
from konsai_services.runtime.settings import Settings
from tests.integration.caller import village
from tests.integration.deployments import wait_until_ready
from tests.integration.traffic import Traffic, ride

PARTITIONS = Settings.model_fields["kafka_partitions"].default


@pytest.fixture
def second_engine(stack):
    engine = stack.process("second-engine", ["serve", "matching-engine"])
    yield engine
    engine.stop()


def decisions_by(engine):
    families = text_string_to_metric_families(httpx.get(f"{engine.url}/metrics").text)
    samples = (sample for family in families for sample in family.samples)
    return sum(sample.value for sample in samples if sample.name == "konsai_decisions_total")


def an_area_in_each_partition(stack):
    names = (f"village-{uuid.uuid4().hex[:8]}" for _ in range(500))
    chosen = {partition_of(name.encode(), PARTITIONS): name for name in names}
    return [stack.operator.open_area(village(name)) for name in chosen.values()]


def test_two_engines_share_the_areas_and_one_takes_over_within_15_s(stack, second_engine):
    first_engine = stack.services["matching-engine"]
    # An empty variable is the default, which is what the 15 s are promised for.
    second_engine.start(KONSAI_KAFKA_SESSION_TIMEOUT_S="")
    areas = an_area_in_each_partition(stack)
    wait_until_ready(second_engine)
    before = decisions_by(first_engine)
    for area in areas:
        stack.operator.book(area, ride(0))
    assert decisions_by(first_engine) > before
    assert decisions_by(second_engine) > 0

    second_engine.kill()
    killed = time.monotonic()
    for area in areas:
        stack.operator.book(area, ride(1))
    print(f"Every area was served again after {time.monotonic() - killed:.1f} s")
    assert time.monotonic() - killed < 15

    for area in areas:
        decisions = stack.operator.day(area, "2030-04-01")["decisions"]
        assert [decision["request"] for decision in decisions] == ["r0", "r1"]


def test_an_engine_that_wakes_after_losing_its_areas_spoils_nothing(stack, second_engine):
    sleeper = stack.services["matching-engine"].process.pid
    with Traffic(stack) as traffic:
        traffic.wait_for_decisions()
        os.kill(sleeper, signal.SIGSTOP)
        try:
            second_engine.start()
            traffic.next_statuses()
            traffic.wait_for_decisions()
        finally:
            os.kill(sleeper, signal.SIGCONT)
        traffic.wait_for_decisions()
        second_engine.stop()
        traffic.wait_for_decisions()
    traffic.audit()


async def test_a_stale_engine_cannot_write_until_it_has_read_the_store_again(stack, brokers):
    area = stack.operator.open_area()
    settings = Settings(kafka=brokers.kafka.address, redis=brokers.redis.url, clock="manual")
    bookings = keys.BOOKINGS.of(area)

    async def fall_behind(request):
        await stale.areas.take_over(lambda owned: owned == area)
        stack.operator.book(area, request)

    async with aclosing(open_store(settings)) as store:
        bus = open_bus(settings, store)
        await bus.start()
        stale = Engine(Context(settings, store, bus), Options(effort=0), lambda _: None)
        working = asyncio.create_task(stale.run())
        try:
            await fall_behind(ride(0))
            with pytest.raises(StaleError):
                async with stale.areas.own_transaction(stale.areas[area]) as transaction:
                    transaction.write(bookings, "r0", None)
            assert await store.get(bookings, "r0")

            await fall_behind(ride(1))
            book = Book(area=area, request=Request.parse(ride(2)), digest="")
            await (await stale.receive([book.message()]))
        finally:
            working.cancel()
            await asyncio.wait([working])
        await bus.stop()

    day = stack.operator.day(area, "2030-04-01")
    pickups = [v["request"] for r in day["routes"] for v in r["visits"] if v["action"] == "pickup"]
    assert sorted(pickups) == ["r0", "r1", "r2"]
