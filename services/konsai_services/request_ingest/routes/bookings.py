"""Booking a request, and asking at which times it could be booked."""

import contextlib
import secrets
from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, Response
from fastapi import Request as HttpRequest

from konsai.messaging.bus.interface import BusUnavailableError
from konsai.messaging.commands import FindTimes
from konsai.messaging.store import keys, reads
from konsai.messaging.store.errors import StoreError
from konsai.model.base import Id, Input
from konsai.model.request import Request
from konsai.model.result import Availability
from konsai_services.request_ingest.access import ByBooker, Call, authorize
from konsai_services.request_ingest.answers import DatedDecision, Pending, answer
from konsai_services.request_ingest.bodies import read_object
from konsai_services.request_ingest.openapi import NO_ROOM, PENDING, taking
from konsai_services.request_ingest.problems import ProblemError, raise_if_refused, unavailable
from konsai_services.request_ingest.routes.requests import record_of

router = APIRouter(prefix="/v1/areas/{area}", tags=["Requests"])

# Booking reads its own key and parameters, since BookingShortcut calls it without FastAPI.
_PARAMETERS: dict[str, Any] = {
    "security": [{"HTTPBearer": []}],
    "parameters": [
        {"name": "area", "in": "path", "required": True, "schema": {"type": "string"}},
        {
            "name": "owner",
            "in": "query",
            "required": False,
            "description": "For an operator: book on this app's behalf",
            "schema": {"type": "string"},
        },
    ],
}


class _Query(Input):
    owner: Id


@router.post(
    "/requests",
    status_code=201,
    response_model=DatedDecision,
    responses={200: {"model": DatedDecision, "description": "The same request again"}}
    | PENDING
    | NO_ROOM,
    openapi_extra=taking(Request) | _PARAMETERS,
)
async def book(http: HttpRequest) -> Response:
    """201 and the decision, accepted or rejected; 202 if there is none yet, and it follows.

    503 at once if it could not be decided in time. A repeat of one that was taken is answered.
    """
    async with http.app.state.backend.bunching:
        call = await authorize(http, "operator", "app")
        return await _book(call, http.path_params["area"], _owner_in(http, call), http)


@router.post(
    "/availability", response_model=Availability, responses=NO_ROOM, openapi_extra=taking(Request)
)
async def find_times(area: str, http: HttpRequest, call: ByBooker) -> Response:
    """The times that day at which the request would be accepted. Books nothing."""
    outline = await call.outline(area)
    # Under an id of its own, the question never clashes with a booking.
    request = Request.parse(await _request_data(http, call)).model_copy(update={"id": _new_id()})
    request, at = call.backend.claims.stamp(outline, request)
    with call.backend.admission.question(area):
        reply = await call.backend.ask(FindTimes(area=area, at=at, request=request))
    if reply is None:
        raise unavailable("the matching engine does not answer")
    raise_if_refused(reply)
    return answer(reply.body)


async def _book(call: Call, area: str, owner: str | None, http: HttpRequest) -> Response:
    backend = call.backend
    outline = await call.outline(area)
    data, room = await _request_data(http, call), backend.admission.room(area)
    # Under a flood most are refused, so that is found out before the cost of checking them.
    if call.undecided >= room and not await _is_taken(call, area, data["id"]):
        return backend.admission.refusal(area, "booking").response()
    request = Request.parse(data)
    command = await backend.claims.command_for(outline, request, owner)
    reply = None
    with backend.listener.awaiting(command, backend.settings.decision_wait_s) as coming_reply:
        standing = await backend.claims.claim(outline, command, request, room)
        if standing == "no room":
            return backend.admission.refusal(area, "booking").response()
        if standing == "clash":
            raise ProblemError(409, f"another request has the id {request.id!r}")
        if standing == "pending":
            # The claim holds the command, which is sent again once the broker is back.
            with contextlib.suppress(BusUnavailableError):
                await backend.sender.send(command.message())
                reply = await coming_reply
    place = {"Location": f"/v1/areas/{quote(area, safe='')}/requests/{quote(request.id, safe='')}"}
    if reply:
        raise_if_refused(reply)
        return answer(reply.body, 201 if reply.outcome == "done" else 200, place)
    with contextlib.suppress(StoreError):
        entry, decided = await backend.claims.holder(area, request.id)
        if entry and decided:
            body = DatedDecision(**vars(await record_of(call, area, request.id, entry)))
            return answer(body, 201 if standing == "pending" else 200, place)
    return answer(Pending(request=request.id), 202, place)


def _owner_in(http: HttpRequest, call: Call) -> str | None:
    named = http.query_params.get("owner") if http.scope["query_string"] else None
    owner = None if named is None else _Query.parse({"owner": named}).owner
    if call.key.role == "app" and owner not in (None, call.key.owner):
        raise ProblemError(403, "an app books only for its own owner")
    return call.key.owner or owner


async def _is_taken(call: Call, area: str, request_id: object) -> bool:
    # In this order, since a decision moves the id from the first to the second.
    hashes = (keys.CLAIMS.of(area), keys.BOOKINGS.of(area))
    return any(await call.backend.reading.ask([reads.field(h, str(request_id)) for h in hashes]))


async def _request_data(http: HttpRequest, call: Call) -> dict[str, Any]:
    data = await read_object(http)
    if data.get("id") is None:
        data["id"] = _new_id()
    if call.backend.settings.clock == "wall":
        data.pop("placed_at", None)
    return data


def _new_id() -> str:
    return f"r-{secrets.token_hex(6)}"
