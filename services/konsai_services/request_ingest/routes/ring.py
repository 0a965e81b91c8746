"""Whom to ring."""

from fastapi import APIRouter, Request, Response
from pydantic import Field

from konsai.model.base import Input
from konsai.model.limits import MAX_REQUEST_BYTES
from konsai.model.result import Output
from konsai_services.request_ingest.access import ByOperator, Call
from konsai_services.request_ingest.answers import answer
from konsai_services.request_ingest.bodies import body_object, read_body
from konsai_services.request_ingest.openapi import taking
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.request_ingest.ringing.ring_list import Entry, RingList
from konsai_services.request_ingest.ringing.troubles import Trouble

router = APIRouter(prefix="/v1/areas/{area}/ring", tags=["Whom to ring"])
_EXAMPLE = {"troubles": [{"kind": "late", "leg": 0, "late_s": 600}]}


class Entries(Output):
    """`waiting` counts those that are not ticked off."""

    entries: list[Entry]
    waiting: int


class _Told(Input):
    troubles: list[Trouble] | None = Field(None, max_length=64)


@router.get("", response_model=Entries)
async def list_whom_to_ring(area: str, call: ByOperator) -> Response:
    """Everyone, from today on, whose booking is in trouble."""
    entries = await (await _ring_list(call, area)).entries()
    return answer(Entries(entries=entries, waiting=sum(not entry.rung for entry in entries)))


@router.put("/{id:path}", status_code=204, openapi_extra=taking(_EXAMPLE))
async def tick_off(area: str, id: str, request: Request, call: ByOperator) -> Response:
    """Record that the rider was told of `troubles`: by default, of all that there are now."""
    told = _Told.parse(body_object(await read_body(request, MAX_REQUEST_BYTES) or b"{}")).troubles
    ring_list = await _ring_list(call, area)
    entry = next((entry for entry in await ring_list.entries() if entry.id == id), None)
    if entry is None:
        raise ProblemError(404, f"the request {id!r} is not in trouble")
    await ring_list.tick(entry, entry.troubles if told is None else told)
    return Response(status_code=204)


@router.delete("/{id:path}", status_code=204)
async def take_tick_back(area: str, id: str, call: ByOperator) -> Response:
    await (await _ring_list(call, area)).untick(id)
    return Response(status_code=204)


async def _ring_list(call: Call, area: str) -> RingList:
    return RingList(call.backend.context, await call.outline(area))
