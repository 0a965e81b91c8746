"""Everything that one step of a service changes, to be applied all or not at all."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pydantic_core import to_json

from konsai.messaging import topics
from konsai.messaging.bus.interface import Message
from konsai.messaging.commands import Command, Reply
from konsai.messaging.dead_letters import DeadLetter
from konsai.messaging.events import DecisionMade, FareChanged, PlanChanged
from konsai.messaging.store.feed import FeedEntry, FeedKind
from konsai.messaging.store.keys import StoreKey

_TOPIC_OF = {"decision": topics.DECISIONS, "plan": topics.PLANS, "fare": topics.FARES}


class Write(NamedTuple):
    """One field of one hash; None deletes it."""

    key: StoreKey
    field: str
    value: bytes | None


@dataclass
class Commit:
    """Applied only while each guard's field still holds the guard's value."""

    area: str
    revision: int
    guards: list[Write] = field(default_factory=list)
    writes: list[Write] = field(default_factory=list)
    # Keys that have no copy on a compacted topic, or whose fields `writes` deletes.
    erased: list[StoreKey] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)
    feed: list[FeedEntry] = field(default_factory=list)
    dead_letters: list[DeadLetter] = field(default_factory=list)
    replies: list[tuple[str, Reply]] = field(default_factory=list)

    def announce(
        self,
        kind: FeedKind,
        event: DecisionMade | PlanChanged | FareChanged,
        owners: dict[str, str],
    ) -> None:
        """Put the event on its topic and in the area's feed, where `version` is the revision."""
        data: dict[str, Any] = event.to_json()
        self.messages.append(Message(_TOPIC_OF[kind], self.area.encode(), to_json(data)))
        data["version"] = data.pop("revision")
        self.feed.append(FeedEntry(kind, to_json(data), event.vehicle or "", to_json(owners)))

    def answer(self, command: Command, reply: Reply) -> None:
        if command.reply_to:
            self.replies.append((command.reply_to, reply))
