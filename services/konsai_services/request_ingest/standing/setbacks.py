"""The standing dates that were refused, and that nobody has put right since."""

import datetime as dt
from typing import NamedTuple

from konsai.messaging.store import keys
from konsai.messaging.store.repository import Store
from konsai.model.standing import date_id
from konsai_services.request_ingest.finding.found import Found, find_by_id
from konsai_services.request_ingest.standing.records import ID_TAKEN, Ledger, Setback


class Refused(NamedTuple):
    """A date that could not even be asked for has no `booking`."""

    standing: str
    date: dt.date
    setback: Setback
    booking: Found | None


async def refused_dates(store: Store, area: str, since: dt.date) -> dict[str, Refused]:
    """By the id of each date's request."""
    ledgers = await store.whole(keys.STANDING_DATES.of(area))
    noted = {
        date_id(name, date): Refused(name, date, done.setback, None)
        for name, raw in sorted(ledgers.items())
        if b'"setback"' in raw
        for date, done in Ledger.decode(raw).dates.items()
        if done.setback and date >= since
    }
    own = [request for request, refused in noted.items() if refused.setback.reason != ID_TAKEN]
    found = await find_by_id(store, area, own)
    whole = {name: refused._replace(booking=found.get(name)) for name, refused in noted.items()}
    return {name: refused for name, refused in whole.items() if _stands(refused)}


def _stands(refused: Refused) -> bool:
    has_ride = refused.booking is not None and refused.booking["status"] == "accepted"
    return has_ride == (refused.setback.kind == "unchanged")
