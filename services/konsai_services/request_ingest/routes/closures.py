"""Closing roads for some dates, and reopening them."""

import asyncio
import datetime as dt
import secrets
from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Request, Response

from konsai.messaging.store import keys
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.result import Output
from konsai.model.road_map import RoadClosure
from konsai.problem.network import Network
from konsai_services.request_ingest.access import ByOperator, Call
from konsai_services.request_ingest.answers import Pending, answer
from konsai_services.request_ingest.area_edits import change_area, read_definition
from konsai_services.request_ingest.bodies import read_object
from konsai_services.request_ingest.closure_effects import (
    ClosureEffects,
    bookings_touched,
    stops_cut_off,
)
from konsai_services.request_ingest.openapi import PENDING, taking
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.request_ingest.stored_day import StoredDay

router = APIRouter(prefix="/v1/areas/{area}/closures", tags=["Roads"])

Fields = dict[str, Any]
_EXAMPLE = taking(
    {
        "name": "Landslide",
        "from": "2030-04-01",
        "to": "2030-04-14",
        "at": [{"lat": 35.87, "lon": 137.305}],
    }
)


class ClosureList(Output):
    closures: list[RoadClosure]


@router.get("", response_model=ClosureList)
async def list_closures(area: str, call: ByOperator) -> Response:
    return answer(ClosureList(closures=(await call.outline(area)).area.road_closures))


@router.post("/preview", response_model=ClosureEffects, openapi_extra=_EXAMPLE)
async def preview_closure(area: str, request: Request, call: ByOperator) -> Response:
    """The bookings that it would touch, and the stops that it would cut off. Closes nothing."""
    closure = await _closure_in(request)
    fields = await read_definition(call.backend, area, (await call.outline(area)).definition)
    before, after = await asyncio.to_thread(
        lambda: [Network(Area.parse(each)) for each in (fields, _with(fields, closure))]
    )
    stored = await call.backend.store.names(keys.DATES.of(area))
    dates = sorted(filter(closure.holds_on, map(dt.date.fromisoformat, stored)))
    days = [await StoredDay.read(call.backend.store, area, date) for date in dates]

    def effects() -> ClosureEffects:
        bookings = [
            booking
            for day in days
            for booking in bookings_touched(
                before.on(day.date), after.on(day.date), day.result(call.key)
            )
        ]
        cut_off = stops_cut_off(before.on(closure.first), after.on(closure.first))
        return ClosureEffects(bookings=bookings, cut_off=cut_off)

    return answer(await asyncio.to_thread(effects))


@router.post(
    "", status_code=201, response_model=RoadClosure, responses=PENDING, openapi_extra=_EXAMPLE
)
async def close_road(
    area: str, request: Request, call: ByOperator, force: bool = False
) -> Response:
    """A closure that would break a booking is 409, unless `force`. The same one again is 200."""
    closure = await _closure_in(request)
    if closure in (await call.outline(area)).area.road_closures:
        return answer(closure)

    def added(fields: Fields) -> Fields:
        if closure.id in _by_id(fields):
            raise ProblemError(409, f"another closure has the id {closure.id!r}")
        return _with(fields, closure)

    return await _change(call, area, added, answer(closure, 201), force=force)


@router.put("/{id:path}", response_model=RoadClosure, responses=PENDING, openapi_extra=_EXAMPLE)
async def change_closure(
    area: str, id: str, request: Request, call: ByOperator, force: bool = False
) -> Response:
    """Give it other dates or places."""
    closure = await _closure_in(request, id)
    if closure.id != id:
        raise InputError(Problem(f"is {closure.id!r}, but the address says {id!r}", "id"))

    def replaced(fields: Fields) -> Fields:
        _require(fields, id)
        return _with(fields, closure)

    return await _change(call, area, replaced, answer(closure), force=force)


@router.delete("/{id:path}", status_code=204, responses=PENDING)
async def reopen_road(area: str, id: str, call: ByOperator, force: bool = False) -> Response:
    """Reopen it from today. Past dates keep their detours."""

    def removed(fields: Fields) -> Fields:
        _require(fields, id)
        return fields | {"road_closures": [c for c in fields["road_closures"] if c["id"] != id]}

    return await _change(call, area, removed, Response(status_code=204), force=force)


async def _closure_in(request: Request, id: str | None = None) -> RoadClosure:
    return RoadClosure.parse({"id": id or secrets.token_hex(4)} | await read_object(request))


async def _change(
    call: Call, area: str, change: Callable[[Fields], Fields], done: Response, *, force: bool
) -> Response:
    version = await change_area(call.backend, area, change, force=force)
    return done if version else answer(Pending(), 202)


def _by_id(fields: Fields) -> dict[str, Fields]:
    return {closure["id"]: closure for closure in fields.get("road_closures", ())}


def _require(fields: Fields, id: str) -> None:
    if id not in _by_id(fields):
        raise ProblemError(404, f"there is no closure {id!r}")


def _with(fields: Fields, closure: RoadClosure) -> Fields:
    written = closure.model_dump(mode="json", exclude_defaults=True)
    return fields | {"road_closures": [*(_by_id(fields) | {closure.id: written}).values()]}
