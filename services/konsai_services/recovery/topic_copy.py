"""Reading the store's copy from the compacted topics.

A whole copy is written between two marks on every partition. Kafka deletes from the beginning of a
partition, so while the first mark is there, nothing of the copy or after it has been lost.
"""

import re
from contextlib import aclosing
from dataclasses import dataclass, field

from pydantic import BaseModel

from konsai.messaging import topics
from konsai_services.recovery.kafka_log import KafkaLog, Spans
from konsai_services.recovery.kept_state import KeptState

BEGUN, FINISHED = b"copy\nbegun", b"copy\nfinished"
_REVISION = re.compile(rb'"revision":(\d+)')
# A topic and one of its partitions.
Partition = tuple[str, int]


class CopyPlace(BaseModel):
    """A copy's name, and by topic and partition the offset of its first mark."""

    name: str
    offsets: dict[str, dict[int, int]]


@dataclass
class TopicCopy:
    state: KeptState
    spans: dict[str, Spans]
    # For each partition, its newest marks: the copy's name, and for the first its offset.
    begun: dict[Partition, tuple[bytes, int]] = field(default_factory=dict)
    finished: dict[Partition, bytes] = field(default_factory=dict)
    begun_ms: int = 0
    unreadable: dict[Partition, list[str]] = field(default_factory=dict)

    def partitions(self) -> list[Partition]:
        return [(topic, number) for topic, spans in self.spans.items() for number in sorted(spans)]

    def place(self) -> CopyPlace | None:
        """None unless one copy has both its marks on every partition."""
        names = {self.begun.get(each, (None,))[0] for each in self.partitions()}
        names |= {self.finished.get(each) for each in self.partitions()}
        if len(names) != 1 or not (name := names.pop()) or not all(self.spans.values()):
            return None
        offsets = {
            topic: {number: self.begun[topic, number][1] for number in spans}
            for topic, spans in self.spans.items()
        }
        return CopyPlace(name=name.decode(), offsets=offsets)


async def read_copy(log: KafkaLog, *, values: bool = True) -> TopicCopy:
    # Days first: an area's definition is published before the day that names it.
    spans = {topic: await log.spans(topic) for topic in reversed(topics.COMPACTED)}
    copy = TopicCopy(KeptState(values=values), spans)
    for topic, held in spans.items():
        async for message, number, offset, written_ms in log.read(topic, held):
            if message.key == BEGUN:
                copy.begun[topic, number] = (message.value or b"", offset)
                copy.begun_ms = max(copy.begun_ms, written_ms)
                copy.unreadable.pop((topic, number), None)
            elif message.key == FINISHED:
                copy.finished[topic, number] = message.value or b""
            elif message.value is not None or b"\n" in message.key:
                try:
                    copy.state.apply(message)
                except ValueError as error:
                    said = f"{topic}, key {message.key[:100]!r}: {error}"
                    copy.unreadable.setdefault((topic, number), []).append(said)
    return copy


async def still_stands(log: KafkaLog, place: CopyPlace) -> bool:
    """Whether every partition still has the copy's first mark."""
    for topic in topics.COMPACTED:
        spans, offsets = await log.spans(topic), place.offsets.get(topic, {})
        if spans.keys() != offsets.keys() or any(at not in spans[n] for n, at in offsets.items()):
            return False
        marks = {number: range(at, at + 1) for number, at in offsets.items()}
        found = [record.message[1:3] async for record in log.read(topic, marks)]
        if not found or found != [(BEGUN, place.name.encode())] * len(marks):
            return False
    return True


async def holds_data(log: KafkaLog) -> bool:
    """Quick where they do."""
    for topic in (topics.KEYS, topics.DAYS):
        async with aclosing(log.read(topic, await log.spans(topic))) as records:
            async for (_, key, value, _), *_ in records:
                if value and key not in (BEGUN, FINISHED):
                    return True
    return False


async def announced_revisions(log: KafkaLog, spans: Spans, since_ms: int = 0) -> dict[str, int]:
    """By area, the newest revision that a decision on its topic has."""
    newest: dict[str, int] = {}
    async for message, _, _, written_ms in log.read(topics.DECISIONS, spans):
        if written_ms >= since_ms and (found := _REVISION.search(message.value or b"")):
            area = message.key.decode(errors="replace")
            newest[area] = max(newest.get(area, 0), int(found[1]))
    return newest
