"""Adding, changing and removing one stop."""

import secrets
from functools import partial

from fastapi import APIRouter, Request, Response

from konsai.formats.new_stops.editing import as_new_stop
from konsai.model.travel import Stop
from konsai_services.request_ingest import stop_edits
from konsai_services.request_ingest.access import ByOperator, Call
from konsai_services.request_ingest.answers import Pending, answer
from konsai_services.request_ingest.area_edits import change_area
from konsai_services.request_ingest.bodies import read_object
from konsai_services.request_ingest.openapi import PENDING, taking
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.request_ingest.versions import IfMatch, etag, version_in
from konsai_services.runtime.house_names import Fields, with_names

router = APIRouter(prefix="/v1/areas/{area}/stops", tags=["Stops"])
_EXAMPLE = {"id": "house-1", "name": "Sample House", "lat": 35.872, "lon": 137.335}


class AddedStop(Stop):
    """`warnings` say why its travel times may be off."""

    warnings: list[str]


@router.post(
    "", status_code=201, response_model=AddedStop, responses=PENDING, openapi_extra=taking(_EXAMPLE)
)
async def add_stop(
    area: str, request: Request, call: ByOperator, by_van: bool = True, if_match: IfMatch = None
) -> Response:
    """Its travel times are worked out. It is a `house` unless it says otherwise.

    With `by_van=false` it is no house and gets no roads: only a bus or a train goes there.
    """
    stop = as_new_stop(
        {"id": f"stop-{secrets.token_hex(4)}", "house": by_van} | await read_object(request)
    )
    is_new = True
    warnings: list[str] = []

    def add(old: Fields) -> Fields:
        nonlocal is_new
        warnings.clear()
        new = stop_edits.adding([stop], old, warnings.append, by_van=by_van)
        is_new = new is not old
        return new

    version = await change_area(call.backend, area, add, seen=version_in(if_match))
    added = AddedStop(**vars(stop), warnings=warnings)
    return answer(added, 201 if is_new else 200, etag(version)) if version else _pending()


@router.patch(
    "/{id:path}",
    response_model=Stop,
    responses=PENDING,
    openapi_extra=taking({"closed": ["2030-05-03"]}),
)
async def patch_stop(
    area: str,
    id: str,
    request: Request,
    call: ByOperator,
    force: bool = False,
    if_match: IfMatch = None,
) -> Response:
    """Replace the fields that are given. One that would break a booking is 409, unless `force`."""
    id = await _own_id(call, area, id)
    change = partial(stop_edits.changing, id, await read_object(request))
    if await change_area(call.backend, area, change, seen=version_in(if_match), force=force):
        return await _stop_answer(call, area, id)
    return _pending()


@router.delete("/{id:path}", status_code=204, responses=PENDING)
async def remove_stop(
    area: str, id: str, call: ByOperator, force: bool = False, if_match: IfMatch = None
) -> Response:
    """409 if a vehicle uses it or, unless `force`, a booking does. A house's name is erased."""
    change = partial(stop_edits.removing, await _own_id(call, area, id))
    if await change_area(call.backend, area, change, seen=version_in(if_match), force=force):
        return Response(status_code=204)
    return _pending()


async def _own_id(call: Call, area: str, stop_or_pole: str) -> str:
    return (await call.outline(area)).area.stop_of_pole.get(stop_or_pole, stop_or_pole)


async def _stop_answer(call: Call, area: str, stop: str) -> Response:
    outline = await call.backend.outline(area)
    named = await with_names(call.backend.store, outline.area)
    if stop not in named.stop_index:
        raise ProblemError(404, f"the stop {stop!r} has just been removed")
    return answer(named.stops[named.stop_index[stop]], headers=etag(outline.definition))


def _pending() -> Response:
    return answer(Pending(), 202)
