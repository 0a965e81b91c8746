"""The one way to Redis. Hashes are read here, and changed by a Commit through an Outbox."""

import asyncio
import contextlib
import re
from collections.abc import Coroutine, Sequence
from typing import Any, NamedTuple, TypeVar

from konsai.messaging.dead_letters import DeadLetter
from konsai.messaging.store import keys, reads
from konsai.messaging.store.blobs import Blobs
from konsai.messaging.store.claims import ClaimedRequests
from konsai.messaging.store.client import LONG_TIMEOUT_S, TIMEOUT_S, Client, Script, Word
from konsai.messaging.store.errors import LostStoreError
from konsai.messaging.store.feed import Feeds
from konsai.messaging.store.keys import StoreKey
from konsai.messaging.store.lock import holding_lock
from konsai.messaging.store.marks import Marks
from konsai.messaging.store.notices import Notices
from konsai.messaging.store.reads import Read
from konsai.messaging.store.uploads import Uploads

T = TypeVar("T")

_FIELDS_A_SCAN = 5000

# ARGV: for each hash its key, a number of patterns, and those: "=" and a name, or "^" and a prefix.
_SELECT = Script("""
local hashes, at = {}, 1
while at <= #ARGV do
  local key, found, last = ARGV[at], {}, at + 1 + tonumber(ARGV[at + 1])
  for _, name in ipairs(redis.call('HKEYS', key)) do
    for i = at + 2, last do
      local wanted = ARGV[i]:sub(2)
      if name == wanted or (ARGV[i]:sub(1, 1) == '^' and name:sub(1, #wanted) == wanted) then
        found[#found + 1] = name
        found[#found + 1] = redis.call('HGET', key, name)
        break
      end
    end
  end
  hashes[#hashes + 1], at = found, last + 1
end
return hashes
""")


class Selection(NamedTuple):
    """The fields of a hash that have one of these names, or start with one of these prefixes."""

    key: StoreKey
    names: Sequence[str]
    prefixes: Sequence[str]


class Store:
    """`mirrored` says that Kafka holds a copy, so that an empty Redis is not the truth."""

    def __init__(self, client: Client, *, mirrored: bool = False) -> None:
        self.client, self.mirrored = client, mirrored
        self.blobs = Blobs(client)
        self.claims = ClaimedRequests(client)
        self.feeds = Feeds(client)
        self.marks = Marks(client)
        self.notices = Notices(client)
        self.uploads = Uploads(client)
        self._tasks: set[asyncio.Task[None]] = set()

    def in_background(self, work: Coroutine[Any, Any, None]) -> None:
        """Runs until it is done, or the store is closed."""
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def aclose(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        await self.client.aclose()

    async def ping(self) -> bool:
        return bool(await self.client.call("PING"))

    async def require_whole(self) -> None:
        """An empty store must not pass for the truth: keys would be refused, and bookings decided
        against an empty day. So one that can be trusted has a mark, which a wipe takes with it.
        """
        if self.mirrored and not await self.client.call("EXISTS", keys.WHOLE.key):
            raise LostStoreError

    async def get(self, key: StoreKey, name: str) -> bytes | None:
        return await self._read(reads.field(key, name))

    async def get_many(self, key: StoreKey, names: Sequence[str]) -> list[bytes | None]:
        return await self._read(reads.fields(key, names)) if names else []

    async def whole(self, key: StoreKey) -> dict[str, bytes]:
        return await self._read(reads.whole(key))

    async def names(self, key: StoreKey) -> list[str]:
        return await self._read(reads.names(key))

    async def count(self, key: StoreKey) -> int:
        return await self._read(reads.count(key))

    async def get_each(self, fields: Sequence[tuple[StoreKey, str]]) -> list[bytes | None]:
        return await self.client.exchange([("HGET", *field) for field in fields], LONG_TIMEOUT_S)

    async def revision(self, area: str) -> int:
        """0 for an area that the store does not have."""
        return int(await self.get(keys.HEAD.of(area), "revision") or 0)

    async def areas(self) -> list[str]:
        return await self.names(keys.AREAS.key)

    async def together(self, *questions: Read[Any], at_one_instant: bool = True) -> list[Any]:
        """The answers, in one trip. It costs less where they need not be of one instant."""
        ask = self.client.at_once if at_one_instant else self.client.exchange
        timeout_s = LONG_TIMEOUT_S if any(q.may_be_large for q in questions) else TIMEOUT_S
        replies = await ask([question.call for question in questions], timeout_s)
        return [q.convert(reply) for q, reply in zip(questions, replies, strict=True)]

    async def select(self, *selections: Selection) -> list[dict[str, bytes]]:
        """Parts of several hashes, at one instant, without carrying the rest."""
        words: list[Word] = []
        for key, names, prefixes in selections:
            patterns = [f"={name}" for name in names] + [f"^{prefix}" for prefix in prefixes]
            words += (key, len(patterns), *patterns)
        found = await self.client.run(_SELECT, words, LONG_TIMEOUT_S)
        return [reads.by_name(fields) for fields in found]

    async def starting_with(
        self, hashes: Sequence[StoreKey], prefix: str
    ) -> list[dict[str, bytes]]:
        """Each hash's fields that have the prefix, read in pages so that Redis is not held up."""
        pattern = re.sub(r"[*?\[\]\\]", r"\\\g<0>", prefix) + "*"
        found: list[dict[str, bytes]] = [{} for _ in hashes]
        cursors = dict.fromkeys(range(len(hashes)), b"0")
        while cursors:
            calls = [
                ("HSCAN", hashes[i], cursor, "MATCH", pattern, "COUNT", _FIELDS_A_SCAN)
                for i, cursor in cursors.items()
            ]
            pages = dict(zip(cursors, await self.client.exchange(calls), strict=True))
            for i, (_, fields) in pages.items():
                found[i] |= reads.by_name(fields)
            cursors = {i: cursor for i, (cursor, _) in pages.items() if cursor != b"0"}
        return found

    async def dead_letters(self) -> list[DeadLetter]:
        """Newest first."""
        kept = await self.client.call("LRANGE", keys.DEAD_LETTERS.key, 0, -1)
        return [DeadLetter.model_validate_json(letter) for letter in kept]

    def lock(self, activity: str) -> contextlib.AbstractAsyncContextManager[None]:
        """Held by one process at a time. Raises StoreError if another keeps it for long."""
        return holding_lock(self.client, activity)

    async def _read(self, question: Read[T]) -> T:
        timeout_s = LONG_TIMEOUT_S if question.may_be_large else TIMEOUT_S
        return question.convert(await self.client.call(*question.call, timeout_s=timeout_s))
