"""Commits to the store, and the messages that wait there until the broker has them."""

import asyncio
import contextlib
import logging
import time
from collections.abc import Sequence
from typing import NamedTuple

from redis.exceptions import RedisError

from konsai.messaging import frames, topics
from konsai.messaging.bus.interface import Bus, BusUnavailableError, Message, until_done
from konsai.messaging.store import keys, mirror
from konsai.messaging.store.commit import Commit
from konsai.messaging.store.commit_script import SCRIPT, argument_of
from konsai.messaging.store.errors import StaleError
from konsai.messaging.store.repository import Store

log = logging.getLogger(__name__)

_CLEAR_AFTER_S = 0.1


class Outgoing(NamedTuple):
    """A commit's messages, and their place in the outbox."""

    name: str
    field: str
    messages: list[Message]


class Outbox:
    """`journal` keeps each commit whole on the compacted topics; one writer an area may use it."""

    def __init__(self, store: Store, bus: Bus, writer: str, *, journal: bool = False) -> None:
        self._client, self._bus, self._writer, self._journal = store.client, bus, writer, journal
        self._script = store.client.register_script(SCRIPT)
        self._unfinished: set[str] = set()
        self._published: list[Outgoing] = []
        self._to_clear, self._clearing = asyncio.Event(), asyncio.Lock()

    async def commit(self, commit: Commit) -> Outgoing:
        """Apply it in one transaction, or raise StaleError. Then `publish` and `clear`."""
        name = keys.OUTBOX.of(commit.area, self._writer)
        outgoing = Outgoing(name, f"{commit.revision:020}-{time.time_ns()}", self._messages(commit))
        held = (
            [("HSET", name, outgoing.field, _pack(outgoing.messages))] if outgoing.messages else []
        )
        if not await self._script(args=[argument_of(commit, *held)]):
            raise StaleError(f"the area {commit.area!r} has changed in the store")
        for letter in commit.dead_letters:
            # The reason may quote the message, so it stays off the log.
            log.warning("dead letter", extra={"topic": letter.topic, "event_id": letter.event_id})
        return outgoing

    async def publish(self, waiting: Sequence[Outgoing]) -> None:
        messages = [message for outgoing in waiting for message in outgoing.messages]
        # An area's chunks go first, so that no restored day names an area that is missing.
        chunks = [m for m in messages if m.topic == topics.AREAS and m.value is not None]
        if chunks:
            await self._bus.publish(chunks)
        if rest := [m for m in messages if m.topic != topics.AREAS or m.value is None]:
            await self._bus.publish(rest)

    async def clear(self, waiting: Sequence[Outgoing] = ()) -> None:
        """Remove these, and all that were published before, so that no older entry is left."""
        self._published += waiting
        async with self._clearing:
            count = len(self._published)
            entries = [outgoing for outgoing in self._published if outgoing.messages]
            pipeline = self._client.pipeline(transaction=False)
            for entry in entries:
                pipeline.hdel(entry.name, entry.field)
            # An entry that is gone was drained by another worker, which may have moved on since.
            removed = zip(entries, await pipeline.execute(), strict=True)
            late = [message for entry, found in removed if not found for message in entry.messages]
            if late and (corrected := await mirror.corrections(self._client, late)):
                await self._bus.publish(corrected)
            del self._published[:count]

    def clear_soon(self, waiting: Sequence[Outgoing]) -> None:
        """Saves a wait for the disk; after a crash, the last moment's messages go out again."""
        self._published += waiting
        self._to_clear.set()

    async def keep_clearing(self) -> None:
        """Does what `clear_soon` puts off, until cancelled."""
        try:
            while await self._to_clear.wait():
                await asyncio.sleep(_CLEAR_AFTER_S)
                self._to_clear.clear()
                await until_done(self.clear, "clearing the outbox")
        finally:
            with contextlib.suppress(RedisError, BusUnavailableError):
                await self.clear()

    async def send(self, *commits: Commit) -> None:
        """Commit, publish and clear, after whatever an earlier try left behind."""
        areas = {commit.area for commit in commits}
        for area in areas & self._unfinished:
            await self.drain(area)
        self._unfinished |= areas
        outcomes = await asyncio.gather(*map(self.commit, commits), return_exceptions=True)
        waiting = [outcome for outcome in outcomes if isinstance(outcome, Outgoing)]
        await self.publish(waiting)
        await self.clear(waiting)
        for outcome in outcomes:
            if isinstance(outcome, BaseException):
                raise outcome
        self._unfinished -= areas

    async def drain(self, area: str) -> None:
        """Publish whatever a crash or an outage left in the area's outbox."""
        await self.clear()
        name = keys.OUTBOX.of(area, self._writer)
        entries = sorted((await self._client.hgetall(name)).items())
        waiting = [Outgoing(name, field.decode(), _unpack(packed)) for field, packed in entries]
        await self.publish(waiting)
        await self.clear(waiting)

    def _messages(self, commit: Commit) -> list[Message]:
        letters = [
            Message(topics.DEAD_LETTERS, commit.area.encode(), d.model_dump_json().encode())
            for d in commit.dead_letters
        ]
        if not self._bus.keeps_state:
            return commit.messages + letters
        copies = mirror.messages_of(
            commit.area, commit.revision, commit.writes, journal=self._journal
        )
        return copies + commit.messages + letters


def _pack(messages: Sequence[Message]) -> bytes:
    return frames.pack(part for m in messages for part in (m.topic.encode(), *m[1:]))


def _unpack(packed: bytes) -> list[Message]:
    parts = frames.unpack(packed)
    return [
        Message((topic or b"").decode(), key or b"", value, partition_key)
        for topic, key, value, partition_key in zip(*[iter(parts)] * 4, strict=True)
    ]
