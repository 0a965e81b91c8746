"""A commit's messages as they wait in the outbox."""

from collections.abc import Sequence

from konsai.messaging import frames, topics
from konsai.messaging.bus.interface import Message
from konsai.messaging.store import mirror

# In place of a topic: a journal that also stands for the messages of its fields.
_WITH_FIELDS = "journal and fields"


def pack(messages: Sequence[Message]) -> bytes:
    if messages[0].topic == topics.DAYS and messages[0].key.startswith(mirror.JOURNAL):
        others = [message for message in messages if message.topic != topics.DAYS]
        messages = [Message(_WITH_FIELDS, *messages[0][1:]), *others]
    return frames.pack([part for m in messages for part in (m.topic.encode(), *m[1:])])


def unpack(packed: bytes) -> list[Message]:
    messages: list[Message] = []
    for topic, key, value, place in zip(*[iter(frames.unpack(packed))] * 4, strict=True):
        message = Message((topic or b"").decode(), key or b"", value, place)
        if message.topic == _WITH_FIELDS:
            journal = message._replace(topic=topics.DAYS)
            messages += (journal, *mirror.fields_in(journal))
        else:
            messages.append(message)
    return messages


def without_copies(messages: Sequence[Message]) -> list[Message]:
    return [message for message in messages if message.topic not in topics.COMPACTED]
