"""Kafka's topics as JSON and back, through a plain client."""

import asyncio
from base64 import b64decode, b64encode

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient, NewTopic

COMPACTED = ("konsai.areas", "konsai.keys", "konsai.days")


def dump(address):
    """Each compacted topic's partitions, as lists of a key and a value in Base64."""

    async def partitions(topic, count):
        places = [TopicPartition(topic, number) for number in range(count)]
        found = [[] for _ in places]
        async with AIOKafkaConsumer(bootstrap_servers=address) as consumer:
            consumer.assign(places)
            await consumer.seek_to_beginning()
            for place, end in (await consumer.end_offsets(places)).items():
                while await consumer.position(place) < end:
                    message = await consumer.getone(place)
                    value = None if message.value is None else b64encode(message.value).decode()
                    found[place.partition].append([message.key.decode(), value])
        return found

    described = _administer(address, lambda admin: admin.describe_topics(list(COMPACTED)))
    counts = {topic["topic"]: len(topic["partitions"]) for topic in described}
    return {topic: asyncio.run(partitions(topic, counts[topic])) for topic in COMPACTED}


def load(address, topics):
    """Put a dump on a broker that does not have these topics yet."""
    compacted = {"cleanup.policy": "compact"}
    new = [NewTopic(name, len(parts), 1, None, compacted) for name, parts in topics.items()]
    created = _administer(address, lambda admin: admin.create_topics(new))
    assert not any(code for _, code, _ in created.topic_errors), created
    for topic, partitions in topics.items():
        messages = [
            (key, None if value is None else b64decode(value), number)
            for number, partition in enumerate(partitions)
            for key, value in partition
        ]
        send(address, topic, messages)


def send(address, topic, messages):
    """Each message is a key, a value, and a partition or None."""

    async def produce():
        async with AIOKafkaProducer(bootstrap_servers=address, enable_idempotence=True) as producer:
            sent = [await producer.send(topic, v, k.encode(), place) for k, v, place in messages]
            await asyncio.gather(*sent)

    asyncio.run(produce())


def names_in_use(address):
    topics = _administer(address, lambda admin: admin.list_topics())
    groups = _administer(address, lambda admin: admin.list_consumer_groups())
    names = [f"topic {name}" for name in topics] + [f"consumer group {g[0]}" for g in groups]
    return sorted(name for name in names if " konsai." in name)


def _administer(address, question):
    async def ask():
        admin = AIOKafkaAdminClient(bootstrap_servers=address)
        try:
            await admin.start()
            return await question(admin)
        finally:
            await admin.close()

    return asyncio.run(ask())
