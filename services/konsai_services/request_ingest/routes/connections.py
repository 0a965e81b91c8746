"""The buses and trains that a leg could meet or catch."""

import asyncio
import datetime as dt
from typing import Annotated

from fastapi import APIRouter, Query, Response

from konsai.journeys.connecting import Connections, connections_on
from konsai_services.request_ingest.access import ByBooker
from konsai_services.request_ingest.answers import answer

router = APIRouter(prefix="/v1/areas/{area}", tags=["Requests"])


@router.get("/connections", response_model=Connections)
async def list_connections(
    area: str,
    call: ByBooker,
    date: dt.date,
    origin: Annotated[str | None, Query(alias="from", description="Meet those here")] = None,
    destination: Annotated[str | None, Query(alias="to", description="Catch those here")] = None,
) -> Response:
    """Those of one service date, in order of time: first the ones to catch."""
    outline = await call.outline(area)
    return answer(await asyncio.to_thread(connections_on, outline.area, date, origin, destination))
