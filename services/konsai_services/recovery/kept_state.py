"""The store as the compacted topics have it."""

from collections import defaultdict

from konsai.messaging.bus.interface import Message
from konsai.messaging.store import keys, mirror

# Hash -> field -> value, or None where the field was deleted.
Hashes = dict[str, dict[str, bytes | None]]


class KeptState:
    def __init__(self) -> None:
        self.keys: dict[str, bytes | None] = {}
        self.areas: dict[str, Hashes] = defaultdict(lambda: defaultdict(dict))
        self._revisions: dict[str, dict[str, int]] = defaultdict(dict)

    def apply(self, message: Message) -> None:
        """Take messages in their partition's order. Raises ValueError for an unreadable one."""
        for revision, (name, field, value) in mirror.writes_of(message):
            if keys.compacted_topic(name) != message.topic:
                raise ValueError(f"{name!r} does not belong on this topic")
            if revision is not None:
                # A stale worker may publish an old commit after a newer one.
                if revision < self._revisions[name].get(field, 0):
                    continue
                self._revisions[name][field] = revision
            if name == keys.API_KEYS.key:
                self.keys[field] = value
            else:
                self.areas[area_of(name, field)][name][field] = value


def kind_of(name: str) -> str:
    return name.removeprefix(keys.PREFIX).partition(":")[0]


def area_of(name: str, field: str) -> str:
    """Keys belong to no area."""
    return field if name == keys.AREAS.key else keys.place_of(name).area or ""
