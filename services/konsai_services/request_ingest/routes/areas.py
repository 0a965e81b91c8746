"""Areas: reading, creating and editing."""

import asyncio
import datetime as dt
import zlib
from typing import Annotated

from fastapi import APIRouter, Header, Request, Response

from konsai.messaging.commands import EditArea, MoveClock
from konsai.messaging.store import blobs, keys
from konsai.model.area import Area
from konsai.model.base import Input
from konsai.model.limits import MAX_AREA_BYTES
from konsai.model.times import Moment, moment_at
from konsai_services.request_ingest.access import ByAnyone, ByOperator
from konsai_services.request_ingest.answers import AreaClock, AreaList, Pending, answer
from konsai_services.request_ingest.area_edits import checked_json, send_edit
from konsai_services.request_ingest.backend import Backend
from konsai_services.request_ingest.bodies import body_object, decode_object, read_body, read_object
from konsai_services.request_ingest.openapi import PENDING, taking
from konsai_services.request_ingest.problems import ProblemError, raise_if_refused
from konsai_services.runtime.outlines import Outline

router = APIRouter(prefix="/v1/areas", tags=["Areas"])
IfMatch = Annotated[str | None, Header(description="The `version` that this edit replaces")]


@router.get("", response_model=AreaList)
async def list_areas(call: ByAnyone) -> Response:
    areas = await call.backend.store.areas()
    return answer(AreaList(areas=sorted(filter(call.key.covers, areas))))


@router.put("/{area}", response_model=Area, responses=PENDING, openapi_extra=taking(Area))
async def put_area(
    area: str, request: Request, call: ByOperator, force: bool = False, if_match: IfMatch = None
) -> Response:
    """Create or replace it. A change that would break a booking is 409, unless `force`."""
    body = await read_body(request, MAX_AREA_BYTES)
    text = await asyncio.to_thread(lambda: checked_json(area, body_object(body)))
    command = EditArea(area=area, force=force, base=_version_in(if_match))
    version = await _edit(call.backend, command, text)
    return answer(text, headers=_etag(version)) if version else answer(Pending(), 202)


@router.patch("/{area}", responses=PENDING, openapi_extra=taking({"closed": ["2030-05-03"]}))
async def patch_area(
    area: str, request: Request, call: ByOperator, force: bool = False, if_match: IfMatch = None
) -> Response:
    """Replace only the top-level fields that are given, and answer with the outline."""
    base = (await call.backend.outline(area)).definition
    if _version_in(if_match) not in (None, base):
        raise ProblemError(412, "someone else has changed the area meanwhile")
    body = await read_body(request, MAX_AREA_BYTES)
    old = await call.backend.store.blobs.read(area, base)
    text = await asyncio.to_thread(
        lambda: checked_json(area, decode_object(zlib.decompress(old)) | body_object(body))
    )
    if await _edit(call.backend, EditArea(area=area, force=force, base=base), text):
        return _outline_answer(await call.backend.outline(area))
    return answer(Pending(), 202)


@router.get("/{area}", response_model=Area)
async def get_area(area: str, call: ByAnyone) -> Response:
    definition = (await call.backend.outline(area)).definition
    compressed = await call.backend.store.blobs.read(area, definition)
    return answer(await asyncio.to_thread(zlib.decompress, compressed), headers=_etag(definition))


@router.get("/{area}/outline")
async def get_outline(area: str, call: ByAnyone) -> Response:
    """The area without `travel`, with every default filled in, `day_starts_s` and `version`."""
    return _outline_answer(await call.backend.outline(area))


@router.get("/{area}/clock", response_model=AreaClock)
async def get_clock(area: str, call: ByAnyone) -> Response:
    backend = call.backend
    outline = await backend.outline(area)
    epoch_s = (
        outline.clock if backend.settings.clock == "manual" else int(backend.context.wall_clock())
    )
    now = moment_at(epoch_s, outline.area.zone) if epoch_s else None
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


async def _edit(backend: Backend, command: EditArea, text: bytes) -> str | None:
    """The area's new version, or None if the engine has not answered yet."""
    compressed = await asyncio.to_thread(blobs.compress, text)
    reply = await send_edit(backend, command, compressed)
    if reply is None:
        return None
    raise_if_refused(reply)
    return blobs.name_of(compressed)


def _outline_answer(outline: Outline) -> Response:
    view = outline.area.model_dump(mode="json", exclude={"travel"})
    view |= {"day_starts_s": outline.area.day_starts_s, "version": outline.definition}
    return answer(view, headers=_etag(outline.definition))


def _etag(version: str) -> dict[str, str]:
    return {"ETag": f'"{version}"'}


def _version_in(if_match: str | None) -> str | None:
    return None if if_match in (None, "*") else str(if_match).removeprefix("W/").strip('"')
