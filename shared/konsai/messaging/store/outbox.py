"""Commits to the store, and the messages that wait there until the broker has them."""

import asyncio
import contextlib
import logging
import time
from collections.abc import Sequence
from typing import NamedTuple

from konsai.messaging import topics
from konsai.messaging.bus.interface import (
    Bus,
    BusUnavailableError,
    Message,
    MessageRefusedError,
    until_done,
)
from konsai.messaging.bus.streams import ANNOUNCEMENTS_KEPT, StreamsBus
from konsai.messaging.bus.troubles import Trouble
from konsai.messaging.store import keys, mirror, outbox_entry, sending
from konsai.messaging.store.applying import Change, apply_all
from konsai.messaging.store.client import LONG_TIMEOUT_S, Call
from konsai.messaging.store.commit import Commit
from konsai.messaging.store.errors import StaleError, StoreError, is_passing
from konsai.messaging.store.repository import Store

log = logging.getLogger(__name__)

_CLEAR_AFTER_S = 0.1
_DRAINED_AT_ONCE = 16
_FIRST_RETRY_S, _LONGEST_RETRY_S = 1.0, 60.0


class Outgoing(NamedTuple):
    """A commit's messages that are still to be published, and their place in the outbox."""

    area: str
    field: str
    messages: list[Message]


