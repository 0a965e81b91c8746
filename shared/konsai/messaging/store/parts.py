"""A large message of a compacted topic, in parts that any broker takes.

The first part keeps the message's key, so that a newer value or a tombstone replaces it, and is
sent last. The others are keyed "part\\n<n>\\n<key>".
"""

from hashlib import sha256

from konsai.messaging import frames
from konsai.messaging.bus.interface import Message

# Under Kafka's default limit, and over an area's chunks.
LARGEST_WHOLE = 900_000
_PART_BYTES = 512 * 1024
_PART = b"part\n"
_FORMAT = b"2"
_BEGINNING = frames.pack((_FORMAT,))


def split(message: Message) -> list[Message]:
    value = message.value or b""
    digest, starts = sha256(value).digest(), range(0, len(value), _PART_BYTES)
    return [
        message._replace(
            key=b"%b%d\n%b" % (_PART, n, message.key) if n else message.key,
            value=frames.pack((_FORMAT, digest, b"%d" % len(starts), value[at : at + _PART_BYTES])),
        )
        for n, at in reversed(list(enumerate(starts)))
    ]


def whole_of(key: bytes) -> tuple[bytes, int]:
    """The key of the message that this key is a part of, and the part's number."""
    if not key.startswith(_PART):
        return key, 0
    _, number, whole = key.split(b"\n", 2)
    return whole, int(number)


class Joiner:
    """Takes a topic's messages in order, and gives each once it is whole."""

    def __init__(self) -> None:
        self._parts: dict[bytes, dict[int, tuple[bytes | None, int, bytes]]] = {}

    def take(self, message: Message) -> Message | None:
        """Raises ValueError for a part that cannot be read."""
        key, number = whole_of(message.key)
        if not (message.value and message.value.startswith(_BEGINNING)):
            if key in self._parts:
                self._parts[key].pop(number, None)
            return None if number else message
        _, digest, count, chunk = frames.unpack(message.value)
        held = self._parts.setdefault(key, {})
        held[number] = (digest, int(count or b""), chunk or b"")
        numbers = range(held[number][1])
        if not all(n in held and held[n][0] == digest for n in numbers):
            return None
        value = b"".join(held.pop(n)[2] for n in numbers)
        if sha256(value).digest() != digest:
            raise ValueError("its parts do not match their checksum")
        return message._replace(key=key, value=value)

    def unfinished(self) -> list[bytes]:
        """The keys whose newest value lacks a part."""
        return [key for key, held in self._parts.items() if 0 in held]
