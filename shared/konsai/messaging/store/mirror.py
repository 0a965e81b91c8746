"""The store's hashes as messages on the compacted topics, and back.

Each field is one message, keyed "<hash>\\n<field>"; a deleted field is a tombstone. A commit of
several fields is preceded by a journal that holds them all, so that a crash in the middle of
publishing never leaves half a commit to restore.
"""

from collections.abc import Iterator, Sequence

from konsai.messaging import frames, topics
from konsai.messaging.bus.interface import Message
from konsai.messaging.store import keys
from konsai.messaging.store.client import Call, Client
from konsai.messaging.store.commit import Write

JOURNAL = b"journal\n"
COPIED = 0
"""The revision of a field that was copied as it stood: it replaces all before it on the topic."""
_FORMAT = b"1"


def messages_of(
    area: str, revision: int, writes: Sequence[Write], *, journal: bool
) -> list[Message]:
    """The copies of a commit's writes, all in the area's partition of their topic."""
    header, place = frames.pack((_FORMAT, b"%d" % revision)), area.encode()
    messages: list[Message] = []
    together = [header]
    for name, field, value in writes:
        if topic := keys.compacted_topic(name):
            key, framed = f"{name}\n{field}".encode(), frames.pack((value,))
            messages.append(Message(topic, key, None if value is None else header + framed, place))
            if journal and topic == topics.DAYS:
                together += (frames.pack((key,)), framed)
    if len(together) > 1:
        messages.insert(0, Message(topics.DAYS, JOURNAL + place, b"".join(together), place))
    return messages


def fields_in(journal: Message) -> list[Message]:
    """The messages that follow a journal, made again from it."""
    version, revision, *pairs = frames.unpack(journal.value or b"")
    return [
        journal._replace(
            key=key or b"", value=None if value is None else frames.pack((version, revision, value))
        )
        for key, value in zip(pairs[::2], pairs[1::2], strict=True)
    ]


def copy_of(key: keys.StoreKey, field: str, value: bytes | None) -> list[Message]:
    """A field as it stands. A tombstone alone would leave its old revision in force."""
    writes = [Write(key, field, value)]
    (copy,) = messages_of(keys.area_of(key, field), COPIED, writes, journal=False)
    if value is not None:
        return [copy]
    return [copy._replace(value=frames.pack((_FORMAT, b"%d" % COPIED, None))), copy]


def writes_of(message: Message) -> Iterator[tuple[int | None, Write]]:
    """What a message says, with its revision (None for a tombstone). Raises ValueError.

    Apply them in the topic's order, but never let a lower revision other than COPIED replace a
    higher one: a stale worker may publish late.
    """
    is_journal = message.key.startswith(JOURNAL)
    if message.value is None:
        if not is_journal:
            yield None, write_at(message.key, None)
        return
    version, revision, *rest = frames.unpack(message.value)
    if version != _FORMAT or revision is None:
        raise ValueError(f"the format {(version or b'')[:20]!r} is not known to this release")
    pairs = rest if is_journal else [message.key, *rest]
    for key, value in zip(pairs[::2], pairs[1::2], strict=True):
        yield int(revision), write_at(key or b"", value)


async def corrections(client: Client, late: Sequence[Message]) -> list[Message]:
    """What the store holds now, for copies that may have been published after newer ones.

    Compaction keeps a key's last message, which must not be the outdated one. A correction keeps
    the late copy's revision, so that it never outranks a later write; a tombstone has none, so
    its correction takes the area's.
    """
    copies = [m for m in late if m.topic in topics.COMPACTED]
    if not copies:
        return []
    fields = [m for m in copies if not m.key.startswith(JOURNAL)]
    calls: list[Call] = []
    for message in fields:
        calls.append(("HGET", *write_at(message.key, None)[:2]))
        calls.append(("HGET", keys.HEAD.of((message.partition_key or b"").decode()), "revision"))
    held = await client.at_once(calls)
    corrected = [m._replace(value=None) for m in copies if m.key.startswith(JOURNAL)]
    for message, value, revision in zip(fields, held[::2], held[1::2], strict=True):
        header = frames.unpack(message.value)[:2] if message.value else [_FORMAT, revision or b"1"]
        framed = None if value is None else frames.pack((*header, value))
        corrected.append(message._replace(value=framed))
    return corrected


def write_at(message_key: bytes, value: bytes | None) -> Write:
    name, parted, field = message_key.decode().partition("\n")
    if not parted:
        raise ValueError("the key does not name a hash and a field")
    return Write(keys.StoreKey(name), field, value)
