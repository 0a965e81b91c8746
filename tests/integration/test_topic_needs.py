"""What Konsai asks of its topics and of the broker's ACLs, on a broker of these tests' own."""

import asyncio
import contextlib
import uuid

import pytest
from aiokafka import AIOKafkaClient
from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.protocol.admin import CreateAclsRequest

from konsai.messaging import topics
from konsai.messaging.bus.interface import BusUnavailableError, Message, MessageRefusedError
from konsai.messaging.bus.kafka.access import KafkaAccess, Login
from konsai.messaging.bus.kafka.bus import KafkaBus
from konsai.messaging.bus.kafka.reader import read_topic
from konsai.messaging.bus.troubles import current_troubles
from konsai_services.embedded.local_stack.kafka_broker import LocalKafka
from konsai_services.embedded.local_stack.ports import LOOPBACK, free_port
from tests.integration.bus_bench import Bench
from tests.integration.waiting import eventually

# Kafka's numbers for the parts of an ACL.
TOPIC, GROUP, LITERAL, ALLOW = 2, 3, 3, 3
READ, WRITE = 3, 4


@pytest.fixture(scope="module")
def kafka(tmp_path_factory):
    """Its plain listener may do anything, and the user "limited" only what an ACL allows."""
    guarded, module = f"{LOOPBACK}:{free_port()}", "org.apache.kafka.common.security.plain"
    properties = {
        "listeners": f"SASL_PLAINTEXT://{guarded}",
        "sasl.enabled.mechanisms": "PLAIN",
        "listener.name.sasl_plaintext.plain.sasl.jaas.config": (
            f'{module}.PlainLoginModule required user_limited="secret";'
        ),
        "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
        "super.users": "User:ANONYMOUS",
        "log.cleaner.backoff.ms": "200",
        "log.segment.delete.delay.ms": "0",
    }
    with LocalKafka(tmp_path_factory.mktemp("guarded"), properties=properties) as broker:
        broker.access = KafkaAccess((broker.address,))
        broker.limited = KafkaAccess((guarded,), login=Login("PLAIN", "limited", "secret"))
        yield broker


@pytest.fixture
async def admin(kafka):
    client = AIOKafkaAdminClient(**kafka.access.client_options())
    await client.start()
    yield client
    await client.delete_topics(list(topics.ALL))
    await eventually(lambda: has_none_of(client, topics.ALL), "the topics to go")
    await client.close()


async def has_none_of(admin, names):
    return not set(names) & set(await admin.list_topics())


async def create(admin, name, settings, partitions=1):
    await admin.create_topics([NewTopic(name, partitions, 1, topic_configs=settings)])


async def allow(kafka, kind, name, operation):
    client = AIOKafkaClient(**kafka.access.client_options())
    await client.bootstrap()
    entry = CreateAclsRequest(kind, name, LITERAL, "User:limited", "*", operation, ALLOW)
    await client.send(client.get_random_node(), entry)
    await client.close()


@contextlib.asynccontextmanager
async def bus_for(access, *names):
    bus = KafkaBus(access, partitions=1, replication=1, session_s=1, names=names)
    try:
        yield bus
    finally:
        await bus.stop()


def reasons(word):
    return [str(trouble) for trouble in current_troubles() if word in str(trouble)]


@pytest.mark.parametrize(
    ("name", "setting", "value"),
    [
        (topics.DAYS, "cleanup.policy", "delete"),
        (topics.KEYS, "cleanup.policy", "compact,delete"),
        (topics.COMMANDS, "cleanup.policy", "compact"),
        (topics.INTAKE, "max.message.bytes", "100000"),
        (topics.PLANS, "min.insync.replicas", "2"),
    ],
)
async def test_a_topic_that_would_lose_messages_is_refused_by_name(
    kafka, admin, name, setting, value
):
    await create(admin, name, {setting: value})
    async with bus_for(kafka.access, name) as bus:
        with pytest.raises(BusUnavailableError, match=f"{name} has {setting}={value}"):
            await bus.start()
        assert not await bus.ready()


