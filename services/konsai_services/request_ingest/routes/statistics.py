"""A period's figures, as JSON and as a workbook."""

import asyncio
import datetime as dt
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response

from konsai.figures.counts import Statistics, statistics_of
from konsai.formats.figures_workbook import MEDIA_TYPE, Language, figures_workbook
from konsai.model.errors import InputError, Problem
from konsai_services.request_ingest.access import ByOperator
from konsai_services.request_ingest.answers import answer
from konsai_services.request_ingest.figures.period import counts_between
from konsai_services.request_ingest.figures.roads import KeptNetworks

router = APIRouter(prefix="/v1/areas/{area}", tags=["Figures"])

First = Annotated[
    dt.date | None, Query(alias="from", description="By default, the first on record")
]
Last = Annotated[dt.date | None, Query(alias="to", description="Included. By default, the last")]


async def _statistics(
    area: str, call: ByOperator, networks: KeptNetworks, first: First = None, last: Last = None
) -> Statistics:
    outline = await call.outline(area)
    if first and last and last < first:
        raise InputError(Problem(f"is before from, {first}", "to"))
    period = first or dt.date.min, last or dt.date.max
    days = await counts_between(call.backend.store, networks, area, *period)
    return await asyncio.to_thread(statistics_of, days, outline.area.tariff.currency)


Asked = Annotated[Statistics, Depends(_statistics)]


@router.get("/statistics", response_model=Statistics)
async def get_statistics(statistics: Asked) -> Response:
    """What has been carried, driven, taken and refused. Plans do not count until they are made."""
    return answer(statistics.model_dump_json().encode())


@router.get(
    "/statistics.xlsx", response_class=Response, responses={200: {"content": {MEDIA_TYPE: {}}}}
)
async def get_workbook(
    area: str,
    statistics: Asked,
    call: ByOperator,
    first: First = None,
    last: Last = None,
    language: Language = "en",
) -> Response:
    """The same figures as a workbook, in kilometres and major units of money."""
    outline = await call.outline(area)
    content = await asyncio.to_thread(
        figures_workbook, statistics, outline.area, (first, last), language
    )
    name = "_".join(["figures", *(str(date) for date in (first, last) if date)])
    headers = {"Content-Disposition": f'attachment; filename="{name}.xlsx"'}
    return answer(content, headers=headers, media_type=MEDIA_TYPE)
