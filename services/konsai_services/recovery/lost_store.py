"""Noticing that Redis has lost what Kafka still holds.

An empty store must not pass for the truth: keys would be refused, and bookings decided against an
empty day. So a store that can be trusted carries a mark, which a wipe takes with it.
"""

from redis.asyncio import Redis
from redis.exceptions import ConnectionError as RedisConnectionError

from konsai.messaging.store import layout
from konsai_services.runtime.settings import Settings

WHOLE = f"{layout.PREFIX}whole"


class LostStoreError(RedisConnectionError):
    """Treated as Redis being down: callers get 503, and messages wait."""

    def __init__(self) -> None:
        super().__init__("Redis has lost its data, which Kafka still holds: run `konsai restore`")


async def adopt_store(redis: Redis, settings: Settings) -> None:
    """Make sure that Redis and Kafka belong together. Raises LostStoreError for a wiped Redis."""
    if settings.kafka:
        # Kafka's client takes a while to import, and the embedded default does without.
        from konsai_services.recovery.first_copy import ensure_copied

        await ensure_copied(redis, settings)


async def require_whole_store(redis: Redis, settings: Settings) -> None:
    if settings.kafka and not await redis.exists(WHOLE):
        raise LostStoreError
