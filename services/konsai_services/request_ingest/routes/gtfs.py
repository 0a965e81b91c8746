"""An area's service as a GTFS-Flex feed."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Query, Response

from konsai.formats.gtfs_flex.export import Exported, export_gtfs
from konsai.formats.gtfs_flex.publication import Publication
from konsai.model.result import Output
from konsai.model.times import moment_at
from konsai_services.request_ingest.access import ByOperator
from konsai_services.request_ingest.answers import answer
from konsai_services.request_ingest.backend import Backend

router = APIRouter(prefix="/v1/areas/{area}", tags=["Areas"])

_ZIP = "application/zip"


class FeedPreview(Output):
    summary: str
    warnings: list[str]


@router.get("/gtfs", response_model=FeedPreview)
async def preview_feed(
    area: str, call: ByOperator, publication: Annotated[Publication, Query()]
) -> Response:
    """What the feed would hold, and what it would leave out or assume."""
    exported = await _exported(call.backend, area, publication)
    return answer(FeedPreview(summary=exported.summary, warnings=exported.warnings))


@router.get("/gtfs.zip", response_class=Response, responses={200: {"content": {_ZIP: {}}}})
async def download_feed(
    area: str, call: ByOperator, publication: Annotated[Publication, Query()]
) -> Response:
    """The stops, hours, booking rules and fare, for journey planners. It holds no house."""
    exported = await _exported(call.backend, area, publication)
    headers = {"Content-Disposition": 'attachment; filename="gtfs.zip"'}
    return Response(exported.data, headers=headers, media_type=_ZIP)


async def _exported(backend: Backend, area: str, publication: Publication) -> Exported:
    outline = await backend.outline(area)
    manual = backend.settings.clock == "manual" and outline.clock
    today = outline.area.service_date(
        moment_at(manual or backend.context.wall_clock(), outline.area.zone)
    )
    return await asyncio.to_thread(export_gtfs, outline.area, publication, today)
