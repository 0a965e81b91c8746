"""What only the Kafka bus has to get right."""

import asyncio
import threading

import psutil
import pytest
from aiokafka import AIOKafkaProducer
from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType
from mode.threads import WorkerThread

from konsai.messaging import topics
from konsai.messaging.bus.interface import BusUnavailableError, Message
from konsai.messaging.bus.kafka import agent as kafka_agent
from konsai.messaging.bus.kafka.access import KafkaAccess
from konsai.messaging.bus.kafka.bus import KafkaBus
from konsai.messaging.bus.kafka.reader import read_topic
from konsai_services.embedded.local_stack.ports import free_port
from tests.integration.bus_bench import Bench
from tests.integration.waiting import eventually

AREAS = [f"area-{n}" for n in range(12)]


@pytest.fixture
def access(brokers):
    return KafkaAccess((brokers.kafka.address,))


@pytest.fixture
async def bench(access):
    bench = Bench()
    await bench.on_kafka(access)
    yield bench
    await bench.aclose()


def listening():
    return {c.laddr for c in psutil.Process().net_connections() if c.status == psutil.CONN_LISTEN}


async def test_readers_that_come_and_go_share_the_areas_and_skip_nothing(bench):
    sent, handled = [], []

    async def note(batch):
        await asyncio.sleep(0.02)
        handled.extend(batch)

    async def keep_sending():
        for n in range(20_000):
            batch = [Message(bench.topic, area.encode(), b"%d" % n) for area in AREAS]
            await bench.bus.publish(batch)
            sent.extend(batch)
            if done.is_set():
                return
            await asyncio.sleep(0.02)

    def shared():
        owners = [[r.assignments[-1](area) for area in AREAS] for r in readers if r.assignments]
        halves = len(owners) == 2 and all(map(any, owners))
        return halves and all(a != b for a, b in zip(*owners, strict=True))

    done = asyncio.Event()
    sending = asyncio.create_task(keep_sending())
    readers = [bench.reader(before=note)]
    await eventually(lambda: handled, "the first reader")
    readers.append(bench.reader(before=note))
    await eventually(lambda: shared() and readers[1].messages, "the areas to be shared")
    await readers[0].stop()
    await eventually(lambda: all(map(readers[1].assignments[-1], AREAS)), "one owner")
    done.set()
    await sending

    await eventually(lambda: set(sent) <= set(handled), "every message")
    for area in AREAS:
        first_seen = list(dict.fromkeys(int(m.value) for m in handled if m.key == area.encode()))
        assert first_seen == list(range(len(first_seen)))


async def test_a_faust_app_that_crashes_is_replaced_and_leaves_no_thread(bench, monkeypatch):
    def remembered(*arguments):
        apps.append(build(*arguments))
        return apps[-1]

    def faust_threads():
        return sum(isinstance(thread, WorkerThread) for thread in threading.enumerate())

    apps, build = [], kafka_agent._app
    monkeypatch.setattr(kafka_agent, "_app", remembered)
    reader = bench.reader()
    await bench.publish(b"before")
    await eventually(lambda: reader.values, "the first message")
    # As Faust does when a commit fails.
    thread = apps[0].consumer._thread
    await thread.call_thread(thread.crash, RuntimeError("a failed commit"))
    await eventually(lambda: len(apps) == 2, "a new app")
    await bench.publish(b"after")
    await eventually(lambda: b"after" in reader.values, "the next message")
    await eventually(lambda: faust_threads() == 1, "the old thread to end")


async def test_apps_may_compress_leave_out_the_key_and_roll_back(bench, access):
    before = listening()
    reader = bench.reader()
    codecs = ["gzip", "snappy", "lz4", "zstd"]
    for codec in codecs:
        async with AIOKafkaProducer(**access.client_options(), compression_type=codec) as app:
            await app.send_and_wait(bench.topic, codec.encode() * 99, partition=0)
    async with AIOKafkaProducer(**access.client_options(), transactional_id=bench.topic) as app:
        await app.begin_transaction()
        await app.send_and_wait(bench.topic, b"rolled back", partition=0)
        await app.abort_transaction()
        async with app.transaction():
            await app.send_and_wait(bench.topic, None, key=b"k", partition=0)

    await eventually(lambda: None in reader.values, "the last message")
    assert reader.values == [*(codec.encode() * 99 for codec in codecs), None]
    assert reader.messages[0].key == b""
    assert listening() == before, "Faust opened a port"


async def test_a_partition_key_keeps_different_keys_in_one_order(bench, access):
    sent = [Message(bench.topic, b"%d" % n, b"v" if n % 3 else None) for n in range(50)]
    await bench.bus.publish([message._replace(partition_key=b"village") for message in sent])
    assert [message async for message in read_topic(access, bench.topic)] == sent


async def test_state_topics_are_compacted_and_incoming_ones_synced_to_disk(access):
    buses = [KafkaBus(access, partitions=4, replication=1, session_s=6) for _ in range(2)]
    await asyncio.gather(*(bus.start() for bus in buses))
    admin = AIOKafkaAdminClient(**access.client_options())
    await admin.start()
    asked = [ConfigResource(ConfigResourceType.TOPIC, name) for name in topics.ALL]
    (answer,) = await admin.describe_configs(asked)
    await admin.close()
    settings = {topic[3]: {entry[0]: entry[1] for entry in topic[4]} for topic in answer.resources}
    policies = {topic: values["cleanup.policy"] for topic, values in settings.items()}
    assert policies == {t: "compact" if t in topics.COMPACTED else "delete" for t in topics.ALL}
    synced = {topic for topic, values in settings.items() if values["flush.messages"] == "1"}
    assert synced == {topics.INTAKE, topics.REPORTS, topics.COMMANDS}


async def test_a_topic_that_cannot_be_created_is_named_with_the_reason(access):
    bus = KafkaBus(access, partitions=1, replication=3, session_s=6, names=["test.three"])
    with pytest.raises(BusUnavailableError, match=r"test\.three.*replication factor of 3"):
        await bus.start()


async def test_without_a_broker_nothing_is_confirmed():
    nowhere = KafkaAccess((f"127.0.0.1:{free_port()}",))
    bus = KafkaBus(nowhere, partitions=1, replication=1, session_s=6)
    with pytest.raises(BusUnavailableError, match=nowhere.servers[0]):
        await bus.start()
    with pytest.raises(BusUnavailableError):
        await bus.publish([Message(topics.COMMANDS, b"village", b"{}")])
    assert not await bus.ready()
