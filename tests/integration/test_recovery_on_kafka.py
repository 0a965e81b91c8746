"""Backups and restores where Redis, the topics and the services' offsets must agree.

These delete topics, so they have a broker of their own.
"""

import asyncio
import contextlib
import logging

import pytest
from aiokafka import TopicPartition
from aiokafka.admin import AIOKafkaAdminClient, RecordsToDelete
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from konsai.messaging import topics
from konsai.messaging.bus.interface import Message
from konsai.messaging.store import keys
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.errors import LostStoreError
from konsai.messaging.store.outbox import Outbox
from konsai.model.errors import InputError
from konsai_services.embedded.valkey import EmbeddedValkey
from konsai_services.recovery import replacing
from konsai_services.recovery.adoption import adopt_store
from konsai_services.recovery.backup_file import backup
from konsai_services.recovery.kafka_log import open_log
from konsai_services.recovery.restore_file import restore_file
from konsai_services.recovery.restore_topics import restore_from_kafka
from konsai_services.recovery.topic_copy import read_copy
from konsai_services.runtime.connections import open_bus, open_store
from konsai_services.runtime.kafka_wiring import kafka_access
from konsai_services.runtime.settings import SERVICES, Settings
from tests.integration.brokers import running_brokers
from tests.services.hamlet import DATE, NEXT_DATE, hamlet, ride
from tests.services.live import eventually, live_services
from tests.services.stored import hashes_of, live_hashes

INGEST, WITHOUT_FARES = SERVICES[:1], SERVICES[:3]


class Site:
    """A Kafka deployment whose services run in the test's own event loop."""

    def __init__(self, brokers, store, admin, log, file):
        self._options = {"kafka": brokers.kafka.address, "kafka_partitions": 2}
        self.settings = Settings(redis=brokers.redis.url, **self._options)
        self.store, self.redis = store, store.client
        self.admin, self.log, self.file = admin, log, file

    def start(self, names=WITHOUT_FARES, **settings):
        return live_services(self.settings.redis, names, **self._options | settings)

    async def run(self, command, *arguments, **options):
        return await asyncio.to_thread(command, self.settings, *arguments, **options)

    async def agrees(self):
        async def same():
            return live_hashes((await read_copy(self.log)).state) == await hashes_of(self)

        return await eventually(same)

    async def booked(self):
        """One area, and one booking with a contact, all of it on the topics."""
        async with self.start() as live:
            await live.put_area()
            await live.book(ride("p1", contact="090-1"))
            await self.agrees()

    async def delete(self, *names):
        async def gone():
            return not set(names) & set(await self.admin.list_topics())

        await self.admin.delete_topics(list(names))
        await eventually(gone)

    async def cut(self, topic, most):
        """Drop each partition's oldest messages, as retention does."""
        for policy in ("delete", "compact"):
            resource = ConfigResource(ConfigResourceType.TOPIC, topic, {"cleanup.policy": policy})
            await self.admin.alter_configs([resource])

            async def deleted():
                cuts = {
                    TopicPartition(topic, n): RecordsToDelete(min(span.stop, most))
                    for n, span in (await self.log.spans(topic)).items()
                }
                with contextlib.suppress(Exception):
                    return await self.admin.delete_records(cuts)

            if policy == "delete":
                await eventually(deleted)

    @contextlib.asynccontextmanager
    async def bus(self):
        bus = open_bus(self.settings, self.store)
        await bus.start()
        try:
            yield bus
        finally:
            await bus.stop()

    async def adopt(self):
        async with self.bus() as bus:
            await adopt_store(self.store, bus, self.settings)


@pytest.fixture(scope="module")
def own_brokers(tmp_path_factory):
    with running_brokers(tmp_path_factory.mktemp("recovery")) as running:
        yield running


@pytest.fixture
async def site(own_brokers, tmp_path):
    settings = Settings(kafka=own_brokers.kafka.address, redis=own_brokers.redis.url)
    access = kafka_access(settings)
    admin = AIOKafkaAdminClient(**access.client_options())
    await admin.start()
    async with contextlib.aclosing(open_store(settings)) as store, open_log(access) as log:
        site = Site(own_brokers, store, admin, log, tmp_path / "backup")
        await store.client.flushall()
        if left := set(topics.ALL) & set(await admin.list_topics()):
            await site.delete(*left)
        yield site
    await admin.close()


async def contacts(live):
    requests = (await live.get(f"days/{DATE}/requests"))["requests"]
    return {request["id"]: request.get("contact") for request in requests}


