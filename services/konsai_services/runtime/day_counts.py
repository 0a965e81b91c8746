"""Counting a stored date, and keeping the counts until the date next changes."""

import asyncio
import datetime as dt
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from pydantic import BaseModel, Field

from konsai.fares.tariff import merged_fares
from konsai.figures.counting import count_day
from konsai.figures.counts import DayCounts
from konsai.figures.day_so_far import DaySoFar
from konsai.figures.trip import Trip
from konsai.messaging.store import keys, reads
from konsai.messaging.store.applying import Change, apply_all
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.errors import BlobGoneError
from konsai.messaging.store.repository import Store
from konsai.messaging.store.stored import FareSheet
from konsai.model.result import Decision, Result, Route
from konsai.model.tariff import Tariff
from konsai.planning.storage import records
from konsai.problem.network import Network
from konsai_services.runtime.networks import Networks, build_network

# The engine writes it whenever the date changes.
_CHANGED = "changed"
_NEVER_CHANGED = b"0"
_KEPT_AT_ONCE = 50


class Tally(NamedTuple):
    """Something that is worked out from a date. It holds while `as_of` agrees with "changed"."""

    field: str
    as_of: str
    lasting: keys.ByArea
    """Where it goes when the date is erased."""


COUNTS = Tally("counts", "counted", keys.FIGURES)
DRIVES = Tally("drives", "timed", keys.DRIVES)


class _Record(BaseModel):
    """The parts of a record that are in the same place in every format."""

    format: int = Field(ge=1, le=records.FORMAT)
    order: int


class _RequestRecord(_Record):
    request: Trip
    decision: Decision


class _VehicleRecord(_Record):
    route: Route


R = TypeVar("R", bound=_Record)


def marking_changed(area: str, date: dt.date, revision: int) -> Write:
    return Write(keys.COUNTS.of(area, date), _CHANGED, b"%d" % revision)


def read_kept(area: str, date: dt.date, tally: Tally = COUNTS) -> reads.Read[bytes | None]:
    """The date's encoded tally, unless the date has changed since it was made."""
    question = reads.fields(keys.COUNTS.of(area, date), (_CHANGED, tally.as_of, tally.field))
    return reads.Read(question.call, lambda r: r[2] if r[1] == (r[0] or _NEVER_CHANGED) else None)


async def finished_without(store: Store, area: str, tally: Tally) -> list[dt.date]:
    """The dates that are over, and whose tally is missing or out of date."""
    entries = await store.whole(keys.DATES.of(area))
    # An entry ends with the time at which its date next changes by itself.
    over = [dt.date.fromisoformat(d) for d, entry in entries.items() if not json.loads(entry)[2]]
    if not over:
        return []
    kept = await store.together(*(read_kept(area, d, tally) for d in over), at_one_instant=False)
    return sorted(date for date, held in zip(over, kept, strict=True) if held is None)


class Held(NamedTuple):
    """A date's encoded tallies: of what is stored of it, and of what has been erased."""

    kept: bytes | None
    erased: bytes | None
    to_make: bool
    """The date is stored, and has no tally that still holds."""


async def held_between(
    store: Store, area: str, tally: Tally, first: dt.date, last: dt.date
) -> dict[dt.date, Held]:
    """Both ends are included."""
    lasting = tally.lasting.of(area)
    stored, erased = (
        {date for date in map(dt.date.fromisoformat, names) if first <= date <= last}
        for names in await store.together(reads.names(keys.DATES.of(area)), reads.names(lasting))
    )
    if not (dates := sorted(stored | erased)):
        return {}
    # At one instant, so that a date which is being erased counts once.
    from_before, *kept = await store.together(
        reads.fields(lasting, [date.isoformat() for date in dates]),
        *(read_kept(area, date, tally) for date in dates),
    )
    return {
        date: Held(made, before, to_make=made is None and date in stored)
        for date, before, made in zip(dates, from_before, kept, strict=True)
    }


