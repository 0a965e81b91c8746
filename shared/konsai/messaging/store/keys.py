"""Every kind of thing that Konsai keeps in Redis, each declared once.

The declaration decides how a kind is named, copied to Kafka, backed up and restored, so adding one
takes nothing else. A kind is a hash unless its comment says otherwise.
"""

import datetime as dt
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple, NewType

from konsai.messaging import topics

# It carries the format's version.
PREFIX = "konsai:1:"
StoreKey = NewType("StoreKey", str)


class Keeping(Enum):
    MIRRORED = auto()
    """In backups, and on a compacted topic."""
    PERSONAL = auto()
    """In backups, and never on a topic."""
    PASSING = auto()
    """Work under way, or something that can be rebuilt: in backups, and not copied to a topic."""
    LOCAL = auto()
    """True of this Redis alone, so a restore makes it anew."""


KINDS: dict[str, "Kind"] = {}


@dataclass(frozen=True)
class Kind:
    name: str
    keeping: Keeping
    # Where its copy goes, if it is mirrored.
    topic: str = topics.DAYS

    def __post_init__(self) -> None:
        if ":" in self.name or KINDS.setdefault(self.name, self) is not self:
            raise ValueError(f"{self.name!r} cannot be the name of a new kind")


@dataclass(frozen=True)
class Single(Kind):
    """One key for the whole deployment."""

    fields_are_areas: bool = False

    @property
    def key(self) -> StoreKey:
        return StoreKey(PREFIX + self.name)


@dataclass(frozen=True)
class ByName(Kind):
    """One key for each command, topic or the like."""

    def of(self, name: str) -> StoreKey:
        return StoreKey(f"{PREFIX}{self.name}:{name}")


@dataclass(frozen=True)
class ByArea(Kind):
    """The area's id comes last in a key, since it may hold any character."""

    # For a personal kind: the mirrored kind whose fields its own are about, and are erased with.
    about: "ByArea | None" = None

    def of(self, area: str) -> StoreKey:
        return StoreKey(f"{PREFIX}{self.name}:{area}")


@dataclass(frozen=True)
class ByDay(Kind):
    """Erased with its date."""

    def of(self, area: str, date: dt.date) -> StoreKey:
        return StoreKey(f"{PREFIX}{self.name}:{date.isoformat()}:{area}")


@dataclass(frozen=True)
class ByWriter(Kind):
    def of(self, area: str, writer: str) -> StoreKey:
        return StoreKey(f"{PREFIX}{self.name}:{writer}:{area}")


# Area -> 1.
AREAS = Single("areas", Keeping.MIRRORED, fields_are_areas=True)
# An API key's id -> its hash and what it may do.
API_KEYS = Single("keys", Keeping.MIRRORED, topics.KEYS)
# Area -> the name of the definition that `konsai up --area` last loaded.
LOADED_FILES = Single("loaded-files", Keeping.MIRRORED, fields_are_areas=True)
# Area -> the revision of the office's last commit: to standing bookings, ticks or deleted riders.
OFFICE_REVISIONS = Single("office-revisions", Keeping.MIRRORED, fields_are_areas=True)
# A command's id -> a claimed request's command, until it is decided, for sending again.
UNSENT = Single("unsent", Keeping.PASSING)
# A list, newest first.
DEAD_LETTERS = Single("dead-letters", Keeping.PASSING)

# revision, definition, outline, timezone, day_starts_s, clock.
HEAD = ByArea("head", Keeping.MIRRORED)
# "<name>:<n>" -> a chunk of a compressed area.
BLOBS = ByArea("blobs", Keeping.MIRRORED, topics.AREAS)
# The same, of the file that `konsai up --area` last loaded.
AREA_FILE = ByArea("area-file", Keeping.MIRRORED, topics.AREAS)
# Date -> its definition, when it was opened, and when it next changes by itself.
DATES = ByArea("dates", Keeping.MIRRORED)
# Request -> RequestEntry, once decided.
BOOKINGS = ByArea("bookings", Keeping.MIRRORED)
# Request -> RequestEntry, until decided.
CLAIMS = ByArea("claims", Keeping.PASSING)
# "<owner>\n<request>" -> when a cancellation overtook its request.
EARLY_CANCELLATIONS = ByArea("early", Keeping.MIRRORED)
# Request -> its contact and note.
NOTES = ByArea("notes", Keeping.PERSONAL, about=BOOKINGS)
# Slot -> the id of a recent command.
COMMANDS = ByArea("commands", Keeping.MIRRORED)
# A stream of the area's recent events.
FEED = ByArea("feed", Keeping.LOCAL)

# Stop -> the name and aliases of a house.
HOUSE_NAMES = ByArea("house-names", Keeping.PERSONAL)
# As AREA_FILE, for a file that names houses.
PRIVATE_AREA_FILE = ByArea("private-area-file", Keeping.PERSONAL)

