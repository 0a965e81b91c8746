"""Filling empty compacted topics from Redis: after a move to Kafka, or the loss of a broker."""

from collections.abc import AsyncIterator
from contextlib import aclosing
from typing import Any

from redis.asyncio import Redis

from konsai.messaging import topics
from konsai.messaging.bus.interface import Message
from konsai.messaging.bus.kafka.reader import read_topic
from konsai.messaging.store import keys, mirror
from konsai.messaging.store.commit import Write
from konsai.messaging.store.repository import Store
from konsai_services.recovery.kept_state import area_of
from konsai_services.runtime.kafka_wiring import kafka_access, kafka_bus
from konsai_services.runtime.settings import Settings

_COPYING, WHOLE = keys.COPYING.key, keys.WHOLE.key
_LOCK_S = 30
# Below every commit's, so that any later one replaces the copy.
_REVISION = 0


async def ensure_copied(store: Store, settings: Settings) -> None:
    """Services wait while the store is not marked whole, so nothing changes under the copy."""
    redis = store.client
    if await redis.exists(WHOLE) and await _kafka_holds_state(settings):
        return
    async with store.lock("copying", _LOCK_S) as renew:
        if not await redis.exists(_COPYING):
            if await _kafka_holds_state(settings):
                await store.require_whole()
                return
            if await redis.exists(WHOLE) and not await redis.exists(keys.AREAS.key):
                # A new deployment, where another service was quicker.
                return
        await redis.set(_COPYING, 1)
        await redis.delete(WHOLE)
        bus = kafka_bus(settings)
        try:
            await bus.start()
            async for messages in _copies(redis):
                await bus.publish(messages)
                await renew()
        finally:
            await bus.stop()
        await redis.rename(_COPYING, WHOLE)


async def _kafka_holds_state(settings: Settings) -> bool:
    for topic in (topics.KEYS, topics.DAYS):
        async with aclosing(read_topic(kafka_access(settings), topic)) as messages:
            if await anext(messages, None):
                return True
    return False


async def _copies(redis: Redis) -> AsyncIterator[list[Message]]:
    async for raw_name in redis.scan_iter(f"{keys.PREFIX}*", count=1000):
        name, cursor = raw_name.decode(), 0
        while keys.compacted_topic(name):
            page: Any = await redis.hscan(name, cursor, count=500)
            cursor, fields = page
            writes = [Write(name, field.decode(), value) for field, value in fields.items()]
            yield [
                message
                for write in writes
                for message in mirror.messages_of(
                    area_of(name, write.field), _REVISION, [write], journal=False
                )
            ]
            if not cursor:
                break
