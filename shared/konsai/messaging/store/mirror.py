"""The store's hashes as messages on the compacted topics, and back.

Each field is one message, keyed "<hash>\\n<field>"; a deleted field is a tombstone. A commit of
several fields is preceded by a journal that holds them all, so that a crash in the middle of
publishing never leaves half a commit to restore.
"""

from collections.abc import Iterator, Sequence

from konsai.messaging import frames, topics
from konsai.messaging.bus.interface import Message
from konsai.messaging.store import keys
from konsai.messaging.store.client import Client
from konsai.messaging.store.commit import Write

_FORMAT = b"1"
_JOURNAL = b"journal\n"
_MAX_JOURNAL_BYTES = 4 * 1024 * 1024


def messages_of(
    area: str, revision: int, writes: Sequence[Write], *, journal: bool
) -> list[Message]:
    """The copies of a commit's writes, all in the area's partition of their topic."""
    header, place = (_FORMAT, b"%d" % revision), area.encode()
    messages: list[Message] = []
    together: list[bytes | None] = []
    for name, field, value in writes:
        if topic := keys.compacted_topic(name):
            key = f"{name}\n{field}".encode()
            framed = None if value is None else frames.pack((*header, value))
            messages.append(Message(topic, key, framed, place))
            if journal and topic == topics.DAYS:
                together += (key, value)
    if together:
        whole = frames.pack((*header, *together))
        fitting = whole if len(whole) <= _MAX_JOURNAL_BYTES else None
        messages.insert(0, Message(topics.DAYS, _JOURNAL + place, fitting, place))
    return messages


def writes_of(message: Message) -> Iterator[tuple[int | None, Write]]:
    """What a message says, with its revision (None for a tombstone).

    Apply them in the topic's order, but never let a lower revision replace a higher one: a stale
    worker may publish late.
    """
    is_journal = message.key.startswith(_JOURNAL)
    if message.value is None:
        if not is_journal:
            yield None, _write(message.key, None)
        return
    version, revision, *rest = frames.unpack(message.value)
    if version != _FORMAT or revision is None:
        raise ValueError(f"the format {version!r} is not known to this release")
    pairs = rest if is_journal else [message.key, *rest]
    for key, value in zip(pairs[::2], pairs[1::2], strict=True):
        yield int(revision), _write(key or b"", value)


async def corrections(client: Client, late: Sequence[Message]) -> list[Message]:
    """What the store holds now, for copies that may have been published after newer ones.

    Compaction keeps a key's last message, which must not be the outdated one. A correction keeps
    the late copy's revision, so that it never outranks a later write; a tombstone has none, so
    its correction takes the area's.
    """
    copies = [m for m in late if m.topic in topics.COMPACTED]
    fields = [m for m in copies if not m.key.startswith(_JOURNAL)]
    pipeline = client.pipeline(transaction=True)
    for message in fields:
        pipeline.hget(*_write(message.key, None)[:2])
        pipeline.hget(keys.HEAD.of((message.partition_key or b"").decode()), "revision")
    held = await pipeline.execute()
    corrected = [m._replace(value=None) for m in copies if m.key.startswith(_JOURNAL)]
    for message, value, revision in zip(fields, held[::2], held[1::2], strict=True):
        header = frames.unpack(message.value)[:2] if message.value else [_FORMAT, revision or b"0"]
        framed = None if value is None else frames.pack((*header, value))
        corrected.append(message._replace(value=framed))
    return corrected


def _write(key: bytes, value: bytes | None) -> Write:
    name, field = key.decode().split("\n", 1)
    return Write(keys.StoreKey(name), field, value)
