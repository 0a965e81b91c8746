"""Which requests a search means. Only names are read here, never a day's records."""

import asyncio
import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from konsai.messaging.store import keys, reads
from konsai.messaging.store.notes import requests_noting
from konsai.messaging.store.repository import Store
from konsai.planning.storage.records import REQUEST
from konsai_services.request_ingest.finding.found import Place, places_of
from konsai_services.request_ingest.finding.rides import rides_of
from konsai_services.request_ingest.keys import Key
from konsai_services.request_ingest.riders.search import matching
from konsai_services.request_ingest.riders.spelling import searchable

_OWNER = "owner:"
# A broad search has its page after a few dates, and a narrow one takes ever more at a time.
_FIRST_DATES, _GROWTH = 16, 3
# Up to so many requests have their dates looked up. More are picked out of the days' lists.
_LOOKED_UP = 2000


@dataclass
class _Mentions:
    """What a query names. `places` are the `requests` with their dates, if they are few."""

    riders: set[str]
    requests: set[str]
    places: list[Place] | None


class Search:
    def __init__(self, store: Store, area: str, key: Key, rider: str, query: str) -> None:
        self._store, self._area, self._key = store, area, key
        self._rider, self._query = rider, query.strip()

    async def places(self, dates: Sequence[dt.date], enough: int) -> list[Place]:
        """Those that the key may see and that meet every condition, in the order of `dates`.

        It stops at a date after which it has more than `enough`.
        """
        mentions = await self._mentions() if self._query else None
        places: list[Place] = []
        size = _FIRST_DATES
        while dates and len(places) <= enough:
            some, dates, size = dates[:size], dates[size:], size * _GROWTH
            turn = {date: number for number, date in enumerate(some)}
            places += sorted(
                await self._on(some, mentions), key=lambda p: (turn[p.date], p.request)
            )
        return places

    async def _on(self, dates: Sequence[dt.date], mentions: _Mentions | None) -> set[Place]:
        met: list[Iterable[Place]] = []
        if self._rider:
            met.append(await rides_of(self._store, self._area, {self._rider}, dates))
        if mentions:
            met.append(await self._mentioned(dates, mentions))
        if self._key.role == "app":
            met.append(await self._owned(dates))
        first, *others = met or [await self._listed(dates)]
        return set(first).intersection(*others)

    async def _mentioned(self, dates: Sequence[dt.date], mentions: _Mentions) -> list[Place]:
        rides, wanted = await rides_of(self._store, self._area, mentions.riders, dates), set(dates)
        if mentions.places is None:
            return rides + await self._listed(dates, mentions.requests)
        return rides + [place for place in mentions.places if place.date in wanted]

    async def _listed(self, dates: Sequence[dt.date], only: set[str] | None = None) -> list[Place]:
        questions = [reads.names(keys.DAY.of(self._area, date)) for date in dates]
        days = await self._store.together(*questions, at_one_instant=False)
        return [
            Place(date, name[len(REQUEST) :])
            for date, names in zip(dates, days, strict=True)
            for name in names
            if name.startswith(REQUEST) and (only is None or name[len(REQUEST) :] in only)
        ]

    async def _owned(self, dates: Sequence[dt.date]) -> list[Place]:
        hashes = [keys.META.of(self._area, date) for date in dates]
        days = await self._store.starting_with(hashes, _OWNER)
        return [
            Place(date, name[len(_OWNER) :])
            for date, owners in zip(dates, days, strict=True)
            for name, owner in owners.items()
            if owner.decode() == self._key.owner
        ]

    async def _mentions(self) -> _Mentions:
        # Redis looks through the notes while this process looks through the riders.
        riders, noted, (by_id,) = await asyncio.gather(
            self._riders_named(),
            requests_noting(self._store.client, self._area, self._query, searchable),
            self._store.starting_with([keys.BOOKINGS.of(self._area)], self._query),
        )
        requests = noted.union(by_id)
        return _Mentions(riders, requests, await self._places_of(requests))

    async def _riders_named(self) -> set[str]:
        """An app does not search by riders' names, or it could try them one by one."""
        if self._key.role != "operator":
            return set()
        return set(matching(await self._store.whole(keys.RIDERS.of(self._area)), self._query))

    async def _places_of(self, requests: set[str]) -> list[Place] | None:
        if len(requests) > _LOOKED_UP:
            return None
        return await places_of(self._store, self._area, list(requests))
