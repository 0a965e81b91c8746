"""Counting a stored date, and keeping the counts until the date next changes."""

import asyncio
import datetime as dt
import json
from collections.abc import Mapping
from dataclasses import dataclass

from konsai.fares.tariff import merged_fares
from konsai.figures.counting import count_day
from konsai.figures.counts import DayCounts
from konsai.figures.day_so_far import DaySoFar
from konsai.messaging.store import keys, reads
from konsai.messaging.store.applying import Change, apply_all
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.repository import Store
from konsai.messaging.store.stored import FareSheet
from konsai.model.request import Request
from konsai.model.result import Decision, Result
from konsai.model.tariff import Tariff
from konsai.planning.storage import records
from konsai.problem.network import Network
from konsai_services.runtime.networks import Networks, build_network

# The engine writes the first, whenever the date changes. The counts hold while the two agree.
_CHANGED, _COUNTED, _COUNTS = "changed", "counted", "counts"
_NEVER_CHANGED = b"0"


def marking_changed(area: str, date: dt.date, revision: int) -> Write:
    return Write(keys.COUNTS.of(area, date), _CHANGED, b"%d" % revision)


def read_kept(area: str, date: dt.date) -> reads.Read[bytes | None]:
    """The date's encoded counts, unless it has changed since they were made."""
    question = reads.fields(keys.COUNTS.of(area, date), (_CHANGED, _COUNTED, _COUNTS))
    return reads.Read(question.call, lambda r: r[2] if r[1] == (r[0] or _NEVER_CHANGED) else None)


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
        definition = self.meta["definition"].decode()
        if (network := networks.get(definition)) is None:
            compressed = await store.blobs.read(self.area, definition)
            network = await asyncio.to_thread(build_network, compressed)
            networks.put(definition, network)
        return network

    async def count(self, store: Store, networks: Networks) -> DayCounts:
        """Also keeps the counts, unless fares are still to come."""
        day = await self.so_far(store)
        network = await self.network(store, networks) if day.has_begun else None
        counts = await asyncio.to_thread(count_day, day, network)
        if not counts.fares_pending and "definition" in self.meta:
            await self._keep(store, counts)
        return counts

    async def _keep(self, store: Store, counts: DayCounts) -> None:
        key = keys.COUNTS.of(self.area, self.date)
        unchanged = [
            Write(key, _CHANGED, self.changed),
            Write(keys.META.of(self.area, self.date), "definition", self.meta["definition"]),
        ]
        writes = [
            Write(key, _COUNTED, self.changed or _NEVER_CHANGED),
            Write(key, _COUNTS, counts.encode()),
        ]
        await apply_all(store.client, [Change(Commit(self.area, 0, unchanged, writes))])

    def _decoded(self) -> DaySoFar:
        asked = records.decode_all(self.day, records.REQUEST)
        requests = (Request.model_validate(record["request"]) for record in asked)
        vehicles = {k: data for k, data in self.day.items() if k.startswith(records.VEHICLE)}
        result = Result.of(
            [Decision.model_validate(record["decision"]) for record in asked],
            records.result_of(vehicles).routes,
        )
        tariff = Tariff.model_validate_json(self.meta.get("tariff", b"{}"))
        sheets = {van: FareSheet.model_validate_json(raw) for van, raw in self.sheets.items()}
        _add_fares(result, tariff, sheets)
        pending = any(
            van not in sheets or sheets[van].coalition_version != version
            for van, version in coalition_versions(self.meta).items()
        )
        now = records.decode(self.day[records.DAY])["now"] if records.DAY in self.day else 0
        return DaySoFar(tariff, {r.id: r for r in requests}, result, now, fares_pending=pending)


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
