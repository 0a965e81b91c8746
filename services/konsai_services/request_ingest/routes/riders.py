"""Riders: the people who ride often."""

from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Query, Request, Response

from konsai.model.result import Output
from konsai.model.rider import Rider
from konsai_services.request_ingest.access import ByOperator, Call
from konsai_services.request_ingest.answers import answer
from konsai_services.request_ingest.area_time import today_in
from konsai_services.request_ingest.bodies import read_object
from konsai_services.request_ingest.finding.rides import requests_of
from konsai_services.request_ingest.finding.trips import Trips, trips_of
from konsai_services.request_ingest.openapi import taking
from konsai_services.request_ingest.rider_erasure import erase_rider
from konsai_services.request_ingest.riders.records import RiderRecord
from konsai_services.request_ingest.riders.register import Riders, require_version
from konsai_services.request_ingest.versions import IfMatch, etag, take_version, version_in

router = APIRouter(prefix="/v1/areas/{area}/riders", tags=["Riders"])
_EXAMPLE = {"name": "Sample Rider A", "phone": "000-0000-0001", "home": "kamino"}


class RiderList(Output):
    """`total` counts all that match, whatever the limit."""

    riders: list[RiderRecord]
    total: int


@router.post("", status_code=201, response_model=RiderRecord, openapi_extra=taking(_EXAMPLE))
async def add_rider(area: str, request: Request, call: ByOperator) -> Response:
    """The same rider again is 200, and another with that id 409. A missing `id` is generated."""
    riders = await _riders(call, area)
    given = {name: v for name, v in (await read_object(request)).items() if v is not None}
    given.pop("version", None)
    rider, outcome = await riders.add(Rider.parse(given))
    place = {"Location": f"/v1/areas/{quote(area, safe='')}/riders/{quote(rider.id, safe='')}"}
    return answer(rider, 201 if outcome == "added" else 200, place | etag(rider.version))


@router.get("", response_model=RiderList)
async def find_riders(
    area: str,
    call: ByOperator,
    q: Annotated[str, Query(max_length=200, description="Part of a name, reading or number")] = "",
    limit: Annotated[int | None, Query(ge=0)] = None,
) -> Response:
    """The best match first. Without `q`, everyone in order of reading."""
    riders, total = await (await _riders(call, area)).search(q, limit)
    return answer({"riders": riders, "total": total})


@router.get("/{id}", response_model=RiderRecord)
async def get_rider(area: str, id: str, call: ByOperator) -> Response:
    rider = await (await _riders(call, area)).get(id)
    return answer(rider, headers=etag(rider.version))


@router.patch("/{id}", response_model=RiderRecord, openapi_extra=taking({"note": "Uses a stick"}))
async def edit_rider(
    area: str, id: str, request: Request, call: ByOperator, if_match: IfMatch = None
) -> Response:
    """Replace the fields that are given; null takes one away. 412 if the version is not current."""
    riders, changes = await _riders(call, area), await read_object(request)
    base = take_version(changes, if_match)
    rider = await riders.edit(id, changes, base)
    return answer(rider, headers=etag(rider.version))


@router.delete("/{id}", status_code=204)
async def delete_rider(area: str, id: str, call: ByOperator, if_match: IfMatch = None) -> Response:
    """Erase the person and end their standing bookings. Other bookings stay, with no name."""
    require_version(await (await _riders(call, area)).get(id), version_in(if_match))
    await erase_rider(call.backend, area, id)
    return Response(status_code=204)


@router.get("/{id}/trips", response_model=Trips)
async def get_trips(area: str, id: str, call: ByOperator) -> Response:
    """Their usual trips, what is coming, and what has been."""
    backend, outline = call.backend, await call.outline(area)
    await Riders(backend.store, outline.area).get(id)
    found = await requests_of(backend.store, area, id)
    trips = trips_of(found, today_in(backend.context, outline))
    return answer(trips | {"kept_days": backend.settings.keep_days})


async def _riders(call: Call, area: str) -> Riders:
    return Riders(call.backend.store, (await call.outline(area)).area)
