"""Who drives each van. Names are personal, so they are kept apart from the area."""

import datetime as dt
from collections import defaultdict

from konsai.messaging.store import keys, reads
from konsai.messaging.store.applying import Change, apply_all
from konsai.messaging.store.commit import Commit, Write
from konsai_services.request_ingest.backend import Backend


class Drivers:
    def __init__(self, backend: Backend, area: str) -> None:
        self._store, self._keys, self._area = backend.store, backend.keys, area

    async def usual(self) -> dict[str, str]:
        return _decoded(await self._store.whole(keys.DRIVERS.of(self._area)))

    async def on(self, date: dt.date) -> dict[str, str]:
        """The date's own driver, or else the usual one, or else whoever has the van's key."""
        that_day = await self._store.whole(keys.DAY_DRIVERS.of(self._area, date))
        return await self._key_holders() | await self.usual() | _decoded(that_day)

    async def set_usual(self, vehicle: str, name: str, today: dt.date | None) -> None:
        """Dates before today keep the driver that they had."""
        key = keys.DRIVERS.of(self._area)
        old, dates = await self._store.together(
            reads.field(key, vehicle), reads.names(keys.DATES.of(self._area))
        )
        past = [date for date in map(dt.date.fromisoformat, dates) if today and date < today]
        commits = []
        if old and old != name.encode():
            for date in past:
                unset = Write(keys.DAY_DRIVERS.of(self._area, date), vehicle, None)
                commit = await self._for_date(date, vehicle, old, unset)
                commits += [commit] if commit else []
        commits.append(Commit(self._area, 0, writes=[Write(key, vehicle, name.encode() or None)]))
        await apply_all(self._store.client, [Change(commit) for commit in commits])

    async def set_on(self, date: dt.date, vehicle: str, name: str) -> bool:
        """False if the date is not stored."""
        commit = await self._for_date(date, vehicle, name.encode() or None)
        return commit is not None and all(await apply_all(self._store.client, [Change(commit)]))

    async def _for_date(
        self, date: dt.date, vehicle: str, name: bytes | None, *guards: Write
    ) -> Commit | None:
        """It holds only while the date is stored, or nothing would ever erase the name."""
        meta = keys.META.of(self._area, date)
        if (definition := await self._store.get(meta, "definition")) is None:
            return None
        write = Write(keys.DAY_DRIVERS.of(self._area, date), vehicle, name)
        # Under a name of its own, so that one that is stale voids no other.
        return Commit(write.key, 0, [Write(meta, "definition", definition), *guards], [write])

    async def _key_holders(self) -> dict[str, str]:
        """Only where a van's keys all went to one person: a log must not guess."""
        labels = defaultdict(set)
        for key in await self._keys.all():
            if key.area == self._area and key.vehicle and key.label:
                labels[key.vehicle].add(key.label)
        return {vehicle: min(names) for vehicle, names in labels.items() if len(names) == 1}


def _decoded(names: dict[str, bytes]) -> dict[str, str]:
    return {vehicle: name.decode() for vehicle, name in names.items()}
