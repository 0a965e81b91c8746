"""The list of whom to ring. It is worked out from the days whenever it is read."""

import asyncio
import datetime as dt
from collections.abc import Mapping, Sequence

from pydantic import BaseModel, Field

from konsai.messaging.store import keys, reads
from konsai.messaging.store.commit import Write
from konsai.model.result import Output, Visit
from konsai.planning.storage.records import REQUEST, VEHICLE, route_of
from konsai_services.request_ingest import office_commits
from konsai_services.request_ingest.area_time import now_in, today_in
from konsai_services.request_ingest.finding.found import Found, FoundRequest, Place, read_found
from konsai_services.request_ingest.finding.rides import kept_dates
from konsai_services.request_ingest.ringing.troubles import Trouble, may_be_in_trouble, troubles_in
from konsai_services.request_ingest.standing.patterns import Patterns
from konsai_services.request_ingest.standing.setbacks import refused_dates
from konsai_services.runtime.context import Context
from konsai_services.runtime.outlines import Outline


class Entry(Output):
    """`id` is the request's. A standing date that could not even be asked for has no `booking`.

    `rung_at` without `rung` means that it has got worse since.
    """

    id: str
    date: dt.date
    troubles: list[Trouble]
    rung: bool = False
    rung_at: dt.datetime | None = None
    standing: str | None = None
    contact: str | None = None
    booking: FoundRequest | None = None
    visits: list[Visit] = Field([])


class _Tick(BaseModel):
    date: dt.date
    at: dt.datetime
    troubles: list[Trouble]


class RingList:
    def __init__(self, context: Context, outline: Outline) -> None:
        self._context, self._store, self._outline = context, context.store, outline
        self._area, self._key = outline.area.id, keys.RUNG.of(outline.area.id)
        self._today = today_in(context, outline) or dt.date.min

    async def entries(self) -> list[Entry]:
        """From today on: those still to ring first, and each kind in order of time."""
        entries = await self._of_bookings()
        await self._add_standing_dates(entries)
        ticks = await self._store.get_many(self._key, list(entries))
        for entry, raw in zip(entries.values(), ticks, strict=True):
            if raw and (tick := _Tick.model_validate_json(raw)).date == entry.date:
                entry.rung_at = tick.at
                entry.rung = all(any(map(t.is_covered_by, tick.troubles)) for t in entry.troubles)
        return sorted(entries.values(), key=lambda entry: (entry.rung, entry.date))

    async def tick(self, entry: Entry, told: Sequence[Trouble]) -> None:
        """Also clears away the ticks of dates that are over."""
        at = now_in(self._context, self._outline) or dt.datetime.now(dt.UTC)
        # A tick is copied to a topic, so it keeps no free text.
        troubles = [trouble.model_copy(update={"message": None}) for trouble in told]
        tick = _Tick(date=entry.date, at=at, troubles=troubles)
        writes = [
            Write(self._key, request, None)
            for request, raw in (await self._store.whole(self._key)).items()
            if _Tick.model_validate_json(raw).date < self._today
        ]
        writes.append(Write(self._key, entry.id, tick.model_dump_json(exclude_none=True).encode()))
        await office_commits.commit(self._context, self._area, writes)

    async def untick(self, request: str) -> None:
        await office_commits.commit(self._context, self._area, [Write(self._key, request, None)])

    async def _of_bookings(self) -> dict[str, Entry]:
        dates = [date for date in await kept_dates(self._store, self._area) if date >= self._today]
        questions = [reads.whole(keys.DAY.of(self._area, date)) for date in dates]
        held = await self._store.together(*questions, at_one_instant=False)
        days = dict(zip(dates, held, strict=True))
        places, visits = await asyncio.to_thread(_suspects_in, days)
        entries = {}
        for found in await read_found(self._store, self._area, "operator", places):
            if troubles := list(troubles_in(found.get("legs", ()))):
                entries[found["id"]] = _entry_of(found, troubles, visits.get(found["id"], []))
        return entries

    async def _add_standing_dates(self, entries: dict[str, Entry]) -> None:
        patterns = Patterns(self._context, self._outline.area)
        for request, refused in (await refused_dates(self._store, self._area, self._today)).items():
            if refused.booking:
                entries.setdefault(request, _entry_of(refused.booking, [], []))
            else:
                contact = await patterns.contact_of(refused.standing)
                entries[request] = Entry(
                    id=request, date=refused.date, troubles=[], contact=contact
                )
            entries[request].troubles.append(Trouble(**refused.setback.to_json()))
            entries[request].standing = refused.standing


def _entry_of(found: Found, troubles: list[Trouble], visits: list[Visit]) -> Entry:
    asked = found["asked"]
    return Entry(
        id=found["id"],
        date=found["date"],
        troubles=troubles,
        standing=asked.get("standing"),
        contact=asked.get("contact"),
        booking=FoundRequest.model_validate(found),
        visits=sorted(visits, key=lambda visit: visit.time),
    )


def _suspects_in(
    days: Mapping[dt.date, Mapping[str, bytes]],
) -> tuple[list[Place], dict[str | None, list[Visit]]]:
    """The requests that may be in trouble, and by request the visits of their dates."""
    places = [
        Place(date, name.removeprefix(REQUEST))
        for date, records in days.items()
        for name, raw in records.items()
        if name.startswith(REQUEST) and may_be_in_trouble(raw)
    ]
    visits: dict[str | None, list[Visit]] = {}
    for date in {place.date for place in places}:
        routes = (route_of(raw) for name, raw in days[date].items() if name.startswith(VEHICLE))
        for visit in (visit for route in routes for visit in route.visits):
            visits.setdefault(visit.request, []).append(visit)
    return places, visits
