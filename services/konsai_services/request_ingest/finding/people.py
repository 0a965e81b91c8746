"""Whom a request is for, joined in from the personal records as it is read."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from konsai.messaging.store import keys, notes, reads
from konsai.messaging.store.repository import Store
from konsai.model.rider import contact_of
from konsai_services.request_ingest.keys import Role
from konsai_services.request_ingest.riders.records import read_riders

_Fields = dict[str, Any]
_STANDING_DATE = re.compile(r"(.+)-\d{4}-\d\d-\d\d")


class Subject(NamedTuple):
    date: dt.date
    request: str
    rider: str | None


async def people_of(
    store: Store, area: str, role: Role, subjects: Sequence[Subject]
) -> list[dict[str, Any]]:
    """For each request, the fields to lay over it. An app gets only what it wrote itself."""
    held = await store.get_many(keys.NOTES.of(area), [subject.request for subject in subjects])
    overlays: list[dict[str, Any]] = [notes.decode(each) for each in held]
    if role == "app":
        return overlays
    riders = await _riders_of(store, area, subjects)
    standing = await _standing_of(store, area, (subject.request for subject in subjects))
    for subject, overlay in zip(subjects, overlays, strict=True):
        overlay |= _from_record(riders.get(subject), overlay)
        overlay["standing"] = standing.get(subject.request)
    return overlays


def ride_field(rider: str, request: str) -> str:
    return f"{rider}\n{request}"


async def _riders_of(
    store: Store, area: str, subjects: Sequence[Subject]
) -> dict[Subject, _Fields]:
    """Deleting a rider cuts their links, so whoever gets the id next has none of their past."""
    named = {subject: subject.rider for subject in subjects if subject.rider}
    by_date = defaultdict(list)
    for subject, rider in named.items():
        by_date[subject.date].append(ride_field(rider, subject.request))
    questions = [reads.fields(keys.RIDES.of(area, date), names) for date, names in by_date.items()]
    days = await store.together(*questions, at_one_instant=False)
    links = {
        name
        for names, day in zip(by_date.values(), days, strict=True)
        for name, link in zip(names, day, strict=True)
        if link
    }
    linked = {s: rider for s, rider in named.items() if ride_field(rider, s.request) in links}
    riders = await read_riders(store, area, linked.values())
    return {subject: riders[rider] for subject, rider in linked.items() if rider in riders}


async def _standing_of(store: Store, area: str, requests: Iterable[str]) -> dict[str, str]:
    stems = {r: match[1] for r in requests if (match := _STANDING_DATE.fullmatch(r))}
    known = set(await store.names(keys.STANDING.of(area))) if stems else set()
    return {request: stem for request, stem in stems.items() if stem in known}


def _from_record(rider: _Fields | None, own: dict[str, Any]) -> dict[str, Any]:
    if rider is None:
        return {"rider": None}
    offered = {"contact": contact_of(rider), "note": rider.get("note")}
    taken = {name: text for name, text in offered.items() if text and name not in own}
    return taken | {
        "from_rider": list(taken) or None,
        "rider_name": rider["name"],
        "rider_phone": rider.get("phone"),
        "rider_note": rider.get("note"),
    }
