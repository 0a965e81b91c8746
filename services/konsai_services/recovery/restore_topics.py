"""`konsai restore`: Redis, rebuilt from Kafka's compacted topics."""

import asyncio
import datetime as dt
import json
import logging
from contextlib import aclosing
from typing import Any

from redis.asyncio import Redis
from redis.exceptions import RedisError, WatchError

from konsai.messaging import topics
from konsai.messaging.bus.interface import BusUnavailableError
from konsai.messaging.bus.kafka.reader import read_topic
from konsai.messaging.store import keys
from konsai.model.errors import InputError, Problem
from konsai_services.recovery.kept_state import Hashes, KeptState, kind_of
from konsai_services.recovery.wording import counted
from konsai_services.runtime.connections import open_store
from konsai_services.runtime.kafka_wiring import kafka_access
from konsai_services.runtime.settings import Settings

_FIELDS_AT_ONCE = 500


def restore_from_kafka(settings: Settings) -> str:
    """Safe to repeat, and beside running services: Redis is never taken back in time."""
    if not settings.kafka:
        message = "name the broker to restore from, or name a backup: konsai restore FILE"
        raise InputError(Problem(message, "KONSAI_KAFKA"))
    logging.getLogger("aiokafka").setLevel("CRITICAL")
    try:
        return asyncio.run(_restore(settings))
    except BusUnavailableError as error:
        raise InputError(Problem(str(error), "KONSAI_KAFKA")) from error
    except RedisError as error:
        raise InputError(Problem(str(error), "KONSAI_REDIS")) from error


async def _restore(settings: Settings) -> str:
    async with aclosing(open_store(settings).client) as redis:
        await redis.ping()
        state, unreadable = await _read(settings)
        if not (state.keys or state.areas):
            raise InputError(Problem("its topics hold nothing to restore", "KONSAI_KAFKA"))
        # An id that was sent commands, and never defined, has a revision and nothing else.
        areas = {area: hashes for area, hashes in state.areas.items() if keys.AREAS.key in hashes}
        restored = [hashes for area, hashes in areas.items() if await _put(redis, area, hashes)]
        added = await _put_keys(redis, state.keys)
        await redis.set(keys.WHOLE.key, 1)
    requests = sum(_count(hashes, "bookings") for hashes in restored)
    summary = (
        f"Restored {counted(len(restored), 'area')}, {counted(requests, 'request')} and "
        f"{counted(added, 'key')} from Kafka."
    )
    if current := len(areas) - len(restored):
        summary += f" Redis was already up to date for {counted(current, 'area')}."
    if unreadable:
        summary += f" Left out {counted(len(unreadable), 'unreadable message')}: {unreadable[0]}."
    return summary


async def _read(settings: Settings) -> tuple[KeptState, list[str]]:
    state, unreadable = KeptState(), []
    for topic in topics.COMPACTED:
        async for message in read_topic(kafka_access(settings), topic):
            try:
                state.apply(message)
            except ValueError as error:
                unreadable.append(f"{topic}, key {message.key[:100]!r}: {error}")
    return state, unreadable


async def _put(redis: Redis, area: str, hashes: Hashes) -> bool:
    """All of the area in one transaction, unless Redis has it as new or newer."""
    head = keys.HEAD.of(area)
    async with redis.pipeline(transaction=True) as pipeline:
        await pipeline.watch(head)
        if int(await pipeline.hget(head, "revision") or 0) >= int(hashes[head]["revision"] or 0):
            return False
        # What an older copy of Redis holds for the area would now be wrong.
        days: Any = await pipeline.hkeys(keys.DATES.of(area))
        dates = [dt.date.fromisoformat(day.decode()) for day in days]
        outdated = [key for day in dates for key in keys.of_day(area, day)]
        outdated += [keys.OUTBOX.of(area, writer) for writer in ("engine", "fares")]
        pipeline.multi()  # type: ignore[no-untyped-call]
        pipeline.unlink(*outdated, *(name for name in hashes if name != keys.AREAS.key))
        for name, fields in hashes.items():
            live = [(field, value) for field, value in fields.items() if value is not None]
            for at in range(0, len(live), _FIELDS_AT_ONCE):
                pipeline.hset(name, mapping=dict(live[at : at + _FIELDS_AT_ONCE]))
        try:
            await pipeline.execute()
        except WatchError:
            return await _put(redis, area, hashes)
    return True


async def _put_keys(redis: Redis, kept: dict[str, bytes | None]) -> int:
    """A key that either side has revoked stays revoked."""
    added = 0
    for key, stored in kept.items():
        if stored and json.loads(stored).get("revoked"):
            await redis.hset(keys.API_KEYS.key, key, stored)
        elif stored:
            added += await redis.hsetnx(keys.API_KEYS.key, key, stored)
    return added


def _count(hashes: Hashes, kind: str) -> int:
    values = (
        v for name, fields in hashes.items() if kind_of(name) == kind for v in fields.values()
    )
    return sum(value is not None for value in values)
