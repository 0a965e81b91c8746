"""Punctuality by week, and the travel times that the route log proposes."""

import asyncio
import datetime as dt

from fastapi import APIRouter, Request, Response

from konsai.figures.road_times.findings import Findings, Proposal
from konsai_services.request_ingest.access import ByOperator
from konsai_services.request_ingest.answers import Pending, answer
from konsai_services.request_ingest.area_edits import change_area
from konsai_services.request_ingest.area_time import today_in
from konsai_services.request_ingest.bodies import read_object
from konsai_services.request_ingest.figures.period import counts_between
from konsai_services.request_ingest.figures.roads import KeptNetworks
from konsai_services.request_ingest.openapi import PENDING, taking
from konsai_services.request_ingest.versions import IfMatch, etag, version_in
from konsai_services.runtime.day_counts import load_network
from konsai_services.runtime.day_drives import drives_between

router = APIRouter(prefix="/v1/areas/{area}/punctuality", tags=["Figures"])
_WEEKS = 52
_EXAMPLE = {
    "travel_factor": 1.25,
    "travel_spread": 0.2,
    "slow_stops": [{"stop": "clinic", "approach_s": 180}],
}


@router.get("", response_model=Findings)
async def get_punctuality(area: str, call: ByOperator, networks: KeptNetworks) -> Response:
    """The last 52 weeks and, once enough drives have been timed, a proposal."""
    outline, store = await call.outline(area), call.backend.store
    today = today_in(call.backend.context, outline) or dt.date.today()
    first = today - dt.timedelta(days=today.weekday(), weeks=_WEEKS - 1)
    network = await load_network(store, networks, area, outline.definition)
    counts = await counts_between(store, networks, area, first, today)
    drives = await drives_between(store, networks, area, first, today)

    def found() -> Findings:
        # It is slow to load, and most runs never need it.
        from konsai.figures.road_times.learning import learn

        return learn(network, drives, counts)

    return answer((await asyncio.to_thread(found)).model_dump_json().encode())


@router.post("/accept", response_model=Proposal, responses=PENDING, openapi_extra=taking(_EXAMPLE))
async def accept_proposal(
    area: str, request: Request, call: ByOperator, force: bool = False, if_match: IfMatch = None
) -> Response:
    """Edit the area to a proposal. If that would break bookings it is 409, unless `force`."""
    await call.outline(area)
    proposal, seen = Proposal.parse(await read_object(request)), version_in(if_match)
    version = await change_area(call.backend, area, proposal.applied_to, seen=seen, force=force)
    if version is None:
        return answer(Pending(), 202)
    return answer(proposal.model_dump_json().encode(), headers=etag(version))
