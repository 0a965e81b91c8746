"""A standing booking's coming dates, and how each stands."""

import datetime as dt
from typing import Any, Literal

from konsai.messaging.store.repository import Store
from konsai.model.area import Area
from konsai.model.request import Leg
from konsai.model.result import Output
from konsai.model.standing import Standing, dates_from
from konsai_services.request_ingest.finding.found import Found, FoundRequest, find_by_id
from konsai_services.request_ingest.standing.records import Setback
from konsai_services.request_ingest.standing.setbacks import refused_dates

State = Literal["booked", "rejected", "cancelled", "skipped", "paused", "closed", "later"]


class StandingDate(Output):
    """`later` is not booked yet, and `cancelled` was by hand. `legs` are the pattern's."""

    date: dt.date
    id: str
    state: State
    legs: list[Leg]
    booking: FoundRequest | None = None
    setback: Setback | None = None


async def calendar_of(
    store: Store, area: Area, standing: Standing, first: dt.date, last: dt.date
) -> list[dict[str, Any]]:
    """StandingDates as JSON, for every date of the rhythm."""
    dates = [date for date in dates_from(first, last) if standing.falls_on(area, date)]
    found = await find_by_id(store, area.id, [standing.id_on(date) for date in dates])
    refused = await refused_dates(store, area.id, first)
    calendar = []
    for date in dates:
        request = standing.request_on(area, date)
        setback = refused[request.id].setback if request.id in refused else None
        state = _state(standing, area, date, found.get(request.id), setback)
        legs = request.model_dump(mode="json", exclude_unset=True, exclude_none=True)["legs"]
        known = {"booking": found.get(request.id), "setback": setback}
        known = {name: value for name, value in known.items() if value}
        calendar.append({"date": date, "id": request.id, "state": state, "legs": legs, **known})
    return calendar


def _state(
    standing: Standing, area: Area, date: dt.date, found: Found | None, setback: Setback | None
) -> State:
    if setback and setback.kind == "rejected":
        return "rejected"
    if found and found["status"] == "accepted":
        return "booked"
    if date in standing.skipped:
        return "skipped"
    if standing.is_paused_on(date):
        return "paused"
    if area.is_closed(date):
        return "closed"
    return "cancelled" if found else "later"
