"""Knowing a row again that has no id, however its sheet was sorted, added to or saved.

Its id is made from its trip alone, since an id travels on topics and a hash of a name or a
telephone number is easily reversed. Rows with the same trip are numbered, and are told apart by
the contact and note that the store keeps beside each booking.
"""

import datetime as dt
import hashlib
import json
import re
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from konsai.messaging.digest import request_digest
from konsai.model.request import Request
from konsai_services.request_ingest.riders.spelling import searchable


@dataclass(frozen=True)
class Whose:
    contact: str | None = None
    note: str | None = None

    @classmethod
    def stored_as(cls, notes: bytes | None) -> "Whose":
        fields = json.loads(notes or "{}")
        return cls(fields.get("contact"), fields.get("note"))

    @cached_property
    def person(self) -> str:
        """The name without its telephone number, or the number if that is all."""
        contact = searchable(self.contact or "")
        return re.sub(r"\+?\d{6,}$", "", contact) or contact


class Held(NamedTuple):
    """What the store says of a booking's id."""

    date: dt.date
    digest: str
    whose: Whose


class Wish(NamedTuple):
    """A row's request as it is `written`, and `linked` to the registered rider that it names."""

    written: Request
    linked: Request

    @property
    def whose(self) -> Whose:
        return Whose(self.written.contact, self.written.note)

    def is_booked_as(self, id: str, held: Held) -> bool:
        """In either form, since the rider may have been registered after the row was booked."""
        digests = (request_digest(request.model_copy(update={"id": id})) for request in self)
        return held.whose == self.whose and held.digest in digests


_Key = Callable[[Whose], Hashable]
# A row is like a booking if its key, by the first of a pair, is the booking's by the second.
_LIKENESSES: tuple[tuple[_Key, _Key], ...] = (
    (lambda row: row, lambda held: held),
    (lambda row: row.contact, lambda held: held.contact),
    (lambda row: row.person, lambda held: held.person),
    # A name has been filled in since, or one has been erased.
    (lambda row: False, lambda held: bool(held.contact)),
    (lambda row: bool(row.contact), lambda held: False),
)


def trip_id(request: Request) -> str:
    """The same for another load, so that a corrected number of people is not a second booking."""
    legs = [
        [leg.origin, leg.destination, [time.timestamp() for time in leg.stated_times()]]
        for leg in request.legs
    ]
    digest = hashlib.sha256(json.dumps([request.kind, request.rider, legs]).encode())
    return f"u-{digest.hexdigest()[:12]}"


def numbered(trip: str, number: int) -> str:
    return trip if number == 1 else f"{trip}-{number}"


def match_rows(rows: Mapping[int, Wish], held: Mapping[str, Held]) -> dict[int, str]:
    """For rows of one trip by line, the bookings that they already are. The likest pair first."""
    matched = _unchanged(rows, held)
    taken = set(matched.values())
    free = {id: booking.whose for id, booking in held.items() if id not in taken}
    for row_key, held_key in _LIKENESSES:
        waiting: dict[Hashable, deque[str]] = defaultdict(deque)
        for id, whose in free.items():
            waiting[held_key(whose)].append(id)
        for line, wish in rows.items():
            if line not in matched and (alike := waiting.get(row_key(wish.whose))):
                matched[line] = alike.popleft()
                del free[matched[line]]
    return matched


def _unchanged(rows: Mapping[int, Wish], held: Mapping[str, Held]) -> dict[int, str]:
    equal: dict[Whose, dict[str, deque[int]]] = defaultdict(lambda: defaultdict(deque))
    for line, wish in rows.items():
        equal[wish.whose][wish.written.model_dump_json(exclude={"id", "placed_at"})].append(line)
    matched = {}
    for id, booking in held.items():
        for lines in equal[booking.whose].values():
            if lines and rows[lines[0]].is_booked_as(id, booking):
                matched[lines.popleft()] = id
                break
    return matched