async def leave_work_waiting(live):
    await live.book(ride("waiting", hour=14, contact="090-2"), expect=202)
    await live.cancel("p1", expect=202)
    await live.put_area(hamlet(closed=["2030-05-05"]), expect=202)
    await live.report("van-2", "r1", "broke_down", "08:00")


async def assert_the_waiting_work_is_done(live):
    async def reported():
        return (await live.day())["routes"][-1].get("broken_down")

    await eventually(reported)
    await live.call("POST", "availability", ride("after-all-that"), expect=200)
    assert (await live.decided("p1"))["status"] == "cancelled"
    assert await contacts(live) == {"p1": "090-1", "waiting": "090-2"}
    assert (await live.get("outline"))["closed"] == ["2030-05-05"]


async def test_waiting_work_moves_from_kafka_to_the_embedded_default(site, tmp_path):
    await site.booked()
    async with site.start(INGEST, decision_wait_s=0.2) as live:
        await leave_work_waiting(live)
        await site.run(backup, site.file)
    await asyncio.to_thread(restore_file, Settings(data=tmp_path / "data"), site.file)
    with EmbeddedValkey(tmp_path / "data") as valkey:
        async with live_services(valkey.url, WITHOUT_FARES) as live:
            await assert_the_waiting_work_is_done(live)


async def test_waiting_work_moves_from_the_embedded_default_to_kafka(site, tmp_path):
    with EmbeddedValkey(tmp_path / "data") as valkey:
        async with live_services(valkey.url, WITHOUT_FARES) as live:
            await live.put_area()
            await live.book(ride("p1", contact="090-1"))
        async with live_services(valkey.url, INGEST, decision_wait_s=0.05) as live:
            await leave_work_waiting(live)
    await asyncio.to_thread(backup, Settings(data=tmp_path / "data"), site.file)
    assert (await site.run(restore_file, site.file)).startswith("Restored 1 area")
    await site.agrees()
    async with site.start() as live:
        await assert_the_waiting_work_is_done(live)
        await site.agrees()
    for topic in topics.ALL:
        records = site.log.read(topic, await site.log.spans(topic))
        assert not [r async for r in records if b"090-" in (r.message.value or b"")]


async def test_going_back_to_a_backup_takes_the_topics_and_offsets_back_too(site, monkeypatch):
    async def cut_off(*_):
        raise KeyError

    await site.booked()
    await site.run(backup, site.file)
    async with site.start() as live:
        await live.put_area(hamlet("later"))
        await live.book(ride("p2", hour=14))
        await live.book(ride("p3", date=NEXT_DATE))
        key = (await live.issue("app")).key
        told = await live.store.revision("hamlet")
        with pytest.raises(InputError, match="stop Konsai's services first"):
            await site.run(restore_file, site.file, force=True)
    async with site.start(INGEST, decision_wait_s=0.2) as live:
        await live.cancel("p1", expect=202)

    with monkeypatch.context() as patch, pytest.raises(KeyError):
        patch.setattr(replacing, "copy_store", cut_off)
        await site.run(restore_file, site.file, force=True)
    with pytest.raises(LostStoreError, match="cut short"):
        await site.adopt()
    await site.run(restore_file, site.file, force=True)
    await site.agrees()

    async with site.start() as live:
        await live.book(ride("p4", hour=16))
        assert (await live.decided("p1"))["status"] == "accepted"
        assert await contacts(live) == {"p1": "090-1", "p4": None}
        await live.with_key(key).call("GET", "/v1/areas", expect=401)
        assert await live.store.revision("hamlet") > told
        await site.agrees()
    before = await hashes_of(site)
    await site.redis.flushall()
    assert (await site.run(restore_from_kafka)).startswith("Restored 1 area, 2 requests and 1 key")
    assert await hashes_of(site) == before


async def test_with_redis_lost_a_backup_adds_contacts_to_the_topics_newer_data(site, caplog):
    await site.booked()
    await site.run(backup, site.file)
    async with site.start() as live:
        async with live.feed() as feed:
            await live.book(ride("p2", hour=14, contact="since the backup"))
            seen = await feed.next()
        await site.agrees()
        await site.redis.flushall()
        with caplog.at_level(logging.WARNING):
            await live.intake(request=ride("p3", hour=16))

            async def remedy_logged():
                errors = [str(getattr(record, "error", "")) for record in caplog.records]
                return any("run `konsai restore`" in error for error in errors)

            await eventually(remedy_logged)
        assert "konsai restore" in (await live.call("GET", "/readyz", expect=503)).text

        assert "Added 1 personal record " in await site.run(restore_file, site.file)
        await live.decided("p3")
        assert await contacts(live) == {"p1": "090-1", "p2": None, "p3": None}
        async with live.feed(after=seen.id) as feed:
            assert (await feed.next()).kind == "reset"


