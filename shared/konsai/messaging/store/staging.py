"""Loading data beside what is in use, in small steps, to put it in place in one."""

from collections.abc import Iterable, Iterator, Sequence

from konsai.messaging import frames
from konsai.messaging.store import feed, keys
from konsai.messaging.store.applying import Change, apply_all
from konsai.messaging.store.client import Call, Client, timeout_for
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.snapshot import PATIENCE_S, Item, all_keys, in_groups

_BYTES_A_TRIP = 2 * 1024 * 1024
_WORDS_A_CALL = 1000


class Staging:
    """One process at a time may use it: hold the store's lock for restoring."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._staged: set[str] = set()
        self._calls: list[Call] = []
        self._size = 0

    async def discard(self) -> None:
        """Also what an interrupted restore has left."""
        staged = [key for key in await all_keys(self._client) if keys.kind_of(key) is keys.STAGED]
        await self._client.exchange(_unlinking(staged), PATIENCE_S)
        self._staged, self._calls, self._size = set(), [], 0

    async def add(self, item: Item) -> None:
        for call in _loading(item):
            self._staged.add(item.key)
            self._calls.append(call)
            self._size += sum(len(word) for word in call if not isinstance(word, int))
            if self._size >= _BYTES_A_TRIP:
                await self._flush()

    async def replace_area(
        self, area: str, revision: bytes | None, outdated: Iterable[keys.StoreKey]
    ) -> bool:
        """Unless the area has moved on from this revision. What was staged is used up anyhow."""
        await self._flush()
        guard = Write(keys.HEAD.of(area), "revision", revision)
        listing = Write(keys.AREAS.key, area, b"1")
        commit = Commit(area, 0, [guard], [listing], erased=list(outdated))
        calls = [*self._renaming(), *feed.starting_anew(area)]
        (applied,) = await apply_all(self._client, [Change(commit, calls)])
        if not applied:
            await self.discard()
        self._staged = set()
        return applied

    async def replace_everything(self, areas: Iterable[str], *, finished: bool) -> None:
        """Unless `finished`, services refuse to start until `Marks.trust` is called."""
        await self._flush()
        feeds = {keys.FEED.of(area): area for area in areas}
        outdated = [
            key
            for key in await all_keys(self._client)
            if keys.kind_of(key) not in (keys.STAGED, keys.LOCK) and key not in feeds
        ]
        calls = [*_unlinking(outdated), *self._renaming()]
        calls += [call for area in feeds.values() for call in feed.starting_anew(area)]
        if not finished:
            calls.append(("SET", keys.RESTORING.key, 1))
        await self._client.at_once(calls, PATIENCE_S)
        self._staged = set()

    def _renaming(self) -> list[Call]:
        return [("RENAME", keys.STAGED.of(key), key) for key in sorted(self._staged)]

    async def _flush(self) -> None:
        calls, size, self._calls, self._size = self._calls, self._size, [], 0
        await self._client.exchange(calls, timeout_for(size))


def _unlinking(some: Sequence[str]) -> list[Call]:
    return [("UNLINK", *group) for group in in_groups(some, _WORDS_A_CALL)]


def _loading(item: Item) -> Iterator[Call]:
    key = keys.STAGED.of(item.key)
    if item.shape == "string":
        value, left_ms = item.values
        yield ("SET", key, value, *(("PX", left_ms) if int(left_ms) > 0 else ()))
    elif item.shape == "stream":
        for entry in item.values:
            yield ("XADD", key, "*", *(word or b"" for word in frames.unpack(entry)))
    else:
        command = {"hash": "HSET", "list": "RPUSH"}[item.shape]
        for words in in_groups(item.values, _WORDS_A_CALL):
            yield (command, key, *words)
