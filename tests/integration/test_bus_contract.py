"""The rules that hold on both buses."""

import asyncio
import random

import pytest
from redis.asyncio import Redis

from konsai.messaging.bus.interface import MAX_BATCH, Message
from konsai.messaging.bus.kafka.access import KafkaAccess
from konsai.messaging.bus.streams import StreamsBus
from konsai.messaging.store import keys
from tests.integration.bus_bench import Bench, acknowledged_by
from tests.integration.waiting import eventually


async def is_empty(redis, stream):
    return not await redis.xlen(stream)


@pytest.fixture(params=["kafka", "streams"])
async def bench(request, brokers):
    bench = Bench()
    async with Redis.from_url(brokers.redis.url, db=1, protocol=2) as redis:
        if request.param == "kafka":
            access = KafkaAccess((brokers.kafka.address,))
            await bench.on_kafka(access)
            bench.has_acknowledged = lambda: acknowledged_by(access, bench.topic)
        else:
            bench.bus = StreamsBus(redis)
            bench.has_acknowledged = lambda: is_empty(redis, keys.STREAM.of(bench.topic))
        yield bench
        await bench.aclose()


async def test_each_keys_messages_arrive_whole_and_in_order_even_if_sent_before_the_reader(bench):
    sent = [Message(bench.topic, b"area-%d" % (n % 7), b"%d" % n) for n in range(2500)]
    sent.append(Message(bench.topic, b"area-0", random.Random(0).randbytes(2 << 20)))
    sent.append(Message(bench.topic, "南牧".encode(), b"\xff not json"))
    await bench.bus.publish(sent[:2000])
    reader = bench.reader(before=lambda _: asyncio.sleep(0.005))
    await eventually(bench.bus.ready, "the bus to be ready")
    await bench.bus.publish(sent[2000:])

    await eventually(lambda: len(reader.messages) >= len(sent), "every message")
    assert sorted(reader.messages, key=lambda m: m.key) == sorted(sent, key=lambda m: m.key)
    assert 1 < max(map(len, reader.batches)) <= MAX_BATCH
    assert all(reader.assignments[-1](f"area-{n}") for n in range(7))


async def test_a_batch_whose_handler_fails_is_tried_again_before_any_later_one(bench):
    async def fail_twice(_):
        if len(reader.batches) <= 2:
            await bench.publish(b"later %d" % len(reader.batches))
            raise ConnectionError("Redis is down")

    await bench.publish(b"first")
    reader = bench.reader(before=fail_twice)

    await eventually(lambda: len(reader.messages) >= 3, "every message")
    assert reader.values == [b"first", b"later 1", b"later 2"]
    assert reader.batches[0] == reader.batches[1] == reader.batches[2]


async def test_the_next_reader_gets_what_was_not_finished_and_nothing_that_was(bench):
    stuck = asyncio.Event()

    async def hang_on_second(batch):
        if batch[0].value == b"second":
            stuck.set()
            await asyncio.Event().wait()

    await bench.publish(b"first")
    reader = bench.reader(before=hang_on_second)
    await eventually(lambda: reader.messages, "the first message")
    await eventually(bench.has_acknowledged, "its acknowledgement")
    await bench.publish(b"second", b"third")
    await eventually(stuck.is_set, "the handler to hang")
    await reader.stop()

    successor = bench.reader()
    await eventually(lambda: b"third" in successor.values, "the rest")
    assert successor.values == [b"second", b"third"]