async def test_a_topic_with_kafkas_own_size_limit_works_and_refuses_only_the_large_message(
    kafka, admin, caplog
):
    await create(admin, topics.PLANS, {})
    small, large = (Message(topics.PLANS, b"village", bytes(size)) for size in (10, 2 << 20))
    async with bus_for(kafka.access, topics.PLANS) as bus:
        await bus.start()
        assert "konsai.plans has max.message.bytes=1048588" in caplog.text
        with pytest.raises(MessageRefusedError) as refusal:
            await bus.publish([small, large])
        assert refusal.value.message == large
        await bus.publish([small])
    assert [message async for message in read_topic(kafka.access, topics.PLANS)] == [small] * 2


async def test_a_topic_that_is_deleted_in_use_calls_for_a_restart(kafka, admin):
    async def noticed():
        return not await bus.ready() and reasons("restart")

    async with bus_for(kafka.access, topics.FARES) as bus:
        await bus.start()
        await eventually(bus.ready, "the bus to be ready")
        await admin.delete_topics([topics.FARES])
        await eventually(noticed, "the loss to be noticed")
        assert [(t.needs_restart, topics.FARES in t.cause) for t in current_troubles()] == [
            (True, True)
        ]


async def test_an_erased_value_leaves_the_disk_of_a_quiet_partition(kafka, admin):
    def is_on_disk(value):
        with contextlib.suppress(FileNotFoundError):
            files = kafka.folder.glob(f"data/{topics.DAYS}-?/*.log*")
            return any(value in file.read_bytes() for file in files)
        return True

    await create(
        admin, topics.DAYS, {"cleanup.policy": "compact", "max.compaction.lag.ms": "1000"}, 3
    )
    secret = uuid.uuid4().hex.encode()
    erased = [Message(topics.DAYS, b"day %d" % n, secret) for n in range(12)]
    kept = Message(topics.DAYS, b"another day", b"kept")
    async with bus_for(kafka.access, topics.DAYS) as bus:
        await bus.start()
        await bus.publish([*erased, kept, *(each._replace(value=None) for each in erased)])
        await asyncio.sleep(2)
        assert is_on_disk(secret), "Kafka now cleans a quiet partition by itself"

        compacting = asyncio.create_task(bus.keep_compacting())
        await eventually(lambda: not is_on_disk(secret), "the value to go")
        compacting.cancel()
    left = [message async for message in read_topic(kafka.access, topics.DAYS)]
    assert {message.key for message in left} <= {message.key for message in (*erased, kept)}
    assert [message for message in left if message.value] == [kept]


@pytest.mark.parametrize("skipping", [False, True])
async def test_each_missing_acl_is_named_and_work_begins_once_it_is_given(kafka, admin, skipping):
    async def works(call):
        with contextlib.suppress(BusUnavailableError):
            await call()
            return True

    async with contextlib.aclosing(Bench()) as bench:
        with pytest.raises(BusUnavailableError, match=f"cannot create {bench.topic}.*ACLs"):
            await bench.on_kafka(kafka.limited, session_s=1)
        await create(admin, bench.topic, {})
        await allow(kafka, TOPIC, bench.topic, READ)
        await eventually(lambda: works(bench.bus.start), "the topic to be seen")

        with pytest.raises(BusUnavailableError, match="ACLs"):
            await bench.publish(b"refused")
        await allow(kafka, TOPIC, bench.topic, WRITE)
        await eventually(lambda: works(lambda: bench.publish(b"allowed")), "a message to be taken")

        reader = bench.reader(skipping=skipping)
        await eventually(lambda: reasons("ACLs do not"), "the reason")
        await allow(kafka, GROUP, bench.topic, READ)
        await eventually(lambda: b"allowed" in reader.values, "the message")
        await eventually(lambda: not reasons("ACLs"), "the reason to go")
