"""What a store holds, for comparing one with another."""

from konsai.messaging import topics
from konsai.messaging.store import keys
from konsai_services.recovery.kept_state import KeptState


async def hashes_of(live, wanted=keys.compacted_topic):
    names = [name.decode() for name in await live.redis.keys()]
    return {name: await live.store.whole(name) for name in names if wanted(name)}


async def at_rest(live):
    await live.settled(topics.REPORTS, topics.COMMANDS)
    return await hashes_of(live)


def compacted(messages):
    """Each key's last message, in the order of those, as Kafka leaves a topic."""
    last = {}
    for message in messages:
        last.pop((message.topic, message.key), None)
        last[message.topic, message.key] = message
    return [message for message in last.values() if message.value is not None]


def kept_from(messages):
    kept = KeptState()
    for message in messages:
        kept.apply(message)
    return kept


def live_hashes(kept):
    found = {}
    for area, hashes in kept.areas.items():
        for key in filter(keys.compacted_topic, hashes):
            if fields := kept.live(area, key):
                found[key] = found.get(key, {}) | fields
    return found
