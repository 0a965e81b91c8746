"""Messages that wait on Redis Streams, for carrying them to and from Kafka."""

from collections.abc import Sequence

from konsai.messaging import frames, topics
from konsai.messaging.bus.interface import MAX_BATCH, Bus, Message
from konsai.messaging.store import keys, sending
from konsai.messaging.store.client import LONG_TIMEOUT_S, Client
from konsai.messaging.store.snapshot import Item


def as_item(topic: str, messages: Sequence[Message]) -> Item:
    """As a snapshot would have them if Redis were the bus."""
    entries = [frames.pack((b"key", m.key, b"value", m.value or b"")) for m in messages]
    return Item("stream", keys.STREAM.of(topic), entries)


async def move_to(bus: Bus, client: Client) -> None:
    """Hand over what no service has handled, and drop the streams of past events."""
    for topic in topics.CONSUMED:
        key = keys.STREAM.of(topic)
        read = ("XRANGE", key, "-", "+", "COUNT", MAX_BATCH)
        while entries := await client.call(*read, timeout_s=LONG_TIMEOUT_S):
            held = [dict(zip(words[::2], words[1::2], strict=True)) for _, words in entries]
            messages = [Message(topic, each.get(b"key", b""), each.get(b"value")) for each in held]
            await sending.send(client, bus, messages)
            await client.call("XDEL", key, *(entry_id for entry_id, _ in entries))
    await client.call("UNLINK", *map(keys.STREAM.of, topics.ALL))
