"""Publishing a commit's messages, so that none is too large whatever the commit holds."""

import json
from collections.abc import Sequence

from pydantic_core import to_json

from konsai.messaging import topics
from konsai.messaging.bus import interface
from konsai.messaging.bus.interface import Bus, Message
from konsai.messaging.store import keys, mirror, parts
from konsai.messaging.store.client import Client


def fitting(message: Message) -> Message | None:
    """An event as far as it fits a message. What is left out can be read from the store."""
    if len(message.key) + len(message.value or b"") <= interface.MAX_MESSAGE_BYTES:
        return message
    if message.topic == topics.COALITIONS:
        # The fairness-evaluator's sweep finds it.
        return None
    if message.topic == topics.PLANS:
        plan = json.loads(message.value or b"")
        plan["visits_left_out"] = len(plan.pop("visits"))
        return message._replace(value=to_json(plan))
    return message


async def send(client: Client, bus: Bus, messages: Sequence[Message]) -> None:
    """Raises what the bus and the store raise; sending the same again is then safe."""
    ready: list[Message] = []
    # A journal's parts are of no use once its fields are out, and must not outlive their day.
    spent: list[Message] = []
    lasting: list[Message] = []
    deleted: list[Message] = []
    for message in messages:
        if message.topic not in topics.COMPACTED:
            if event := fitting(message):
                ready.append(event)
        elif message.value is not None and len(message.value) > parts.LARGEST_WHOLE:
            ready += (pieces := parts.split(message))
            (spent if message.key.startswith(mirror.JOURNAL) else lasting).extend(pieces[:-1])
        else:
            ready.append(message)
            if message.value is None:
                deleted.append(message)
    await client.exchange([("HSET", _parts_key(part), part.key, 1) for part in lasting])
    orphans = await _parts_of(client, deleted, ready) if deleted else []
    ready += [part._replace(value=None) for part in (*spent, *orphans)]
    # An area's chunks go first, so that no restored day names an area that is missing.
    if chunks := [m for m in ready if m.topic == topics.AREAS and m.value is not None]:
        await bus.publish(chunks)
        ready = [m for m in ready if m.topic != topics.AREAS or m.value is None]
    if ready:
        await bus.publish(ready)
    await client.exchange([("HDEL", _parts_key(part), part.key) for part in orphans])


async def _parts_of(
    client: Client, tombstones: Sequence[Message], among: Sequence[Message]
) -> list[Message]:
    """The parts that these keys have ever had, unless a later message sets the key again."""
    last = {message.key: message for message in among}
    gone = {message.key: message for message in tombstones if last[message.key].value is None}
    held = await client.exchange([("HKEYS", key) for key in set(map(_parts_key, gone.values()))])
    wholes = {key: parts.whole_of(key)[0] for part_keys in held for key in part_keys}
    return [gone[whole]._replace(key=key) for key, whole in wholes.items() if whole in gone]


def _parts_key(message: Message) -> keys.StoreKey:
    return keys.PARTS.of((message.partition_key or b"").decode())
