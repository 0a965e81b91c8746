"""An area's recent events, for followers who resume where they left off."""

from typing import Literal, NamedTuple, cast

from konsai.messaging import frames
from konsai.messaging.store import keys
from konsai.messaging.store.client import Client

FEED_LENGTH = 10_000
FeedKind = Literal["decision", "plan", "fare", "area", "reset"]
# The two numbers of a stream entry's id.
Position = tuple[int, int]
START: Position = (0, 0)


class FeedEntry(NamedTuple):
    """`audience` maps the requests that the event is about to their owners."""

    kind: FeedKind
    data: bytes
    vehicle: str = ""
    audience: bytes = b"{}"

    def packed(self) -> bytes:
        return frames.pack((self.kind.encode(), self.data, self.vehicle.encode(), self.audience))

    @classmethod
    def unpacked(cls, packed: bytes) -> "FeedEntry":
        kind, data, vehicle, audience = (part or b"" for part in frames.unpack(packed))
        return cls(cast(FeedKind, kind.decode()), data, vehicle.decode(), audience)


class FeedPage(NamedTuple):
    """`missed` says that events before these are gone, so the follower must read everything."""

    entries: list[tuple[Position, FeedEntry]]
    missed: bool


class Feeds:
    def __init__(self, client: Client) -> None:
        self._client = client

    async def end(self, area: str) -> Position:
        newest = await self._client.xrevrange(keys.FEED.of(area), count=1)
        return _position(newest[0][0]) if newest else START

    async def after(self, area: str, position: Position, most: int) -> FeedPage:
        key = keys.FEED.of(area)
        pipeline = self._client.pipeline(transaction=True)
        pipeline.xrange(key, "({}-{}".format(*position), count=most)
        pipeline.xlen(key)
        pipeline.xrange(key, count=1)
        entries, length, oldest = await pipeline.execute()
        return FeedPage(
            [(_position(at), FeedEntry.unpacked(fields[b"entry"])) for at, fields in entries],
            missed=length >= FEED_LENGTH and position < _position(oldest[0][0]),
        )


def _position(entry_id: bytes) -> Position:
    milliseconds, sequence = entry_id.split(b"-")
    return int(milliseconds), int(sequence)