async def expired(site):
    await site.cut(topics.DAYS, 10**6)


async def truncated(site):
    await site.cut(topics.AREAS, 2)


async def deleted(site):
    await site.delete(topics.AREAS)


async def made_again(site):
    await site.delete(topics.KEYS)
    async with site.bus():
        pass


@pytest.mark.parametrize(
    ("harm", "said"),
    [
        (expired, "konsai.days has lost its oldest messages on 2 of its 2 partitions"),
        (truncated, "konsai.areas has lost its oldest messages"),
        (deleted, "the topic konsai.areas does not exist"),
        (made_again, "konsai.keys has lost its oldest messages"),
    ],
)
async def test_topics_that_are_not_whole_fail_a_restore_and_are_mended_by_a_start(site, harm, said):
    await site.booked()
    held = {key: await site.redis.dump(key) for key in await site.redis.keys()}
    before = await hashes_of(site)
    await harm(site)
    await site.redis.flushall()
    with pytest.raises(InputError, match=said):
        await site.run(restore_from_kafka)
    assert await site.redis.keys() == []

    for key, value in held.items():
        await site.redis.restore(key, 0, value)
    await site.adopt()
    await site.redis.flushall()
    await site.run(restore_from_kafka)
    assert await hashes_of(site) == before


async def test_a_forced_restore_takes_the_whole_areas_and_names_the_others(site):
    async with site.start() as live:
        for area in ("hamlet", "torn", "behind"):
            await live.put_area(hamlet(area))
            await live.call("POST", f"/v1/areas/{area}/requests", ride("p1"), expect=201)
        await site.agrees()
        record = f"{keys.PREFIX}day:{DATE}:torn\nrequest:p1".encode()
        await live.context.bus.publish(
            [
                Message(topics.DAYS, record, None, b"torn"),
                Message(topics.DECISIONS, b"behind", b'{"revision":99}'),
                Message(topics.KEYS, b"a stranger's", b"message"),
            ]
        )
    await site.redis.flushall()
    with pytest.raises(InputError, match="nothing was restored") as refusal:
        await site.run(restore_from_kafka)
    said = await site.run(restore_from_kafka, force=True)
    for gap in (f"'torn' lacks a part of {DATE}", "'behind' lacks decisions", "a stranger's"):
        assert gap in said
        assert gap in str(refusal.value)
    assert sorted(await site.store.areas()) == ["behind", "hamlet"]
    assert await site.store.revision("behind") > 99

    await site.adopt()
    await site.redis.flushall()
    assert (await site.run(restore_from_kafka)).startswith("Restored 2 areas")


async def test_an_area_far_larger_than_a_message_comes_back_whole(site):
    await site.booked()
    meta = f"{keys.PREFIX}meta:{DATE}:hamlet"
    writes = [Write(meta, "large", b"\xa5" * 9 * 2**20)]
    writes += [Write(meta, f"owner:{n}", b"%d" % n * 200) for n in range(5000)]
    async with site.bus() as bus:
        await Outbox(site.store, bus, "engine", journal=True).send(Commit("hamlet", 9, [], writes))
    before, parts = await hashes_of(site), await site.store.whole(keys.PARTS.of("hamlet"))
    await site.redis.flushall()
    await site.run(restore_from_kafka)
    assert await hashes_of(site) == before
    assert await site.store.whole(keys.PARTS.of("hamlet")) == parts != {}


async def test_a_redis_that_is_behind_is_never_copied_over_the_topics(site):
    await site.booked()
    await site.redis.hset(keys.HEAD.of("hamlet"), "revision", 1)
    await site.store.marks.forget_copy()
    with pytest.raises(LostStoreError, match="Kafka has newer data"):
        await site.adopt()


async def test_a_data_folder_beside_kafka_is_restored_with_its_topics(site, tmp_path):
    await site.booked()
    await site.run(backup, site.file)
    async with site.start() as live:
        await live.book(ride("p2", hour=14))
        await site.agrees()
    for name, force, wanted in (("lost", False, ["p1", "p2"]), ("back", True, ["p1"])):
        beside = site.settings.model_copy(update={"redis": None, "data": tmp_path / name})
        await asyncio.to_thread(restore_file, beside, site.file, force)
        with EmbeddedValkey(beside.data) as valkey:
            async with live_services(valkey.url, INGEST, kafka=beside.kafka) as live:
                assert await contacts(live) == dict.fromkeys(wanted) | {"p1": "090-1"}
                assert live_hashes((await read_copy(site.log)).state) == await hashes_of(live)