class Outbox:
    """`journal` keeps each commit whole on the compacted topics; one writer an area may use it."""

    def __init__(self, store: Store, bus: Bus, writer: str, *, journal: bool = False) -> None:
        self._store, self._client, self._bus = store, store.client, bus
        self._writer, self._journal = writer, journal
        self._unfinished: set[str] = set()
        self._published: list[Outgoing] = []
        self._to_clear, self._clearing = asyncio.Event(), asyncio.Lock()
        # For areas with a message that the broker refuses: how many commits wait behind it.
        self._held_back: dict[str, int] = {}

    async def commit(self, commit: Commit) -> Outgoing:
        """Apply it in one transaction, or raise StaleError. Then `publish` and `clear`."""
        (outcome,) = await self.commit_all([commit])
        if isinstance(outcome, StaleError):
            raise outcome
        return outcome

    async def commit_all(self, commits: Sequence[Commit]) -> list[Outgoing | StaleError]:
        """In one trip and one write to disk. A stale one voids the later ones of its area."""
        if not commits:
            return []
        prepared = [self._prepare(commit) for commit in commits]
        applied = await apply_all(self._client, [change for change, _ in prepared])
        outcomes: list[Outgoing | StaleError] = []
        for commit, (_, outgoing), done in zip(commits, prepared, applied, strict=True):
            if not done:
                outcomes.append(StaleError(f"the area {commit.area!r} has changed in the store"))
                continue
            outcomes.append(outgoing)
            for letter in commit.dead_letters:
                # The reason may quote the message, so it stays off the log.
                about = {"topic": letter.topic, "event_id": letter.event_id}
                log.warning("dead letter", extra=about)
        return outcomes

    async def publish(self, waiting: Sequence[Outgoing]) -> None:
        """A message that the broker refuses holds back its own area's, and no other's."""
        going = []
        for outgoing in waiting:
            if outgoing.area in self._held_back:
                self._hold_back(outgoing)
            elif outgoing.messages:
                going.append(outgoing)
        try:
            await self._send(going)
        except MessageRefusedError:
            for area in dict.fromkeys(outgoing.area for outgoing in going):
                await self._publish_apart([each for each in going if each.area == area])

    async def clear(self, waiting: Sequence[Outgoing] = ()) -> None:
        """Remove these, and all that were published before, so that no older entry is left."""
        self._published += [outgoing for outgoing in waiting if outgoing.messages]
        async with self._clearing:
            entries = self._published[:]
            found = await self._client.exchange(
                [("HDEL", self._key(entry.area), entry.field) for entry in entries]
            )
            # An entry that is gone was drained by another worker, which may have moved on since.
            removed = zip(entries, found, strict=True)
            late = [message for entry, held in removed if not held for message in entry.messages]
            if corrected := await mirror.corrections(self._client, late):
                await self._send_corrections(corrected)
            del self._published[: len(entries)]

    def clear_soon(self, waiting: Sequence[Outgoing]) -> None:
        """Saves a wait for the disk; after a crash, the last moment's messages go out again."""
        self._published += [outgoing for outgoing in waiting if outgoing.messages]
        if self._published:
            self._to_clear.set()

    async def keep_clearing(self) -> None:
        """Does what `clear_soon` puts off, until cancelled."""
        try:
            while await self._to_clear.wait():
                await asyncio.sleep(_CLEAR_AFTER_S)
                self._to_clear.clear()
                await until_done(self.clear, "clearing the outbox")
        finally:
            with contextlib.suppress(StoreError, BusUnavailableError):
                await self.clear()

    async def send(self, *commits: Commit) -> None:
        """Commit, publish and clear, after whatever an earlier try left behind."""
        areas = {commit.area for commit in commits}
        for area in areas & self._unfinished:
            await self.drain(area)
        self._unfinished |= areas
        outcomes = await self.commit_all(commits)
        waiting = [outcome for outcome in outcomes if isinstance(outcome, Outgoing)]
        await self.publish(waiting)
        await self.clear(waiting)
        for outcome in outcomes:
            if isinstance(outcome, StaleError):
                raise outcome
        self._unfinished -= areas

    async def drain(self, area: str) -> None:
        """Publish whatever a crash or an outage left in the area's outbox."""
        if area in self._held_back:
            self._held_back[area] += 1
            return
        try:
            await self._drain(area, _DRAINED_AT_ONCE)
        except Exception as error:
            if is_passing(error) or isinstance(error, BusUnavailableError):
                raise
            self._start_holding_back(area, error)

    def _prepare(self, commit: Commit) -> tuple[Change, Outgoing]:
        area, messages = commit.area, commit.messages
        if commit.dead_letters:
            letters = (letter.model_dump_json().encode() for letter in commit.dead_letters)
            messages = messages + [Message(topics.DEAD_LETTERS, area.encode(), d) for d in letters]
        if self._bus.keeps_state:
            copies = mirror.messages_of(area, commit.revision, commit.writes, journal=self._journal)
            messages = copies + messages
        elif isinstance(self._bus, StreamsBus):
            # The topics are in the same Redis, so the commit itself publishes.
            calls = [_adding(event) for event in map(sending.fitting, messages) if event]
            return Change(commit, calls), Outgoing(area, "", [])
        field = f"{commit.revision:020}-{time.time_ns()}"
        calls = [("HSET", self._key(area), field, outbox_entry.pack(messages))] if messages else []
        return Change(commit, calls), Outgoing(area, field, messages)

    async def _drain(self, area: str, at_once: int) -> None:
        await self.clear()
        key = self._key(area)
        fields = sorted(await self._store.names(key))
        for start in range(0, len(fields), at_once):
            some = fields[start : start + at_once]
            held = await self._client.call("HMGET", key, *some, timeout_s=LONG_TIMEOUT_S)
            waiting = [
                Outgoing(area, field, outbox_entry.unpack(packed))
                for field, packed in zip(some, held, strict=True)
                if packed
            ]
            await self._send(waiting)
            await self.clear(waiting)

    async def _send(self, waiting: Sequence[Outgoing]) -> None:
        messages = [message for outgoing in waiting for message in outgoing.messages]
        if not self._bus.keeps_state:
            # Left from a time on Kafka.
            messages = outbox_entry.without_copies(messages)
        if messages:
            await sending.send(self._client, self._bus, messages)

    async def _send_corrections(self, corrected: Sequence[Message]) -> None:
        """A refusal must not keep every area's entries from being cleared."""
        try:
            await sending.send(self._client, self._bus, corrected)
        except MessageRefusedError as error:
            log.error("a late copy could not be corrected", extra={"error": error})
            await self._store.marks.forget_copy()

    async def _publish_apart(self, of_one_area: Sequence[Outgoing]) -> None:
        try:
            await self._send(of_one_area)
        except MessageRefusedError as error:
            self._start_holding_back(of_one_area[0].area, error)
            for outgoing in of_one_area:
                self._hold_back(outgoing)

    def _hold_back(self, outgoing: Outgoing) -> None:
        """Its entry stays in the store, since `clear` passes over one without messages."""
        self._held_back[outgoing.area] += 1
        outgoing.messages.clear()

    def _start_holding_back(self, area: str, error: Exception) -> None:
        if area not in self._held_back:
            self._held_back[area] = 0
            trouble = Trouble(f"publishing for the area {area!r}")
            trouble.failed(error)
            self._store.in_background(self._keep_trying(area, trouble))

    async def _keep_trying(self, area: str, trouble: Trouble) -> None:
        """An operator may raise the broker's limit, or delete an entry that cannot be read."""
        pause_s = _FIRST_RETRY_S
        with trouble:
            while area in self._held_back:
                await asyncio.sleep(pause_s)
                behind = self._held_back[area]
                try:
                    await self._drain(area, at_once=1)
                except Exception as error:
                    trouble.failed(error)
                    pause_s = min(max(2 * pause_s, _FIRST_RETRY_S), _LONGEST_RETRY_S)
                    continue
                pause_s = 0
                if behind == self._held_back[area]:
                    del self._held_back[area]
            trouble.over()

    def _key(self, area: str) -> keys.StoreKey:
        return keys.OUTBOX.of(area, self._writer)


def _adding(message: Message) -> Call:
    bound = ("MAXLEN", "~", ANNOUNCEMENTS_KEPT) if message.topic in topics.ANNOUNCED else ()
    fields = ("key", message.key, "value", message.value or b"")
    return ("XADD", keys.STREAM.of(message.topic), *bound, "*", *fields)
