"""The messages on Kafka that a snapshot of the store has not yet taken in.

They run from where each service stood just before the snapshot to where its topic ends after it.
Some of the first have been handled, and a repeat changes nothing. Some of the last rest on writes
to the store that the snapshot lacks, and are left out: their callers were answered after it.
"""

import contextlib
import json
from collections.abc import AsyncIterator

from konsai.messaging import topics
from konsai.messaging.bus.interface import MAX_BATCH, Message
from konsai.messaging.store import keys, reads, waiting
from konsai.messaging.store.snapshot import Item
from konsai_services.recovery.kafka_log import KafkaLog, Record, Spans, open_log
from konsai_services.runtime.kafka_wiring import kafka_access
from konsai_services.runtime.settings import Settings

_RESTING_ON_THE_STORE = (topics.COMMANDS, topics.COALITIONS)


class WaitingWork:
    def __init__(self, log: KafkaLog) -> None:
        self._log = log
        self._acknowledged: dict[str, dict[int, int]] = {}
        self._spans_before: dict[str, Spans] = {}
        self._held: dict[str, dict[str, bytes]] = {}

    async def note_beginning(self) -> None:
        self._spans_before = {t: await self._log.spans(t) for t in _RESTING_ON_THE_STORE}
        self._acknowledged = {t: await self._log.acknowledged(t) for t in topics.CONSUMED}

    def note(self, item: Item) -> None:
        """Is shown every item of the snapshot."""
        kind = keys.kind_of(item.key)
        if kind in (keys.HEAD, keys.CLAIMS, keys.UPLOAD):
            self._held[item.key] = {} if kind is keys.UPLOAD else reads.by_name(item.values)

    async def items(self) -> AsyncIterator[Item]:
        for topic, acknowledged in self._acknowledged.items():
            spans = {
                number: range(max(span.start, acknowledged.get(number, 0)), span.stop)
                for number, span in (await self._log.spans(topic)).items()
            }
            batch: list[Message] = []
            async for record in self._log.read(topic, spans):
                batch += [record.message] if self._has_its_footing(record) else []
                if len(batch) == MAX_BATCH:
                    yield waiting.as_item(topic, batch)
                    batch = []
            if batch:
                yield waiting.as_item(topic, batch)

    def _has_its_footing(self, record: Record) -> bool:
        """One that cannot be read is kept, to become a dead letter as it would have."""
        message = record.message
        earlier = self._spans_before.get(message.topic)
        if earlier is None or record.offset in earlier.get(record.partition, ()):
            return True
        try:
            content = json.loads(message.value or b"")
            area = content["area"]
            if message.topic == topics.COALITIONS:
                head = self._held.get(keys.HEAD.of(area), {})
                return int(content["revision"]) <= int(head.get("revision", 0))
            if content["type"] == "book":
                return content["request"]["id"] in self._held.get(keys.CLAIMS.of(area), {})
            return content["type"] != "edit_area" or keys.UPLOAD.of(content["id"]) in self._held
        except (ValueError, LookupError, TypeError):
            return True


@contextlib.asynccontextmanager
async def waiting_work(settings: Settings) -> AsyncIterator[WaitingWork]:
    async with open_log(kafka_access(settings)) as log:
        yield WaitingWork(log)