# Rider -> their record.
RIDERS = ByArea("riders", Keeping.PERSONAL)
# Rider -> when they were last deleted, so that no older backup brings them back.
ERASED_RIDERS = ByArea("erased-riders", Keeping.MIRRORED)
# Standing booking -> its pattern, without the contact and note.
STANDING = ByArea("standing", Keeping.MIRRORED)
# Standing booking -> its contact and note.
STANDING_NOTES = ByArea("standing-notes", Keeping.PERSONAL, about=STANDING)
# Standing booking -> what has been done for each of its dates. It outlasts the pattern.
STANDING_DATES = ByArea("standing-dates", Keeping.MIRRORED)
# Request -> the troubles that the office has rung its rider about.
RUNG = ByArea("rung", Keeping.MIRRORED)

# The dispatcher's records.
DAY = ByDay("day", Keeping.MIRRORED)
# Vehicle -> its serialized diagram.
DIAGRAMS = ByDay("diagrams", Keeping.PASSING)
# definition, tariff, "owner:<request>", and "coalition:<vehicle>" -> its newest version.
META = ByDay("meta", Keeping.MIRRORED)
# "<rider>\n<request>" -> 1. It may outlast a change, so the request has the last word.
RIDES = ByDay("rides", Keeping.MIRRORED)
# Vehicle -> FareSheet.
FARES = ByDay("fares", Keeping.MIRRORED)
# "<vehicle>\n<report>" -> the report as received.
ROUTE_LOG = ByDay("log", Keeping.MIRRORED)
# The revision that last changed the date, and its DayCounts and timed drives as of a revision.
COUNTS = ByDay("counts", Keeping.PASSING)
# Date -> the DayCounts of a date that has been erased, for five years.
FIGURES = ByArea("figures", Keeping.MIRRORED)
# Date -> the drives that were timed on a date that has been erased, for a year.
DRIVES = ByArea("drives", Keeping.MIRRORED)
# Vehicle -> the name of its usual driver, and of whoever drove it on a date.
DRIVERS = ByArea("drivers", Keeping.PERSONAL)
DAY_DRIVERS = ByDay("day-drivers", Keeping.PERSONAL)

# Commit -> its messages, until the broker has them.
OUTBOX = ByWriter("outbox", Keeping.PASSING)
# The key of each part of a large field on its compacted topic -> 1.
PARTS = ByArea("parts", Keeping.PASSING)
# A string: a compressed area, until its command is handled.
UPLOAD = ByName("upload", Keeping.PASSING)
# A stream: a topic, where Redis is also the bus.
STREAM = ByName("topic", Keeping.PASSING)

# A string, present while Redis has all that Kafka has.
WHOLE = Single("whole", Keeping.LOCAL)
# A string, present from when a whole copy to Kafka is decided on until it is done.
COPYING = Single("copying", Keeping.LOCAL)
# A string: where the last whole copy begins on the compacted topics.
COPIED = Single("copied", Keeping.LOCAL)
# A string, present from when a backup is in Redis until Kafka agrees with it.
RESTORING = Single("restoring", Keeping.LOCAL)
# What a restore has loaded and not yet put in place, by the key that it will have.
STAGED = ByName("staged", Keeping.LOCAL)
# A string that expires.
LOCK = ByName("lock", Keeping.LOCAL)


class Place(NamedTuple):
    kind: Kind
    area: str | None = None
    date: dt.date | None = None


def kind_of(key: str) -> Kind | None:
    """None for a key that is not Konsai's, or that this release does not know."""
    return KINDS.get(key[len(PREFIX) :].partition(":")[0]) if key.startswith(PREFIX) else None


def place_of(key: str) -> Place:
    """What a key holds. Raises ValueError for one that no declared kind could have made."""
    _, named, rest = key[len(PREFIX) :].partition(":")
    first, parted, area = rest.partition(":")
    match kind := kind_of(key):
        case Single() if not named:
            return Place(kind)
        case ByName() if named:
            return Place(kind)
        case ByArea() if named:
            return Place(kind, rest)
        case ByDay() if parted:
            return Place(kind, area, dt.date.fromisoformat(first))
        case ByWriter() if parted:
            return Place(kind, area)
    raise ValueError(f"{key[:300]!r} is not a key that this release knows")


def area_of(key: str, field: str) -> str:
    """The area that a field belongs to, or "" for none."""
    kind, area, _ = place_of(key)
    return field if isinstance(kind, Single) and kind.fields_are_areas else area or ""


def compacted_topic(key: str) -> str | None:
    """The topic that keeps a copy of this hash."""
    kind = kind_of(key)
    return kind.topic if kind and kind.keeping is Keeping.MIRRORED else None


def of_day(area: str, date: dt.date) -> list[StoreKey]:
    """Every key that holds a part of this date."""
    return [kind.of(area, date) for kind in KINDS.values() if isinstance(kind, ByDay)]
