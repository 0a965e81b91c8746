"""Everything in the store as of one instant, read while the services go on writing.

Most of a store is days that seldom change. Those are read a few at a time, with Redis watching
them, and the rest in one transaction. If a watched key has changed by then, fewer are trusted to
stay still in the next try, and none in the last.
"""

import datetime as dt
from collections.abc import Awaitable, Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

from konsai.messaging import frames
from konsai.messaging.store import keys
from konsai.messaging.store.client import Call, Client

T = TypeVar("T")

PATIENCE_S = 600
_KEYS_A_TRIP = 32
_KEYS_A_SCAN = 1000
_READS: dict[bytes, Callable[[str], Call]] = {
    b"hash": lambda key: ("HGETALL", key),
    b"list": lambda key: ("LRANGE", key, 0, -1),
    b"stream": lambda key: ("XRANGE", key, "-", "+"),
}
# ARGV: the prefix, and the keys and kinds to pass over. Reads whatever else there is by now.
_THE_REST = """
local prefix, skipped, found, cursor = ARGV[1], {}, {}, '0'
for i = 2, #ARGV do skipped[ARGV[i]] = true end
repeat
  local page = redis.call('SCAN', cursor, 'MATCH', prefix .. '*', 'COUNT', 1000)
  cursor = page[1]
  for _, key in ipairs(page[2]) do
    if not skipped[key] and not skipped[key:match('[^:]*', #prefix + 1)] then
      skipped[key] = true
      local shape, held = redis.call('TYPE', key).ok, {}
      if shape == 'hash' then held = redis.call('HGETALL', key)
      elseif shape == 'list' then held = redis.call('LRANGE', key, 0, -1)
      elseif shape == 'stream' then held = redis.call('XRANGE', key, '-', '+')
      elseif shape == 'string' then
        held = {redis.call('GET', key), string.format('%d', redis.call('PTTL', key))}
      end
      found[#found + 1] = {shape, key, held}
    end
  end
until cursor == '0'
return found
"""


class Item(NamedTuple):
    """What a key holds, or a part of it.

    A hash has names and values in turn; a list its elements; a stream its entries, each as frames
    of names and values; a string its value and the milliseconds left to it (-1 for no end).
    """

    shape: str
    key: str
    values: list[bytes]


class Receiver(Protocol):
    async def begin(self) -> None:
        """Forget any items so far."""

    async def add(self, items: Sequence[Item]) -> None: ...

    async def before_the_instant(self) -> None: ...


async def all_keys(client: Client) -> list[keys.StoreKey]:
    found: set[bytes] = set()
    cursor = b"0"
    while True:
        cursor, page = await client.call(
            "SCAN", cursor, "MATCH", f"{keys.PREFIX}*", "COUNT", _KEYS_A_SCAN
        )
        found.update(page)
        if cursor == b"0":
            return sorted(keys.StoreKey(key.decode()) for key in found)


async def take_snapshot(client: Client, receiver: Receiver) -> None:
    """Every key but those of LOCAL kinds, whether this release has declared it or not."""
    # Before this date, a day is over in every time zone.
    over = dt.datetime.now(dt.UTC).date() - dt.timedelta(days=2)
    for still_before in (dt.date.max, over, None):
        await receiver.begin()
        if await _attempt(client, receiver, still_before):
            return


def in_groups(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


async def _attempt(client: Client, receiver: Receiver, still_before: dt.date | None) -> bool:
    local = [kind.name for kind in keys.KINDS.values() if kind.keeping is keys.Keeping.LOCAL]
    known = [k for k in await all_keys(client) if getattr(keys.kind_of(k), "name", "") not in local]
    types = await client.exchange([("TYPE", key) for key in known], PATIENCE_S)
    shapes = {key: shape for key, shape in zip(known, types, strict=True) if shape in _READS}
    still = [key for key in shapes if still_before and _may_stay_still(key, still_before)]
    moving = sorted(shapes.keys() - still)

    def reading(some: Sequence[keys.StoreKey]) -> list[Call]:
        return [_READS[shapes[key]](key) for key in some]

    def items(some: Sequence[keys.StoreKey], held: Sequence[Any]) -> list[Item]:
        return [_item(shapes[k], k, reply) for k, reply in zip(some, held, strict=True) if reply]

    ask: Callable[[Sequence[Call]], Awaitable[list[Any]]]
    async with client.one_connection(PATIENCE_S) as ask:
        for some in in_groups(still, _KEYS_A_TRIP):
            _, *held = await ask([("WATCH", *some), *reading(some)])
            await receiver.add(items(some, held))
        await receiver.before_the_instant()
        the_rest: Call = ("EVAL", _THE_REST, 0, keys.PREFIX, *local, *shapes)
        *_, replies = await ask([("MULTI",), *reading(moving), the_rest, ("EXEC",)])
    if replies is None:
        return False
    if error := next((reply for reply in replies if isinstance(reply, Exception)), None):
        raise error
    *held, others = replies
    await receiver.add(items(moving, held) + [_item(s, k.decode(), v) for s, k, v in others])
    return True


def _may_stay_still(key: str, before: dt.date) -> bool:
    kind = keys.kind_of(key)
    if isinstance(kind, keys.ByDay):
        return (keys.place_of(key).date or before) < before
    return kind in (keys.BLOBS, keys.AREA_FILE)


def _item(shape: bytes, key: str, held: list[Any]) -> Item:
    if shape == b"stream":
        held = [frames.pack(fields) for _, fields in held]
    elif shape not in (b"hash", b"list", b"string"):
        raise ValueError(f"{key!r} is a {shape.decode()}, which Konsai never stores")
    return Item(shape.decode(), key, held)