@dataclass
class DayRecords:
    """A date as it was at one instant. `erased` has the counts of what was erased of it before."""

    area: str
    date: dt.date
    day: dict[str, bytes]
    meta: dict[str, bytes]
    sheets: dict[str, bytes]
    changed: bytes | None
    erased: bytes | None

    @classmethod
    async def read(cls, store: Store, area: str, date: dt.date) -> "DayRecords":
        held = await store.together(
            *(reads.whole(kind.of(area, date)) for kind in (keys.DAY, keys.META, keys.FARES)),
            reads.field(keys.COUNTS.of(area, date), _CHANGED),
            reads.field(keys.FIGURES.of(area), date.isoformat()),
        )
        return cls(area, date, *held)

    async def so_far(self, store: Store) -> DaySoFar:
        day = await asyncio.to_thread(self._decoded)
        if day.result.summary.rejected:
            ids = [name for name, request in day.requests.items() if not request.rider]
            notes = zip(ids, await store.get_many(keys.NOTES.of(self.area), ids), strict=True)
            day.contacts = {i: json.loads(note).get("contact") or "" for i, note in notes if note}
        return day

    async def network(self, store: Store, networks: Networks) -> Network:
        """The roads that the date ran on."""
        network = await load_network(store, networks, self.area, self.meta["definition"].decode())
        return await asyncio.to_thread(network.on, self.date)

    def keeping(self, tally: Tally, encoded: bytes) -> Commit:
        """Holds only while the date is stored and unchanged."""
        key = keys.COUNTS.of(self.area, self.date)
        unchanged = [
            Write(key, _CHANGED, self.changed),
            Write(keys.META.of(self.area, self.date), "definition", self.meta["definition"]),
        ]
        writes = [
            Write(key, tally.as_of, self.changed or _NEVER_CHANGED),
            Write(key, tally.field, encoded),
        ]
        # Under a name of its own, so that one that is stale voids no other date's.
        return Commit(key, 0, unchanged, writes)

    def _decoded(self) -> DaySoFar:
        asked = self._in_order(records.REQUEST, _RequestRecord)
        routes = (record.route for record in self._in_order(records.VEHICLE, _VehicleRecord))
        result = Result.of([record.decision for record in asked], [r for r in routes if r.visits])
        tariff = Tariff.model_validate_json(self.meta.get("tariff", b"{}"))
        sheets = {van: FareSheet.model_validate_json(raw) for van, raw in self.sheets.items()}
        _add_fares(result, tariff, sheets)
        pending = any(
            van not in sheets or sheets[van].coalition_version != version
            for van, version in coalition_versions(self.meta).items()
        )
        now = records.decode(self.day[records.DAY])["now"] if records.DAY in self.day else 0
        trips = {record.request.id: record.request for record in asked}
        return DaySoFar(tariff, trips, result, now, fares_pending=pending)

    def _in_order(self, prefix: str, model: type[R]) -> list[R]:
        held = (data for name, data in self.day.items() if name.startswith(prefix))
        return sorted(map(model.model_validate_json, held), key=lambda record: record.order)


async def load_network(store: Store, networks: Networks, area: str, definition: str) -> Network:
    if (network := networks.get(definition)) is None:
        compressed = await store.blobs.read(area, definition)
        network = await asyncio.to_thread(build_network, compressed)
        networks.put(definition, network)
    return network


async def count_dates(
    store: Store, networks: Networks, area: str, dates: Sequence[dt.date]
) -> dict[dt.date, DayCounts]:
    """With what was erased of each date before. Keeps the counts, unless fares are to come."""
    days, commits = {}, []
    for date in dates:
        try:
            stored, counts = await _count(store, networks, area, date)
        except BlobGoneError:
            # The date was erased, or its area edited, just now.
            stored, counts = await _count(store, networks, area, date)
        if "definition" in stored.meta and not counts.fares_pending:
            commits.append(stored.keeping(COUNTS, counts.encode()))
        days[date] = counts.with_erased(stored.erased)
        # Each trip waits for the disk.
        if commits and (len(commits) == _KEPT_AT_ONCE or date == dates[-1]):
            await apply_all(store.client, [Change(commit) for commit in commits])
            commits = []
    return days


async def _count(
    store: Store, networks: Networks, area: str, date: dt.date
) -> tuple[DayRecords, DayCounts]:
    stored = await DayRecords.read(store, area, date)
    day = await stored.so_far(store)
    network = await stored.network(store, networks) if day.has_begun else None
    return stored, await asyncio.to_thread(count_day, day, network)


def coalition_versions(meta: Mapping[str, bytes]) -> dict[str, int]:
    """Each vehicle's newest."""
    return {
        name.removeprefix("coalition:"): int(version)
        for name, version in meta.items()
        if name.startswith("coalition:")
    }


def _add_fares(result: Result, tariff: Tariff, sheets: Mapping[str, FareSheet]) -> None:
    """A sheet that is behind still holds for the requests that have stayed on its van."""
    carried = {
        (route.vehicle, visit.request)
        for route in result.routes
        for visit in route.visits
        if visit.action == "dropoff"
    }
    fares = (f for van, s in sheets.items() for f in s.fares if (van, f.request) in carried)
    quotes = {request: quote for s in sheets.values() for request, quote in s.quotes.items()}
    result.fares = merged_fares(tariff, fares, quotes)
