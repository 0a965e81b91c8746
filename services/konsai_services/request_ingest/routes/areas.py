"""Areas: reading, creating and editing."""

import asyncio
import datetime as dt
import json
import zlib
from typing import Annotated

from fastapi import APIRouter, Header, Request, Response
from pydantic_core import to_json

from konsai.messaging.commands import EditArea, MoveClock
from konsai.messaging.store import keys
from konsai.model.area import Area
from konsai.model.base import Input
from konsai.model.limits import MAX_AREA_BYTES, MAX_YEARS_AHEAD
from konsai.model.public_holidays import holidays_in
from konsai.model.times import Moment
from konsai_services.request_ingest.access import ByAnyone, ByOperator, Call
from konsai_services.request_ingest.answers import AreaClock, AreaList, Pending, answer
from konsai_services.request_ingest.area_edits import change_area, save_area
from konsai_services.request_ingest.area_time import now_in
from konsai_services.request_ingest.bodies import body_object, read_body, read_object
from konsai_services.request_ingest.openapi import PENDING, taking
from konsai_services.request_ingest.problems import ProblemError, raise_if_refused
from konsai_services.request_ingest.versions import IfMatch, etag, version_in
from konsai_services.runtime import house_names
from konsai_services.runtime.house_names import Fields
from konsai_services.runtime.outlines import Outline

router = APIRouter(prefix="/v1/areas", tags=["Areas"])
# The version of an area that does not exist yet.
_NO_AREA = ""


@router.get("", response_model=AreaList)
async def list_areas(call: ByAnyone) -> Response:
    areas = await call.backend.store.areas()
    return answer(AreaList(areas=sorted(filter(call.key.covers, areas))))


@router.put("/{area}", response_model=Area, responses=PENDING, openapi_extra=taking(Area))
async def put_area(
    area: str,
    request: Request,
    call: ByOperator,
    force: bool = False,
    if_match: IfMatch = None,
    if_none_match: Annotated[str | None, Header(description="`*` only creates")] = None,
) -> Response:
    """Create or replace it. A change that would break a booking is 409, unless `force`."""
    fields = await _read_fields(request)
    base = _NO_AREA if if_none_match == "*" else version_in(if_match)
    sent = await save_area(call.backend, EditArea(area=area, force=force, base=base), fields)
    if base == _NO_AREA and sent.reply and sent.reply.outcome == "outdated":
        raise ProblemError(412, f"there is an area {area!r} already")
    if version := sent.outcome():
        return answer(await asyncio.to_thread(to_json, fields), headers=etag(version))
    return answer(Pending(), 202)


@router.patch("/{area}", responses=PENDING, openapi_extra=taking({"closed": ["2030-05-03"]}))
async def patch_area(
    area: str, request: Request, call: ByOperator, force: bool = False, if_match: IfMatch = None
) -> Response:
    """Replace only the top-level fields that are given, and answer with the outline."""
    await call.outline(area)
    given, seen = await _read_fields(request), version_in(if_match)
    if await change_area(call.backend, area, lambda old: old | given, seen=seen, force=force):
        return await _outline_answer(call, await call.backend.outline(area))
    return answer(Pending(), 202)


@router.get("/{area}", response_model=Area)
async def get_area(area: str, call: ByAnyone) -> Response:
    """An app is not told a house's name or position."""
    outline = await call.backend.outline(area)
    compressed = await call.backend.store.blobs.read(area, outline.definition)
    text = await asyncio.to_thread(zlib.decompress, compressed)
    if any(stop.house for stop in outline.area.stops):
        fields = await _as_seen(call, await asyncio.to_thread(json.loads, text))
        text = await asyncio.to_thread(to_json, fields)
    return answer(text, headers=etag(outline.definition))


@router.get("/{area}/outline")
async def get_outline(area: str, call: ByAnyone) -> Response:
    """The area with its defaults and no `travel`; `day_starts_s`, `holiday_dates`, `version`."""
    return await _outline_answer(call, await call.backend.outline(area))


@router.get("/{area}/clock", response_model=AreaClock)
async def get_clock(area: str, call: ByAnyone) -> Response:
    backend = call.backend
    outline = await backend.outline(area)
    now = now_in(backend.context, outline)
    dates = await backend.store.names(keys.DATES.of(area))
    clock = AreaClock(
        clock=backend.settings.clock,
        now=now,
        date=now and outline.area.service_date(now),
        dates=sorted(dt.date.fromisoformat(date) for date in dates),
    )
    return answer(clock)


class NewTime(Input):
    now: Moment


@router.put(
    "/{area}/clock",
    response_model=AreaClock,
    responses=PENDING,
    openapi_extra=taking({"now": "2030-04-01T09:00"}),
)
async def move_clock(area: str, request: Request, call: ByOperator) -> Response:
    """Move a manual clock on to `now`. It never goes back."""
    outline = await call.backend.outline(area)
    at = call.backend.claims.manual_time(outline, NewTime.parse(await read_object(request)).now)
    if at is None:
        raise ProblemError(409, "the service goes by the wall clock; see KONSAI_CLOCK")
    reply = await call.backend.ask(MoveClock(area=area, at=at))
    if reply is None:
        return answer(Pending(), 202)
    raise_if_refused(reply)
    return await get_clock(area, call)


async def _read_fields(request: Request) -> Fields:
    return await asyncio.to_thread(body_object, await read_body(request, MAX_AREA_BYTES))


async def _outline_answer(call: Call, outline: Outline) -> Response:
    view = await _as_seen(call, outline.area.model_dump(mode="json", exclude={"travel"}))
    view |= {"day_starts_s": outline.area.day_starts_s, "version": outline.definition}
    year = (now_in(call.backend.context, outline) or dt.date.today()).year
    view["holiday_dates"] = await asyncio.to_thread(_holidays_around, outline.area, year)
    return answer(view, headers=etag(outline.definition))


def _holidays_around(area: Area, year: int) -> dict[dt.date, str]:
    if area.holidays is None:
        return {}
    years = range(year - 1, year + MAX_YEARS_AHEAD + 1)
    return {day: name for y in years for day, name in holidays_in(area.holidays, y).items()}


async def _as_seen(call: Call, area: Fields) -> Fields:
    if call.key.role == "app":
        return area | {"stops": house_names.as_seen_by_apps(area["stops"])}
    names = await house_names.read_names(call.backend.store, area["id"])
    return area | {"stops": house_names.put_back(area["stops"], names)}
