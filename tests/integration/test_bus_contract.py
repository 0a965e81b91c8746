"""The rules that hold on both buses."""

import asyncio
import random
import time

import pytest

from konsai.messaging.bus.inbox import MAX_UNFINISHED
from konsai.messaging.bus.interface import (
    MAX_BATCH,
    MAX_MESSAGE_BYTES,
    Message,
    MessageRefusedError,
)
from konsai.messaging.bus.kafka.access import KafkaAccess
from konsai.messaging.bus.streams import StreamsBus
from konsai.messaging.store.client import connect
from tests.integration.bus_bench import Bench
from tests.integration.waiting import eventually


@pytest.fixture(params=["kafka", "streams"])
async def bench(request, brokers):
    bench = Bench()
    async with connect(brokers.redis.url, db=1) as redis:
        if request.param == "kafka":
            access = KafkaAccess((brokers.kafka.address,))
            await bench.on_kafka(access)
        else:
            bench.bus = StreamsBus(redis)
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
    await bench.wait_for_lag(0)
    await bench.publish(b"second", b"third")
    await eventually(stuck.is_set, "the handler to hang")
    await reader.stop()

    successor = bench.reader()
    await eventually(lambda: b"third" in successor.values, "the rest")
    assert successor.values == [b"second", b"third"]


async def test_batches_that_finish_later_are_acknowledged_in_order_while_more_are_read(bench):
    async def take(_):
        futures.append(asyncio.get_running_loop().create_future())
        return futures[-1]

    futures = []
    reader = bench.reader(before=take)
    for count, value in enumerate((b"first", b"second", b"third"), 1):
        await bench.publish(value)
        await eventually(lambda count=count: len(futures) == count, "the next batch")
    futures[2].set_result(None)
    futures[0].set_result(None)
    await bench.wait_for_lag(2)

    await reader.stop()
    assert futures[1].cancelled()
    successor = bench.reader()
    await eventually(lambda: b"third" in successor.values, "the rest")
    assert successor.values == [b"second", b"third"]


async def test_reading_stops_while_too_much_is_unfinished_and_then_goes_on(bench):
    async def take(_):
        return finished

    finished, count = asyncio.get_running_loop().create_future(), 3 * MAX_UNFINISHED
    await bench.publish(*(b"%0200d" % n for n in range(count)))
    reader = bench.reader(before=take)
    await eventually(lambda: len(reader.messages) >= MAX_UNFINISHED, "the first of them")
    await eventually(lambda: bench.bus.stalls()[bench.topic] > 1, "a second without progress")
    assert len(reader.messages) < 2 * MAX_UNFINISHED

    finished.set_result(None)
    await bench.wait_for_lag(0)
    assert list(map(int, reader.values)) == list(range(count))
    assert bench.bus.stalls() == {bench.topic: 0}


async def test_the_lag_counts_what_waits_and_gives_the_age_of_the_oldest(bench):
    await bench.wait_for_lag(0)
    before = time.time()
    await bench.publish(b"first")
    after = time.time()
    await asyncio.sleep(0.3)
    await bench.publish(b"second", b"third")

    asked = time.time()
    lags = await bench.bus.lag(bench.topic, bench.topic)
    messages, oldest_s = lags.pop(bench.bus.partition_of(bench.topic, "village"))
    assert (messages, lags) == (3, {})
    assert asked - after - 0.01 <= oldest_s <= time.time() - before + 0.01


async def test_the_largest_message_goes_through_and_a_larger_one_stops_its_whole_call(bench):
    largest = bytes(MAX_MESSAGE_BYTES - len(b"village"))
    with pytest.raises(MessageRefusedError, match="over the limit of 8 MiB") as refusal:
        await bench.publish(b"small", largest + b"!")
    assert len(refusal.value.message.value) == len(largest) + 1

    await bench.publish(largest)
    reader = bench.reader()
    await eventually(lambda: reader.values, "the message")
    assert reader.values == [largest]
