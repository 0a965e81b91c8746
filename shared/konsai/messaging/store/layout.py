"""Where everything lives in Redis.

The prefix carries the format's version. An area's id comes last, since it may hold any character.
"""

from datetime import date

from konsai.messaging import topics

PREFIX = "konsai:1:"

AREAS = f"{PREFIX}areas"
KEYS = f"{PREFIX}keys"
UNSENT = f"{PREFIX}unsent"
DEAD_LETTERS = f"{PREFIX}dead-letters"
# Area -> the definition last loaded by `konsai up --area`.
LOADED_FILES = f"{PREFIX}loaded-files"
FEED_CHANNEL = f"{PREFIX}feed-grew"

# Hashes by area:
#   head      revision, definition, outline, timezone, day_starts_s, clock
#   blobs     "<digest>:<n>" -> a chunk of a compressed area
#   dates     date -> when the day was opened, and when it next changes by itself
#   bookings  request -> Booking, once decided
#   claims    request -> Booking, until decided
#   early     "<owner>\n<request>" -> when a cancellation overtook its request
#   notes     request -> contact and note
#   commands  slot -> the id of a recent command
# Hashes by area and date:
#   day       the dispatcher's records
#   diagrams  vehicle -> serialized Z^t
#   meta      definition, tariff, "owner:<request>", "coalition:<vehicle>" -> newest version
#   fares     vehicle -> FareSheet
#   log       "<vehicle>\n<report>" -> the report as received
DAY_HASHES = ("day", "diagrams", "meta", "fares", "log")

_MIRRORED_TO = {"blobs": topics.AREAS, "keys": topics.KEYS} | dict.fromkeys(
    ("areas", "head", "dates", "bookings", "early", "commands", "day", "meta", "fares", "log"),
    topics.DAYS,
)


def of_area(kind: str, area: str) -> str:
    return f"{PREFIX}{kind}:{area}"


def of_day(kind: str, area: str, day: date) -> str:
    return f"{PREFIX}{kind}:{day.isoformat()}:{area}"


def outbox(writer: str, area: str) -> str:
    return f"{PREFIX}outbox:{writer}:{area}"


def upload(command: str) -> str:
    return f"{PREFIX}upload:{command}"


def replies(listener: str) -> str:
    return f"{PREFIX}replies:{listener}"


def stream(topic: str) -> str:
    return f"{PREFIX}topic:{topic}"


def compacted_topic(name: str) -> str | None:
    """The topic that keeps a copy of this hash. Notes stay off topics; diagrams are rebuilt."""
    return _MIRRORED_TO.get(name.removeprefix(PREFIX).partition(":")[0])
