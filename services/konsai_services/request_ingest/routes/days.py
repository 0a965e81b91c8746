"""One service date."""

import asyncio
import datetime as dt

from fastapi import APIRouter, Response

from konsai.fares.accounts import Accounts, accounts_of
from konsai.model.result import Result
from konsai_services.request_ingest.access import ByAnyone, ByOperator, Call
from konsai_services.request_ingest.answers import DayRequests, answer
from konsai_services.request_ingest.finding.people import Subject, people_of
from konsai_services.request_ingest.stored_day import StoredDay

router = APIRouter(prefix="/v1/areas/{area}/days/{date}", tags=["Days"])


@router.get("", response_model=Result)
async def get_day(area: str, date: dt.date, call: ByAnyone) -> Response:
    """The day's Result: for an app its own requests, and for a driver its own vehicle."""
    day = await _stored(call, area, date)

    def rendered() -> bytes:
        result = day.result(call.key)
        return result.model_dump_json(
            by_alias=True, exclude_none=True, serialize_as_any=True
        ).encode()

    return answer(await asyncio.to_thread(rendered))


@router.get("/requests", response_model=DayRequests)
async def get_day_requests(area: str, date: dt.date, call: ByAnyone) -> Response:
    """The requests as they were booked, with their contacts, notes and riders' names."""
    requests = await asyncio.to_thread((await _stored(call, area, date)).requests, call.key)
    subjects = [Subject(date, request.id, request.rider) for request in requests]
    people = await people_of(call.backend.store, area, call.key.role, subjects)
    noted = [r.model_copy(update=person) for r, person in zip(requests, people, strict=True)]
    return answer({"requests": noted})


@router.get("/accounts", response_model=Accounts | None)
async def get_accounts(area: str, date: dt.date, call: ByOperator) -> Response:
    """Costs, takings and subsidies; null while fares are being recomputed."""
    outline = await call.outline(area)
    day = await StoredDay.read(call.backend.store, area, date)
    tariff = day.tariff if day.records else outline.area.tariff
    return answer(
        await asyncio.to_thread(
            lambda: accounts_of(tariff, day.requests(call.key), day.result(call.key))
        )
    )


async def _stored(call: Call, area: str, date: dt.date) -> StoredDay:
    await call.outline(area)
    return await StoredDay.read(call.backend.store, area, date)
