"""What the store records of itself: whether it can be trusted, and where its copy on Kafka is."""

from typing import NamedTuple

from konsai.messaging.store import keys
from konsai.messaging.store.client import Call, Client


class Standing(NamedTuple):
    """`copy` says where the last whole copy begins on the compacted topics."""

    whole: bool
    being_copied: bool
    being_restored: bool
    copy: bytes | None


class Marks:
    def __init__(self, client: Client) -> None:
        self._client = client

    async def read(self) -> Standing:
        marks = (keys.WHOLE, keys.COPYING, keys.RESTORING, keys.COPIED)
        whole, copying, restoring, copy = await self._client.call("MGET", *(m.key for m in marks))
        return Standing(bool(whole), bool(copying), bool(restoring), copy)

    async def begin_copy(self) -> None:
        await self._client.at_once([("SET", keys.COPYING.key, 1), ("DEL", keys.COPIED.key)])

    async def forget_copy(self) -> None:
        await self._client.call("DEL", keys.COPIED.key)

    async def trust(self, copy: bytes | None) -> None:
        """Redis has all that Kafka has. Without a `copy`, the next start makes one."""
        calls: list[Call] = [("DEL", keys.COPYING.key, keys.RESTORING.key, keys.COPIED.key)]
        calls += [("SET", keys.COPIED.key, copy)] if copy else []
        await self._client.at_once([*calls, ("SET", keys.WHOLE.key, 1)])
