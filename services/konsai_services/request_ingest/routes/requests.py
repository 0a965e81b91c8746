"""Requests that have been booked: reading and cancelling."""

import re
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BeforeValidator

from konsai.messaging.store.stored import RequestEntry
from konsai.model.limits import MAX_LEGS
from konsai.model.times import Moment
from konsai_services.request_ingest import booking_service
from konsai_services.request_ingest.access import ByAnyone, ByBooker, Call
from konsai_services.request_ingest.answers import DatedDecision, Pending, RequestRecord, answer
from konsai_services.request_ingest.openapi import PENDING
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.request_ingest.stored_day import StoredDay
from konsai_services.request_ingest.versions import etag

router = APIRouter(prefix="/v1/areas/{area}", tags=["Requests"])
# An offset's plus sign that was not escaped arrives as a space.
_PLUS_RESTORED = BeforeValidator(lambda text: re.sub(r"(?<=:\d\d) (?=\d\d:?\d\d$)", "+", text))
PlacedAt = Annotated[Moment | None, _PLUS_RESTORED, Query(description="On the manual clock")]
FromLeg = Annotated[int, Query(ge=0, lt=MAX_LEGS, description="Keep the legs before this one")]


@router.get("/requests/{id:path}", response_model=RequestRecord, responses=PENDING)
async def get_request(area: str, id: str, call: ByAnyone) -> Response:
    """The decision with its visits as now planned, and its fare."""
    await call.outline(area)
    booking, decided = await call.backend.claims.holder(area, id)
    if booking and decided:
        record = await record_of(call, area, id, booking)
        return answer(record, 200, etag(record.edition))
    if booking and call.key.sees(booking.owner):
        return answer(Pending(request=id), 202)
    raise _no_such(id)


@router.delete("/requests/{id:path}", response_model=DatedDecision, responses=PENDING)
async def cancel(
    area: str, id: str, call: ByBooker, placed_at: PlacedAt = None, from_leg: FromLeg = 0
) -> Response:
    """Cancel the legs that are not yet picked up; 409 if there are none."""
    backend, outline = call.backend, await call.outline(area)
    at = backend.claims.manual_time(outline, placed_at)
    booking, _ = await backend.claims.holder(area, id)
    if booking is None or not call.key.sees(booking.owner):
        raise _no_such(id)
    cancelled = await booking_service.cancel(
        backend, outline, id, booking.owner, from_leg=from_leg, at=at
    )
    return answer(cancelled.decision) if cancelled.decision else answer(Pending(request=id), 202)


async def record_of(call: Call, area: str, request_id: str, booking: RequestEntry) -> RequestRecord:
    day = await StoredDay.read_around(call.backend.store, area, booking.date, request_id)
    record = day.record(call.key, request_id)
    if record is None:
        raise _no_such(request_id)
    return record


def _no_such(request_id: str) -> ProblemError:
    """Also the answer about another owner's request, which so stays unseen."""
    return ProblemError(404, f"there is no request {request_id!r}")
