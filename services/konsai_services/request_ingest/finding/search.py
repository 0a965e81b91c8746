"""Which requests a search means. Only names are read here, never a day's records."""

import asyncio
import datetime as dt
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache

from pydantic_core import from_json

from konsai.messaging.store import keys, reads
from konsai.messaging.store.repository import Store
from konsai.planning.storage.records import REQUEST
from konsai_services.request_ingest.finding.found import Found, Place, read_found
from konsai_services.request_ingest.finding.people import ride_field
from konsai_services.request_ingest.keys import Key
from konsai_services.request_ingest.riders.search import matching
from konsai_services.request_ingest.riders.spelling import searchable

_OWNER = "owner:"
# Up to so many riders' rides are picked out by Redis. For more, reading all is quicker.
_FEW_RIDERS = 3
_NOTES_REMEMBERED = 1 << 17


class Search:
    """Over some of an area's dates."""

    def __init__(self, store: Store, area: str, dates: list[dt.date]) -> None:
        self._store, self._area, self._dates = store, area, dates

    @classmethod
    async def between(
        cls, store: Store, area: str, first: dt.date | None = None, last: dt.date | None = None
    ) -> "Search":
        kept = map(dt.date.fromisoformat, await store.names(keys.DATES.of(area)))
        return cls(store, area, [d for d in kept if (first or d) <= d <= (last or d)])

    async def places(self, key: Key, rider: str | None, query: str) -> list[Place]:
        """Those that the key may see and that meet every condition, by date."""
        met: list[Iterable[Place]] = []
        if rider is not None:
            met.append(await self.rides_of([rider]))
        if query.strip():
            met.append(await self._mentioning(query.strip(), by_rider=key.role == "operator"))
        if key.role == "app":
            met.append(await self._owned_by(key.owner or ""))
        first, *others = met or [await self._all()]
        return sorted(set(first).intersection(*others))

    async def requests_of(self, rider: str) -> list[Found]:
        found = await read_found(self._store, self._area, "operator", await self.rides_of([rider]))
        return [each for each in found if each["asked"].get("rider") == rider]

    async def rides_of(self, riders: Collection[str]) -> list[Place]:
        """A request that has since gone to another rider or date may be among them."""
        hashes = [keys.RIDES.of(self._area, date) for date in self._dates]
        if len(riders) > _FEW_RIDERS:
            days = await self._store.together(*map(reads.names, hashes), at_one_instant=False)
            return self._rides_in(days, set(riders))
        places = []
        for rider in riders:
            own = await self._store.starting_with(hashes, ride_field(rider, ""))
            places += self._rides_in(own, {rider})
        return places

    def _rides_in(self, days: Iterable[Iterable[str]], riders: set[str]) -> list[Place]:
        return [
            Place(date, parts[2])
            for date, fields in zip(self._dates, days, strict=True)
            for field in fields
            if (parts := field.partition("\n"))[0] in riders
        ]

    async def _all(self) -> list[Place]:
        questions = [reads.names(keys.DAY.of(self._area, date)) for date in self._dates]
        days = await self._store.together(*questions, at_one_instant=False)
        return [
            Place(date, name[len(REQUEST) :])
            for date, names in zip(self._dates, days, strict=True)
            for name in names
            if name.startswith(REQUEST)
        ]

    async def _owned_by(self, owner: str) -> list[Place]:
        hashes = [keys.META.of(self._area, date) for date in self._dates]
        days, wanted = await self._store.starting_with(hashes, _OWNER), owner.encode()
        return [
            Place(date, name[len(_OWNER) :])
            for date, owners in zip(self._dates, days, strict=True)
            for name, held in owners.items()
            if held == wanted
        ]

    async def _mentioning(self, query: str, *, by_rider: bool) -> list[Place]:
        """An app does not search by riders' names, or it could try them one by one."""
        store, bookings = self._store, keys.BOOKINGS.of(self._area)
        (by_id,) = await store.starting_with([bookings], query)
        (notes,) = await store.starting_with([keys.NOTES.of(self._area)], "")
        noted = await asyncio.to_thread(_noted_with, notes, searchable(query))
        entries = by_id | dict(zip(noted, await store.get_many(bookings, noted), strict=True))
        dates = {date.isoformat(): date for date in self._dates}
        places = [
            Place(date, request)
            for request, entry in entries.items()
            if entry and (date := dates.get(from_json(entry)["date"]))
        ]
        if by_rider:
            riders = matching(await store.whole(keys.RIDERS.of(self._area)), query)
            places += await self.rides_of(riders)
        return places


def forget_notes() -> None:
    """So that what has been erased from the store does not linger in this process."""
    _searchable_note.cache_clear()


def _noted_with(notes: Mapping[str, bytes], wanted: str) -> list[str]:
    return [request for request, raw in notes.items() if wanted and wanted in _searchable_note(raw)]


@lru_cache(maxsize=_NOTES_REMEMBERED)
def _searchable_note(raw: bytes) -> str:
    return "\n".join(map(searchable, from_json(raw).values()))
