"""Requests: booking, reading, cancelling and finding times."""

import contextlib
import re
import secrets
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Query, Response
from fastapi import Request as HttpRequest
from pydantic import BeforeValidator

from konsai.messaging.bus.interface import BusUnavailableError
from konsai.messaging.commands import Cancel, FindTimes
from konsai.messaging.store.errors import StoreError
from konsai.messaging.store.stored import RequestEntry
from konsai.model.base import Id
from konsai.model.request import Request
from konsai.model.result import Availability
from konsai.model.times import Moment
from konsai_services.request_ingest.access import ByAnyone, ByBooker, Call
from konsai_services.request_ingest.answers import DatedDecision, Pending, RequestRecord, answer
from konsai_services.request_ingest.bodies import read_object
from konsai_services.request_ingest.openapi import taking
from konsai_services.request_ingest.problems import ProblemError, raise_if_refused, unavailable
from konsai_services.request_ingest.stored_day import StoredDay

router = APIRouter(prefix="/v1/areas/{area}", tags=["Requests"])
PENDING: dict[int | str, dict[str, Any]] = {202: {"model": Pending}}
Owner = Annotated[Id | None, Query(description="For an operator: book on this app's behalf")]
# An offset's plus sign that was not escaped arrives as a space.
_PLUS_RESTORED = BeforeValidator(lambda text: re.sub(r"(?<=:\d\d) (?=\d\d:?\d\d$)", "+", text))
PlacedAt = Annotated[Moment | None, _PLUS_RESTORED, Query(description="On the manual clock")]


@router.post(
    "/requests",
    status_code=201,
    response_model=DatedDecision,
    responses=PENDING | {200: {"model": DatedDecision, "description": "The same request again"}},
    openapi_extra=taking(Request),
)
async def book(area: str, http: HttpRequest, call: ByBooker, owner: Owner = None) -> Response:
    """201 and the decision, accepted or rejected; 202 if there is none yet, and it follows."""
    backend = call.backend
    if call.key.role == "app" and owner not in (None, call.key.owner):
        raise ProblemError(403, "an app books only for its own owner")
    outline = await call.outline(area)
    request = await _request_in(http, call)
    command = await backend.claims.command_for(outline, request, call.key.owner or owner)
    place = {"Location": f"/v1/areas/{quote(area, safe='')}/requests/{quote(request.id, safe='')}"}
    reply = None
    with backend.listener.awaiting(command, backend.settings.decision_wait_s) as wait_for_reply:
        standing = await backend.claims.claim(outline, command, request)
        if standing == "clash":
            raise ProblemError(409, f"another request has the id {request.id!r}")
        if standing == "pending":
            # The claim holds the command, which is sent again once the broker is back.
            with contextlib.suppress(BusUnavailableError):
                await backend.context.bus.publish([command.message()])
                reply = await wait_for_reply()
    if reply:
        raise_if_refused(reply)
        return answer(reply.body, 201 if reply.outcome == "done" else 200, place)
    with contextlib.suppress(StoreError):
        booking, decided = await backend.claims.holder(area, request.id)
        if booking and decided:
            record = await _record(call, area, request.id, booking)
            body = DatedDecision(**vars(record))
            return answer(body, 200 if standing == "decided" else 201, place)
    return answer(Pending(request=request.id), 202, place)


@router.get("/requests/{id:path}", response_model=RequestRecord, responses=PENDING)
async def get_request(area: str, id: str, call: ByAnyone) -> Response:
    """The decision with its visits as now planned, and its fare."""
    await call.outline(area)
    booking, decided = await call.backend.claims.holder(area, id)
    if booking and decided:
        return answer(await _record(call, area, id, booking))
    if booking and call.key.sees(booking.owner):
        return answer(Pending(request=id), 202)
    raise _no_such(id)


@router.delete("/requests/{id:path}", response_model=DatedDecision, responses=PENDING)
async def cancel(area: str, id: str, call: ByBooker, placed_at: PlacedAt = None) -> Response:
    """Cancel the legs that are not yet picked up; 409 if there are none."""
    backend = call.backend
    at = backend.claims.manual_time(await call.outline(area), placed_at)
    booking, _ = await backend.claims.holder(area, id)
    if booking is None or not call.key.sees(booking.owner):
        raise _no_such(id)
    reply = await backend.ask(Cancel(area=area, at=at, request=id, owner=booking.owner))
    if reply is None or reply.outcome == "remembered":
        return answer(Pending(request=id), 202)
    raise_if_refused(reply)
    return answer(reply.body)


@router.post("/availability", response_model=Availability, openapi_extra=taking(Request))
async def find_times(area: str, http: HttpRequest, call: ByBooker) -> Response:
    """The times that day at which the request would be accepted. Books nothing."""
    outline = await call.outline(area)
    # Under an id of its own, the question never clashes with a booking.
    request = (await _request_in(http, call)).model_copy(update={"id": _new_id()})
    request, at = call.backend.claims.stamp(outline, request)
    reply = await call.backend.ask(FindTimes(area=area, at=at, request=request))
    if reply is None:
        raise unavailable("the matching engine does not answer")
    raise_if_refused(reply)
    return answer(reply.body)


async def _request_in(http: HttpRequest, call: Call) -> Request:
    data = await read_object(http)
    if data.get("id") is None:
        data["id"] = _new_id()
    if call.backend.settings.clock == "wall":
        data.pop("placed_at", None)
    return Request.parse(data)


async def _record(call: Call, area: str, request_id: str, booking: RequestEntry) -> RequestRecord:
    day = await StoredDay.read_around(call.backend.store, area, booking.date, request_id)
    record = day.record(call.key, request_id)
    if record is None:
        raise _no_such(request_id)
    return record


def _new_id() -> str:
    return f"r-{secrets.token_hex(6)}"


def _no_such(request_id: str) -> ProblemError:
    """Also the answer about another owner's request, which so stays unseen."""
    return ProblemError(404, f"there is no request {request_id!r}")
