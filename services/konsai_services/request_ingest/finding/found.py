"""Requests of several dates, each with its decision, read without the rest of their days."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from konsai.messaging.store import keys, reads
from konsai.messaging.store.repository import Store
from konsai.messaging.store.stored import RequestEntry
from konsai.planning.storage.records import REQUEST, Record, decode
from konsai_services.request_ingest.answers import DatedDecision, OwnedRequest
from konsai_services.request_ingest.finding.people import Subject, people_of
from konsai_services.request_ingest.keys import Role

# A FoundRequest as JSON. Building the models would take most of a search's time.
Found = dict[str, Any]
_moment = dt.datetime.fromisoformat


class FoundRequest(DatedDecision):
    """`asked` is the request as booked. `begins` and `ends` span the times of its live legs."""

    id: str
    asked: OwnedRequest
    begins: dt.datetime
    ends: dt.datetime


class Place(NamedTuple):
    date: dt.date
    request: str


async def read_found(store: Store, area: str, role: Role, places: Iterable[Place]) -> list[Found]:
    """In order of time. One that is no longer there is left out."""
    by_date = defaultdict(list)
    for date, request in places:
        by_date[date].append(REQUEST + request)
    questions = [reads.fields(keys.DAY.of(area, date), names) for date, names in by_date.items()]
    days = await store.together(*questions, at_one_instant=False)
    records = [(d, _head(raw)) for d, day in zip(by_date, days, strict=True) for raw in day if raw]
    subjects = [Subject(d, r["request"]["id"], r["request"].get("rider")) for d, r in records]
    people = await people_of(store, area, role, subjects)
    found = [_found(*dated, person) for dated, person in zip(records, people, strict=True)]
    return sorted(found, key=lambda each: (each["date"], _moment(each["begins"]), each["id"]))


async def places_of(store: Store, area: str, requests: Sequence[str]) -> list[Place]:
    """Of those that are decided."""
    entries = await store.get_many(keys.BOOKINGS.of(area), requests)
    return [
        Place(RequestEntry.model_validate_json(entry).date, request)
        for request, entry in zip(requests, entries, strict=True)
        if entry
    ]


async def find_by_id(store: Store, area: str, requests: Sequence[str]) -> dict[str, Found]:
    """Those of them that are decided, as the office sees them."""
    places = await places_of(store, area, requests)
    return {found["id"]: found for found in await read_found(store, area, "operator", places)}


def _head(raw: bytes) -> Record:
    """The request and the decision. What follows them is the planner's, and half of the record."""
    head, cut, _ = raw.partition(b',"booking":{')
    return decode(head + b"}" if cut and b'"decision":{' in head else raw)


def _found(date: dt.date, record: Record, person: dict[str, Any]) -> Found:
    asked = {name: v for name, v in (record["request"] | person).items() if v is not None}
    times = _times(asked, record["decision"])
    span = {"begins": min(times, key=_moment), "ends": max(times, key=_moment)}
    return {"id": asked["id"], "date": date, **record["decision"], **span, "asked": asked}


def _times(asked: Record, decision: Record) -> list[str]:
    """Of the legs that are not cancelled, or else of all: each promise, and any deadline."""
    legs = [[leg.get("pickup"), leg.get("dropoff")] for leg in asked["legs"]]
    for windows, promise in zip(legs, decision.get("promised", ()), strict=False):
        windows[0] = promise
    states = [leg["state"] for leg in decision.get("legs", ())]
    live = [leg for leg, state in zip(legs, states, strict=False) if state != "cancelled"]
    stated = (time for leg in live or legs for window in leg if window for time in window.values())
    return list(filter(None, stated))
