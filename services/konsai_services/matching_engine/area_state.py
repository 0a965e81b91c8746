"""What the engine knows about an area without opening any of its days."""

import datetime as dt
import json
from dataclasses import dataclass, field, replace
from typing import NamedTuple
from zoneinfo import ZoneInfo

from konsai.messaging.store import keys, reads
from konsai.messaging.store.commit import Write
from konsai.messaging.store.repository import Store
from konsai.model.limits import DAY_S
from konsai.model.times import clock_epoch, moment_at

# Far more than a worker can have handled and not yet acknowledged for one area.
REMEMBERED_COMMANDS = 1024
_HEAD = ("revision", "definition", "outline", "timezone", "day_starts_s", "clock")
_NUMBERS = ("revision", "day_starts_s", "clock")


class DateEntry(NamedTuple):
    definition: str
    opened_at: int
    changes_at: int | None


@dataclass
class AreaState:
    """Revision 0 is an area that does not exist yet. `clock` is a manual clock's time."""

    id: str
    revision: int = 0
    definition: str = ""
    outline: str = ""
    timezone: str = "UTC"
    day_starts_s: int = 0
    clock: int = 0
    dates: dict[dt.date, DateEntry] = field(default_factory=dict)
    commands: dict[int, str] = field(default_factory=dict)

    @classmethod
    async def load(cls, store: Store, area: str) -> "AreaState":
        head, dates, commands = await store.together(
            *(reads.whole(kind.of(area)) for kind in (keys.HEAD, keys.DATES, keys.COMMANDS))
        )
        state = cls(area)
        for name in _HEAD:
            if value := head.get(name):
                setattr(state, name, int(value) if name in _NUMBERS else value.decode())
        for day, entry in dates.items():
            state.dates[dt.date.fromisoformat(day)] = DateEntry(*json.loads(entry))
        state.commands = {int(slot): command.decode() for slot, command in commands.items()}
        return state

    def draft(self) -> "AreaState":
        """A copy to change. The commands are shared: one is added only once it is committed."""
        return replace(self, dates=dict(self.dates))

    def writes_since(self, old: "AreaState") -> list[Write]:
        head, dates = keys.HEAD.of(self.id), keys.DATES.of(self.id)
        writes = [
            Write(head, name, str(getattr(self, name)).encode())
            for name in _HEAD
            if getattr(self, name) != getattr(old, name)
        ]
        for day, entry in self.dates.items():
            if old.dates.get(day) != entry:
                writes.append(Write(dates, day.isoformat(), json.dumps(entry).encode()))
        return writes + [Write(dates, str(day), None) for day in old.dates.keys() - self.dates]

    def blobs(self) -> set[str]:
        """The definitions in use: a past date keeps the one that it ran under."""
        names = {self.definition, self.outline, *(e.definition for e in self.dates.values())}
        return names - {""}

    def date_at(self, epoch_s: int) -> dt.date:
        local = moment_at(epoch_s, ZoneInfo(self.timezone))
        return (local - dt.timedelta(seconds=self.day_starts_s)).date()

    def expires_at(self, day: dt.date, keep_days: int) -> int:
        """A date that was booked when already past is kept from then, so its decision is read."""
        midnight = clock_epoch(day + dt.timedelta(days=1), "00:00", ZoneInfo(self.timezone))
        return max(midnight + self.day_starts_s, self.dates[day].opened_at) + keep_days * DAY_S

    def due_at(self, keep_days: int) -> int | None:
        """When a day next moves on, or is erased."""
        if not self.dates:
            return None
        changes = [e.changes_at for e in self.dates.values() if e.changes_at is not None]
        return min([*changes, self.expires_at(min(self.dates), keep_days)])
