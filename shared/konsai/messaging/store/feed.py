"""An area's recent events, for followers who resume where they left off."""

from typing import Literal, NamedTuple, cast

from konsai.messaging import frames
from konsai.messaging.store import keys, notices
from konsai.messaging.store.client import LONG_TIMEOUT_S, Call, Client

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
    """`missed` says that the follower may lack earlier events, and must read everything again."""

    entries: list[tuple[Position, FeedEntry]]
    missed: bool
    resume_at: Position


class Feeds:
    def __init__(self, client: Client) -> None:
        self._client = client

    async def end(self, area: str) -> Position:
        newest = await self._client.call("XREVRANGE", keys.FEED.of(area), "+", "-", "COUNT", 1)
        return _position(newest[0][0]) if newest else START

    async def after(self, area: str, position: Position, most: int) -> FeedPage:
        """A position that is not in the feed was trimmed away, or is from before a restore."""
        key, start = keys.FEED.of(area), "{}-{}".format(*position)
        found, length = await self._client.at_once(
            [("XRANGE", key, start, "+", "COUNT", most + 1), ("XLEN", key)], LONG_TIMEOUT_S
        )
        entries = [(_position(at), FeedEntry.unpacked(packed)) for at, (_, packed) in found]
        if entries and entries[0][0] == position:
            return FeedPage(entries[1:], False, entries[-1][0])
        if not entries:
            # Whatever the follower is told to read again is at least as new as this end.
            return FeedPage([], position != START, await self.end(area) if length else START)
        says_so = entries[0][1].kind == "reset"
        missed = not says_so and (position != START or length >= FEED_LENGTH)
        return FeedPage(entries, missed, entries[-1][0])


def starting_anew(area: str) -> list[Call]:
    """For a restore: leaves only a `reset`, which every follower then meets first."""
    entry = FeedEntry("reset", b"{}").packed()
    return [
        ("XADD", keys.FEED.of(area), "MAXLEN", 1, "*", "entry", entry),
        ("PUBLISH", notices.FEED_GREW, area),
    ]


def _position(entry_id: bytes) -> Position:
    milliseconds, sequence = entry_id.split(b"-")
    return int(milliseconds), int(sequence)
