"""What the store holds of the bookings that a sheet's rows may be."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from konsai.messaging.store import keys, reads
from konsai.messaging.store.repository import Store
from konsai.messaging.store.stored import RequestEntry
from konsai.planning.storage import records
from konsai_services.request_ingest.uploads.same_booking import Held, Whose, numbered


class Booked:
    def __init__(self, store: Store, area: str) -> None:
        self._store, self._area = store, area

    async def held(self, ids: Sequence[str]) -> dict[str, Held]:
        """Those of the ids that are taken, whether decided or not."""
        if not ids:
            return {}
        hashes = (kind.of(self._area) for kind in (keys.BOOKINGS, keys.CLAIMS, keys.NOTES))
        replies = await self._store.together(*(reads.fields(key, ids) for key in hashes))
        found = {}
        for id, decided, claimed, notes in zip(ids, *replies, strict=True):
            if decided or claimed:
                entry = RequestEntry.model_validate_json(decided or claimed)
                found[id] = Held(entry.date, entry.digest, Whose.stored_as(notes))
        return found

    async def of_trips(self, trips: Iterable[str]) -> dict[str, dict[str, Held]]:
        """Each trip's bookings. They are numbered in turn, so a free number ends them."""
        found: dict[str, dict[str, Held]] = {trip: {} for trip in trips}
        asking, numbers = list(found), range(1, 3)
        while asking:
            trip_of = {numbered(trip, n): trip for trip in asking for n in numbers}
            held = await self.held(list(trip_of))
            for id, booking in held.items():
                found[trip_of[id]][id] = booking
            asking = list(dict.fromkeys(trip_of[id] for id in held))
            numbers = range(numbers.stop, 2 * numbers.stop)
        return found

    async def ids_on(self, date: dt.date) -> set[str]:
        names = await self._store.names(keys.DAY.of(self._area, date))
        return {n.removeprefix(records.REQUEST) for n in names if n.startswith(records.REQUEST)}

    async def decisions(self, held: Mapping[str, Held]) -> dict[str, dict[str, Any]]:
        """As JSON, for those that are decided."""
        places = [(keys.DAY.of(self._area, h.date), records.REQUEST + id) for id, h in held.items()]
        stored = await self._store.get_each(places) if places else []
        return {
            id: records.decision_of(record).to_json() | {"date": str(held[id].date)}
            for id, record in zip(held, stored, strict=True)
            if record
        }
