"""Standing bookings."""

import datetime as dt
import secrets
from collections import Counter
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from konsai.messaging.commands import MoveClock
from konsai.model.base import Input
from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_LEGS
from konsai.model.request import Leg
from konsai.model.result import Output
from konsai.model.standing import Standing
from konsai_services.request_ingest.access import ByOperator, Call
from konsai_services.request_ingest.answers import DatedDecision, answer
from konsai_services.request_ingest.area_time import today_in
from konsai_services.request_ingest.bodies import read_object
from konsai_services.request_ingest.openapi import taking
from konsai_services.request_ingest.problems import unavailable
from konsai_services.request_ingest.riders.filling import mark_home
from konsai_services.request_ingest.riders.records import read_riders
from konsai_services.request_ingest.standing.calendar import StandingDate, calendar_of
from konsai_services.request_ingest.standing.keeper import settle_promptly
from konsai_services.request_ingest.standing.patterns import Patterns, Saved
from konsai_services.request_ingest.standing.setbacks import refused_dates
from konsai_services.request_ingest.standing.settling import UnansweredError, settling
from konsai_services.request_ingest.versions import IfMatch, etag, take_version, version_in

router = APIRouter(prefix="/v1/areas/{area}/standing", tags=["Standing bookings"])
_LEGS = [{"from": "kamino", "to": "clinic", "dropoff": {"latest": "2030-04-01T09:00"}}]
_EXAMPLE = {"id": "s1", "request": {"kind": "passenger", "legs": _LEGS}, "days": ["mon", "thu"]}


class StandingRecord(Standing):
    """`version` changes with every edit."""

    version: str


class StandingList(Output):
    """`rider_names` is by rider. `rejected` counts each one's coming dates that were refused."""

    standing: list[StandingRecord]
    rider_names: dict[str, str]
    rejected: dict[str, int]


class StandingDates(Output):
    dates: list[StandingDate]
    rider_name: str | None = None


class _Move(Input):
    legs: list[Leg] | None = Field(None, min_length=1, max_length=MAX_LEGS)


@router.post("", status_code=201, response_model=StandingRecord, openapi_extra=taking(_EXAMPLE))
async def add_standing(area: str, request: Request, call: ByOperator) -> Response:
    """Its first dates are booked before the answer. The same again is 200; another, 409."""
    patterns, body = await _patterns(call, area), await read_object(request)
    body.pop("version", None)
    standing = _parsed(call, body | {"id": body.get("id") or f"s-{secrets.token_hex(4)}"})
    await patterns.check(standing)
    await _move_clock(call, area, standing)
    is_new = await patterns.add(standing)
    place = f"/v1/areas/{quote(area, safe='')}/standing/{quote(standing.id, safe='')}"
    await settle_promptly(call.backend, area, standing.id)
    return _answer(await patterns.get(standing.id), 201 if is_new else 200, {"Location": place})


@router.get("", response_model=StandingList)
async def list_standing(area: str, call: ByOperator, rider: str | None = None) -> Response:
    backend, outline = call.backend, await call.outline(area)
    records = [_record(saved) for saved in await Patterns(backend.context, outline.area).all(rider)]
    ids = (record["request"]["rider"] for record in records if "rider" in record["request"])
    names = {id: r["name"] for id, r in (await read_riders(backend.store, area, ids)).items()}
    today = today_in(backend.context, outline) or dt.date.min
    refused = (await refused_dates(backend.store, area, today)).values()
    rejected = Counter(each.standing for each in refused)
    return answer({"standing": records, "rider_names": names, "rejected": dict(rejected)})


@router.get("/{id}", response_model=StandingRecord)
async def get_standing(area: str, id: str, call: ByOperator) -> Response:
    return _answer(await (await _patterns(call, area)).get(id))


@router.put("/{id}", response_model=StandingRecord, openapi_extra=taking(_EXAMPLE))
async def replace_standing(
    area: str, id: str, request: Request, call: ByOperator, if_match: IfMatch = None
) -> Response:
    """Changes the dates to come. One that cannot be changed keeps its booking."""
    patterns, body = await _patterns(call, area), await read_object(request)
    base = take_version(body, if_match)
    if body.setdefault("id", id) != id:
        raise InputError(Problem("cannot be changed", "id"))
    standing = _parsed(call, body)
    await patterns.check(standing)
    await _move_clock(call, area, standing)
    await patterns.replace(standing, base)
    await settle_promptly(call.backend, area, id)
    return _answer(await patterns.get(id))


@router.delete("/{id}", status_code=204)
async def end_standing(area: str, id: str, call: ByOperator, if_match: IfMatch = None) -> Response:
    """Cancels the dates to come."""
    await (await _patterns(call, area)).end(id, version_in(if_match))
    await settle_promptly(call.backend, area, id)
    return Response(status_code=204)


@router.get("/{id}/dates", response_model=StandingDates)
async def list_dates(
    area: str, id: str, call: ByOperator, weeks: Annotated[int, Query(ge=1, le=53)] = 8
) -> Response:
    """How each date of the coming weeks stands."""
    backend, outline = call.backend, await call.outline(area)
    standing = (await Patterns(backend.context, outline.area).get(id)).standing
    first = max(
        today_in(backend.context, outline) or dt.date.min, standing.first_date(outline.area)
    )
    last = first + dt.timedelta(weeks=weeks, days=-1)
    dates = await calendar_of(backend.store, outline.area, standing, first, last)
    riders = await read_riders(backend.store, area, filter(None, [standing.request.rider]))
    rider = riders.get(standing.request.rider or "")
    return answer({"dates": dates} | ({"rider_name": rider["name"]} if rider else {}))


@router.put(
    "/{id}/dates/{date}",
    response_model=DatedDecision,
    openapi_extra=taking({"legs": _LEGS}),
)
async def move_date(
    area: str, id: str, date: dt.date, request: Request, call: ByOperator
) -> Response:
    """Give one date these `legs`, or without any the pattern's. If refused, it is as it was."""
    await (await _patterns(call, area)).get(id)
    legs = _Move.parse(await read_object(request)).legs
    try:
        async with settling(call.backend, area, id) as work:
            return answer(await work.move(date, legs))
    except UnansweredError:
        raise unavailable("the matching engine does not answer") from None


async def _patterns(call: Call, area: str) -> Patterns:
    return Patterns(call.backend.context, (await call.outline(area)).area)


def _parsed(call: Call, body: dict[str, Any]) -> Standing:
    request = body.get("request")
    mark_home(request, allowed=True)
    if isinstance(request, dict) and call.backend.settings.clock == "wall":
        request.pop("placed_at", None)
    return Standing.parse(body)


async def _move_clock(call: Call, area: str, standing: Standing) -> None:
    """On the manual clock, the request's `placed_at` is the time of the call."""
    outline = await call.outline(area)
    at = call.backend.claims.manual_time(outline, standing.request.placed_at)
    if at and at > (outline.clock or 0) and not await call.backend.ask(MoveClock(area=area, at=at)):
        raise unavailable("the matching engine does not answer")


def _record(saved: Saved) -> dict[str, Any]:
    """The request has only what was given, so that it can be sent back as it is."""
    standing = saved.standing
    request = standing.request.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    record = standing.model_dump(mode="json", exclude_none=True)
    return record | {"request": request, "version": saved.pattern.version}


def _answer(saved: Saved, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    record = _record(saved)
    return answer(record, status, etag(record["version"]) | (headers or {}))
