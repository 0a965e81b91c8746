"""The roads that an area keeps, and the ways along them, for a map."""

import asyncio
import json
import zlib
from hashlib import sha256
from typing import Annotated, NamedTuple

from fastapi import APIRouter, Header, Request, Response
from pydantic import Field
from pydantic_core import to_json

from konsai.model.base import Id, Input
from konsai.model.result import Output
from konsai.model.road_map import RoadMap
from konsai.model.times import Date
from konsai_services.request_ingest.access import ByOperator, Call
from konsai_services.request_ingest.answers import answer
from konsai_services.request_ingest.bodies import body_object, read_body
from konsai_services.request_ingest.openapi import taking
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.runtime.outlines import Outline
from konsai_services.runtime.recently_used import RecentlyUsed

router = APIRouter(prefix="/v1/areas/{area}/map", tags=["Roads"])

MAX_PAIRS = 500
_MAX_BODY_BYTES = 1 << 20
_KEPT_BYTES = 32 << 20


class Drawing(Output):
    """`lines` has `main`, `local`, `minor` and `shut` roads, each an encoded polyline."""

    source: str
    credit: str
    lines: dict[str, list[str]]


class WaysWanted(Input):
    date: Date
    pairs: list[tuple[Id, Id]] = Field(max_length=MAX_PAIRS)


class Ways(Output):
    """An encoded polyline for each pair, or null where the kept roads show no way."""

    ways: list[str | None]


class _Kept(NamedTuple):
    roads: RoadMap
    drawing: bytes
    etag: str


# By the name of an area's definition, which is taken from its content.
_kept: RecentlyUsed[str, _Kept] = RecentlyUsed(_KEPT_BYTES)


@router.get("", response_model=Drawing)
async def get_map(
    area: str, call: ByOperator, if_none_match: Annotated[str | None, Header()] = None
) -> Response:
    """The roads to draw. Its ETag changes only when they do."""
    kept = await _roads_of(call, await call.outline(area))
    headers = {"ETag": kept.etag, "Cache-Control": "private, no-cache"}
    if kept.etag in (if_none_match or ""):
        return Response(status_code=304, headers=headers)
    return answer(kept.drawing, headers=headers)


@router.post(
    "/ways",
    response_model=Ways,
    openapi_extra=taking({"date": "2030-04-01", "pairs": [["clinic", "store"]]}),
)
async def find_ways(area: str, request: Request, call: ByOperator) -> Response:
    """The way that a van takes between each two stops on a date, round that date's closures."""
    outline = await call.outline(area)
    wanted = WaysWanted.parse(body_object(await read_body(request, _MAX_BODY_BYTES)))
    with_roads = outline.area.model_copy(update={"roads": (await _roads_of(call, outline)).roads})

    def found() -> Ways:
        from konsai.roads.drawing import ways_between

        return Ways(ways=ways_between(with_roads, wanted.date, wanted.pairs))

    return answer(await asyncio.to_thread(found))


async def _roads_of(call: Call, outline: Outline) -> _Kept:
    kept = _kept.get(outline.definition)
    if kept is None and outline.area.roads:
        compressed = await call.backend.store.blobs.read(outline.area.id, outline.definition)
        if kept := await asyncio.to_thread(_drawn, compressed):
            _kept.put(outline.definition, kept, 2 * len(kept.drawing))
    if kept is None:
        raise ProblemError(404, "the area keeps no roads; import it with --roads")
    return kept


def _drawn(definition: bytes) -> _Kept | None:
    # Only here and in a thread, as loading scipy would hold up every start and every other call.
    from konsai.roads.drawing import lines_by_kind

    roads = RoadMap.parse(json.loads(zlib.decompress(definition))["roads"])
    if roads.packed is None:
        return None
    lines = lines_by_kind(roads.packed)
    drawing = to_json(Drawing(source=roads.source, credit=roads.credit, lines=lines))
    return _Kept(roads, drawing, f'"{sha256(drawing).hexdigest()[:24]}"')
