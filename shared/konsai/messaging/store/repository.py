"""The one way to Redis. Hashes are read here, and changed by a Commit through an Outbox."""

import contextlib
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from konsai.messaging.dead_letters import DeadLetter
from konsai.messaging.store import keys, reads
from konsai.messaging.store.blobs import Blobs
from konsai.messaging.store.claims import ClaimedRequests
from konsai.messaging.store.client import Client
from konsai.messaging.store.errors import LostStoreError
from konsai.messaging.store.feed import Feeds
from konsai.messaging.store.keys import StoreKey
from konsai.messaging.store.notices import Notices
from konsai.messaging.store.reads import Read
from konsai.messaging.store.uploads import Uploads

T = TypeVar("T")

# ARGV: for each key, a number of patterns and then those: "=" and a name, or "^" and a prefix.
_SELECT = """
local hashes, at = {}, 1
for k, key in ipairs(KEYS) do
  local found, last = {}, at + tonumber(ARGV[at])
  for _, name in ipairs(redis.call('HKEYS', key)) do
    for i = at + 1, last do
      local wanted = ARGV[i]:sub(2)
      if name == wanted or (ARGV[i]:sub(1, 1) == '^' and name:sub(1, #wanted) == wanted) then
        found[#found + 1] = name
        found[#found + 1] = redis.call('HGET', key, name)
        break
      end
    end
  end
  hashes[k], at = found, last + 1
end
return hashes
"""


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
        self.notices = Notices(client)
        self.uploads = Uploads(client)
        # Area -> why this process cannot serve it, for as long as that lasts.
        self.stuck: dict[str, str] = {}
        self._select = client.register_script(_SELECT)

    async def aclose(self) -> None:
        await self.client.aclose()

    async def ping(self) -> bool:
        return bool(await self.client.ping())

    async def require_whole(self) -> None:
        """An empty store must not pass for the truth: keys would be refused, and bookings decided
        against an empty day. So one that can be trusted has a mark, which a wipe takes with it.
        """
        if self.mirrored and not await self.client.exists(keys.WHOLE.key):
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

    async def areas(self) -> list[str]:
        return await self.names(keys.AREAS.key)

    async def together(self, *questions: Read[Any], at_one_instant: bool = True) -> list[Any]:
        """The answers, in one trip. It costs less where they need not be of one instant."""
        pipeline = self.client.pipeline(transaction=at_one_instant)
        for question in questions:
            pipeline.execute_command(*question.call)
        replies = await pipeline.execute()
        return [q.convert(reply) for q, reply in zip(questions, replies, strict=True)]

    async def select(self, *selections: Selection) -> list[dict[str, bytes]]:
        """Parts of several hashes, at one instant, without carrying the rest."""
        patterns: list[str] = []
        for _, names, prefixes in selections:
            patterns.append(str(len(names) + len(prefixes)))
            patterns += [f"={name}" for name in names] + [f"^{prefix}" for prefix in prefixes]
        found = await self._select([selection.key for selection in selections], patterns)
        return [reads.by_name(fields) for fields in found]

    async def dead_letters(self) -> list[DeadLetter]:
        """Newest first."""
        kept = await self.client.lrange(keys.DEAD_LETTERS.key, 0, -1)
        return [DeadLetter.model_validate_json(letter) for letter in kept]

    @contextlib.asynccontextmanager
    async def lock(self, name: str, lease_s: float) -> AsyncIterator[Callable[[], Awaitable[Any]]]:
        """Held by one process at a time. Gives a function to call before the lease runs out."""
        async with self.client.lock(keys.LOCK.of(name), timeout=lease_s, sleep=0.05) as lock:
            yield lock.reacquire

    async def _read(self, question: Read[T]) -> T:
        return question.convert(await self.client.execute_command(*question.call))
