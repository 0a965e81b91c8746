"""Booking and changing a request, and asking at which times it could be booked."""

from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Query, Response
from fastapi import Request as HttpRequest

from konsai.messaging.commands import FindTimes
from konsai.messaging.store import keys, reads
from konsai.model.base import Id, Input
from konsai.model.errors import InputError, Problem
from konsai.model.request import Request
from konsai.model.result import Availability, Decision
from konsai_services.request_ingest import booking_service
from konsai_services.request_ingest.access import ByBooker, Call, authorize
from konsai_services.request_ingest.answers import DatedDecision, Pending, answer
from konsai_services.request_ingest.openapi import NO_ROOM, PENDING, REFUSED_CHANGE, taking
from konsai_services.request_ingest.problems import (
    ProblemError,
    raise_if_refused,
    unavailable,
)
from konsai_services.request_ingest.request_bodies import new_id, refuse_an_apps_pin, request_data
from konsai_services.request_ingest.riders.filling import filled
from konsai_services.request_ingest.versions import IfMatch, etag, version_in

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


@router.put(
    "/requests/{id:path}",
    response_model=DatedDecision,
    responses=PENDING | NO_ROOM | REFUSED_CHANGE,
    openapi_extra=taking(Request),
)
async def change(
    area: str,
    id: str,
    http: HttpRequest,
    call: ByBooker,
    if_match: IfMatch = None,
    reinstate: Annotated[bool, Query(description="Even if it is wholly cancelled")] = False,
) -> Response:
    """Replace a booking with this one. If that cannot be done: 409, and the old one stands."""
    backend, outline = call.backend, await call.outline(area)
    data = await request_data(http, call, id)
    if data["id"] != id:
        raise InputError(Problem(f"is not the id in the path, {id!r}", "id"))
    request = Request.parse(data)
    held, _ = await backend.claims.holder(area, id)
    if held is None or not call.key.sees(held.owner):
        raise ProblemError(404, f"there is no request {id!r}")
    with backend.admission.question(area):
        changed = await booking_service.change(
            backend,
            outline,
            request,
            held.owner,
            by_app=call.key.role == "app",
            reinstate=reinstate,
            edition=version_in(if_match),
        )
    if changed.decision is None:
        return answer(Pending(request=id), 202)
    return answer(changed.decision, 200, etag(Decision.model_validate(changed.decision).edition))


@router.post(
    "/availability", response_model=Availability, responses=NO_ROOM, openapi_extra=taking(Request)
)
async def find_times(
    area: str,
    http: HttpRequest,
    call: ByBooker,
    replacing: Annotated[str | None, Query(description="A booking whose room is free")] = None,
) -> Response:
    """The times that day at which the request would be accepted. Books nothing."""
    backend, outline = call.backend, await call.outline(area)
    # Under an id of its own, the question never clashes with a booking.
    request = Request.parse(await request_data(http, call)).model_copy(update={"id": new_id()})
    refuse_an_apps_pin(call, request)
    request, at = backend.claims.stamp(outline, await filled(backend.store, outline.area, request))
    if replacing is not None:
        held, _ = await backend.claims.holder(area, replacing)
        if held is None or not call.key.sees(held.owner):
            raise ProblemError(404, f"there is no request {replacing!r}")
    by_app = call.key.role == "app"
    question = FindTimes(area=area, at=at, request=request, by_app=by_app, replacing=replacing)
    with backend.admission.question(area):
        reply = await backend.ask(question)
    if reply is None:
        raise unavailable("the matching engine does not answer")
    raise_if_refused(reply)
    return answer(reply.body)


async def _book(call: Call, area: str, owner: str | None, http: HttpRequest) -> Response:
    backend = call.backend
    outline = await call.outline(area)
    data, room = await request_data(http, call), backend.admission.room(area)
    # Under a flood most are refused, so that is found out before the cost of checking them.
    if call.undecided >= room and not await _is_taken(call, area, data["id"]):
        return backend.admission.refusal(area, "booking").response()
    request, by_app = Request.parse(data), call.key.role == "app"
    refuse_an_apps_pin(call, request)
    booked = await booking_service.book(backend, outline, request, owner, by_app=by_app, room=room)
    place = {"Location": f"/v1/areas/{quote(area, safe='')}/requests/{quote(request.id, safe='')}"}
    if booked.decision is None:
        return answer(Pending(request=request.id), 202, place)
    return answer(booked.decision, 201 if booked.outcome == "done" else 200, place)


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
