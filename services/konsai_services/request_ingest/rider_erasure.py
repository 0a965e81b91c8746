"""Deleting a rider: everything that names them goes, and their bookings stay, to be counted."""

import json
import time

from konsai.messaging.store import keys
from konsai.messaging.store.commit import Write
from konsai.messaging.store.repository import Store
from konsai_services.request_ingest import office_commits
from konsai_services.request_ingest.backend import Backend
from konsai_services.request_ingest.finding.people import ride_field
from konsai_services.request_ingest.finding.rides import kept_dates, requests_of, rides_of
from konsai_services.request_ingest.standing.keeper import settle_promptly
from konsai_services.request_ingest.standing.patterns import Patterns


async def erase_rider(backend: Backend, area: str, rider: str) -> None:
    """The record goes last, so an erasure that is cut short can be asked for again."""
    store, patterns = backend.store, Patterns(backend.context, (await backend.outline(area)).area)
    for saved in await patterns.all(rider):
        await patterns.end(saved.standing.id)
        await settle_promptly(backend, area, saved.standing.id)
    # In this order, since a decision moves a request from the first to the second.
    requests = await _undecided(store, area, rider)
    requests += [found["id"] for found in await requests_of(store, area, rider)]
    writes = [
        Write(keys.RIDERS.of(area), rider, None),
        Write(keys.ERASED_RIDERS.of(area), rider, b"%d" % time.time_ns()),
        *(Write(keys.NOTES.of(area), request, None) for request in requests),
        *(
            Write(keys.RIDES.of(area, date), ride_field(rider, request), None)
            for date, request in await rides_of(store, area, {rider}, await kept_dates(store, area))
        ),
    ]
    await office_commits.commit(backend.context, area, writes)


async def _undecided(store: Store, area: str, rider: str) -> list[str]:
    commands = map(json.loads, (await store.whole(keys.UNSENT.key)).values())
    requests = (command["request"] for command in commands if command["area"] == area)
    return [request["id"] for request in requests if request.get("rider") == rider]
