"""Journeys by van, by bus and by both."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi import Request as HttpRequest

from konsai.messaging.commands import FindJourneys
from konsai.model.journey import Journeys
from konsai.model.limits import DAY_S
from konsai.model.request import Request
from konsai_services.request_ingest.access import ByBooker
from konsai_services.request_ingest.answers import answer
from konsai_services.request_ingest.openapi import NO_ROOM, taking
from konsai_services.request_ingest.problems import raise_if_refused, unavailable
from konsai_services.request_ingest.request_bodies import new_id, refuse_an_apps_pin, request_data
from konsai_services.request_ingest.riders.filling import filled

router = APIRouter(prefix="/v1/areas/{area}", tags=["Requests"])

_Slack = Annotated[
    int, Query(ge=0, le=DAY_S, description="With a bus, set out this much later, or arrive sooner")
]
_FROM_A_RIDERS_RECORD = {"board_s", "alight_s"}


@router.post("/journeys", response_model=Journeys, responses=NO_ROOM, openapi_extra=taking(Request))
async def find_journeys(
    area: str, http: HttpRequest, call: ByBooker, bus_slack_s: _Slack = 0
) -> Response:
    """How the request could be made by van, by bus or by both, best first. Books nothing."""
    backend, outline = call.backend, await call.outline(area)
    data = await request_data(http, call)
    asked = Request.parse(data)
    refuse_an_apps_pin(call, asked)
    request = await filled(backend.store, outline.area, asked.model_copy(update={"id": new_id()}))
    request, at = backend.claims.stamp(outline, request)
    question = FindJourneys(
        area=area, at=at, request=request, by_app=call.key.role == "app", bus_slack_s=bus_slack_s
    )
    with backend.admission.question(area):
        reply = await backend.ask(question)
    if reply is None:
        raise unavailable("the matching engine does not answer")
    raise_if_refused(reply)
    for journey in reply.body["journeys"]:
        if journey["request"]:
            journey["request"] = data | {"legs": _legs_to_book(asked, journey)}
    return answer(reply.body)


def _legs_to_book(asked: Request, journey: dict[str, Any]) -> list[dict[str, Any]]:
    """Without what a rider's record filled in: booking fills it in again, and no app may see it."""
    legs: list[dict[str, Any]] = journey["request"]["legs"]
    if asked.rider is not None:
        by_van = (part for part in journey["parts"] if part["mode"] == "van")
        for leg, part in zip(legs, by_van, strict=True):
            for name in _FROM_A_RIDERS_RECORD - asked.legs[part["leg"]].model_fields_set:
                del leg[name]
    return legs
