"""What only the Kafka bus has to get right."""

import asyncio
import contextlib
import os
import threading

import faust
import psutil
import pytest
from aiokafka import AIOKafkaProducer
from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType
from mode.threads import WorkerThread

from konsai.messaging import topics
from konsai.messaging.bus.interface import BusUnavailableError, Message
from konsai.messaging.bus.kafka.access import KafkaAccess
from konsai.messaging.bus.kafka.bus import KafkaBus
from konsai.messaging.bus.kafka.reader import read_topic
from konsai.messaging.bus.troubles import current_troubles
from konsai_services.embedded.local_stack.ports import free_port
from tests.integration.bus_bench import Bench
from tests.integration.waiting import eventually

AREAS = [f"area-{n}" for n in range(12)]


@pytest.fixture
def access(brokers):
    return KafkaAccess((brokers.kafka.address,))


@contextlib.asynccontextmanager
async def on_kafka(access, **options):
    async with contextlib.aclosing(Bench()) as bench:
        await bench.on_kafka(access, **options)
        yield bench


@pytest.fixture
async def bench(access):
    async with on_kafka(access) as bench:
        yield bench


def owners(readers):
    """Those that own the village, once all have joined."""
    if not all(reader.assignments for reader in readers):
        return []
    return [reader for reader in readers if reader.assignments[-1]("village")]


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
        owned = [[r.assignments[-1](area) for area in AREAS] for r in readers if r.assignments]
        halves = len(owned) == 2 and all(map(any, owned))
        return halves and all(a != b for a, b in zip(*owned, strict=True))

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


async def test_a_standby_takes_over_after_idling_past_the_poll_interval(access):
    async with on_kafka(access, partitions=1, poll_s=1) as bench:
        readers = [bench.reader(), bench.reader()]
        await eventually(lambda: len(owners(readers)) == 1, "one owner and one standby")
        rebalances = [len(reader.assignments) for reader in readers]
        await asyncio.sleep(4)
        assert [len(reader.assignments) for reader in readers] == rebalances

        (owner,) = owners(readers)
        await owner.stop()
        await bench.publish(b"after")
        readers.remove(owner)
        await eventually(lambda: readers[0].values == [b"after"], "the standby to take over")


async def test_a_reader_whose_handler_hangs_gives_way_and_joins_again_once_it_is_free(access):
    async def hang_once(_):
        if not hung:
            hung.append(owners(readers)[0])
            await freed.wait()

    hung, freed = [], asyncio.Event()
    async with on_kafka(access, partitions=1, poll_s=1) as bench:
        readers = [bench.reader(before=hang_once) for _ in range(2)]
        await eventually(lambda: len(owners(readers)) == 1, "one owner and one standby")
        await bench.publish(b"first")
        await eventually(lambda: any(reader.values for reader in readers), "the other reader")
        assert not hung[0].values

        await next(reader for reader in readers if reader not in hung).stop()
        freed.set()
        await bench.publish(b"second")
        await eventually(lambda: b"second" in hung[0].values, "it to join again")


@pytest.fixture
def faust_apps(monkeypatch):
    def remembered(*arguments, **settings):
        apps.append(build(*arguments, **settings))
        return apps[-1]

    apps, build = [], faust.App
    monkeypatch.setattr(faust, "App", remembered)
    return apps


async def test_a_faust_app_that_crashes_is_replaced_and_leaves_no_thread(
    bench, faust_apps, monkeypatch, tmp_path
):
    def faust_threads():
        return sum(isinstance(thread, WorkerThread) for thread in threading.enumerate())

    before = listening()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BROKER_URL", f"kafka://127.0.0.1:{free_port()}")
    monkeypatch.setenv("APP_VERSION", "1.4.2")
    reader = bench.reader(skipping=True)
    await bench.publish(b"before", None, b"\xff")
    await eventually(lambda: reader.values == [b"before", None, b"\xff"], "the first messages")
    await bench.wait_for_lag(0)
    assert listening() == before, "Faust opened a port"
    assert not os.listdir(), "Faust made a folder"  # noqa: PTH208

    await faust_apps[0].crash(RuntimeError("a failed commit"))
    await eventually(lambda: len(faust_apps) == 2, "a new app")
    await bench.publish(b"after")
    await eventually(lambda: b"after" in reader.values, "the next message")
    await eventually(lambda: faust_threads() == 1, "the old thread to end")


async def test_a_faust_app_that_stops_reading_without_a_word_is_replaced(access, faust_apps):
    async with on_kafka(access, session_s=1) as bench:
        reader = bench.reader(skipping=True)
        await bench.publish(b"before")
        await bench.wait_for_lag(0)
        faust_apps[-1].flow_control.suspend()
        await bench.publish(b"after")
        await eventually(lambda: b"after" in reader.values, "the next message")
        assert len(faust_apps) > 1


@pytest.mark.parametrize("skipping", [False, True])
async def test_a_refused_join_is_explained(access, skipping):
    def explained():
        return [str(each) for each in current_troubles() if "SESSION_TIMEOUT_S" in str(each)]

    async with on_kafka(access, session_s=0.5) as bench:
        bench.reader(skipping=skipping)
        (reason,) = await eventually(explained, "the reason")
        assert f"reading {bench.topic}" in reason
        assert not await bench.bus.ready()
    assert not explained()


async def test_apps_may_compress_leave_out_the_key_and_roll_back(bench, access):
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
    await bench.wait_for_lag(0)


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
