"""The store as the compacted topics have it."""

from collections import defaultdict

from konsai.messaging.bus.interface import Message
from konsai.messaging.store import keys, mirror, parts
from konsai.messaging.store.keys import StoreKey

# Hash -> field -> value, or None where the field was deleted.
Hashes = dict[StoreKey, dict[str, bytes | None]]


class KeptState:
    """Without `values` it keeps only each area's head, and which other fields there are."""

    def __init__(self, *, values: bool = True) -> None:
        # What belongs to no area, such as the API's keys, is under "".
        self.areas: dict[str, Hashes] = defaultdict(lambda: defaultdict(dict))
        self._values = values
        self._revisions: dict[str, dict[str, int]] = defaultdict(dict)
        self._joiner = parts.Joiner()

    def apply(self, message: Message) -> None:
        """Take messages in their partition's order. Raises ValueError for an unreadable one."""
        self._note_part(message)
        whole = self._joiner.take(message)
        for revision, (key, field, value) in mirror.writes_of(whole) if whole else ():
            if keys.compacted_topic(key) != message.topic:
                raise ValueError(f"{key[:100]!r} does not belong on this topic")
            if revision is not None:
                # A stale worker may publish an old commit after a newer one.
                if mirror.COPIED < revision < self._revisions[key].get(field, 0):
                    continue
                self._revisions[key][field] = revision
            if value and not self._values and keys.kind_of(key) is not keys.HEAD:
                value = b""
            self.areas[keys.area_of(key, field)][key][field] = value

    def live(self, area: str, key: StoreKey) -> dict[str, bytes]:
        fields = self.areas.get(area, {}).get(key, {})
        return {field: value for field, value in fields.items() if value is not None}

    def defined_areas(self) -> list[str]:
        """An id that was sent commands, and never defined, has a revision and little else."""
        return sorted(area for area in self.areas if self.live(area, keys.AREAS.key))

    def revision(self, area: str) -> int:
        return int(self.live(area, keys.HEAD.of(area)).get("revision") or 0)

    def holds_anything(self) -> bool:
        return any(self.live(area, key) for area, hashes in self.areas.items() for key in hashes)

    def torn_fields(self) -> list[tuple[StoreKey, str]]:
        """Large fields that lack a part, and that no journal has made good."""
        found = [key for key in self._joiner.unfinished() if not key.startswith(mirror.JOURNAL)]
        torn = [mirror.write_at(key, None)[:2] for key in found]
        return [
            (k, field) for k, field in torn if field not in self.live(keys.area_of(k, field), k)
        ]

    def _note_part(self, message: Message) -> None:
        """The store must know of parts, to delete them with their field."""
        whole, number = parts.whole_of(message.key)
        if number and not whole.startswith(mirror.JOURNAL):
            area = keys.area_of(*mirror.write_at(whole, None)[:2])
            self.areas[area][keys.PARTS.of(area)][message.key.decode()] = message.value and b"1"
