"""Drafting an area from a file of stops, as `konsai import` does."""

import asyncio
import re
import tempfile
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from konsai.model.area import Area
from konsai.model.errors import InputError
from konsai.model.limits import MAX_AREA_BYTES
from konsai.model.result import Output
from konsai_services.request_ingest.access import ByOperator
from konsai_services.request_ingest.answers import answer
from konsai_services.request_ingest.bodies import read_body
from konsai_services.request_ingest.problems import ProblemError

router = APIRouter(prefix="/v1/area-drafts", tags=["Areas"])
_FILE = {"requestBody": {"required": True, "content": {"application/octet-stream": {}}}}
# The importers name the command's flags, which here are the query's.
_FLAGS = {"--id": "id", "--timezone": "timezone"}
_FAULTS_SHOWN = 20


class AreaDraft(Output):
    area: Area
    warnings: list[str]


@router.post("", response_model=AreaDraft, openapi_extra=_FILE)
async def draft_area(
    request: Request,
    call: ByOperator,
    file: Annotated[str, Query(description="Its name; a GTFS feed's ends in .zip")] = "stops.csv",
    id: str | None = None,
    timezone: str | None = None,
    timetable: Annotated[bool, Query(description="Keep a feed's trips")] = False,
) -> Response:
    """From a table of stops or a GTFS feed, an area that is ready to PUT. Stores nothing."""
    body = await read_body(request, MAX_AREA_BYTES)

    def drafted() -> Response:
        area, warnings = _imported(body, _plain_name(file), id, timezone, timetable)
        fields = area.model_dump(mode="json", exclude_unset=True)
        return answer({"area": fields, "warnings": warnings})

    return await asyncio.to_thread(drafted)


def _imported(
    body: bytes, name: str, area_id: str | None, timezone: str | None, timetable: bool
) -> tuple[Area, list[str]]:
    # They are slow to load, and most runs never need them.
    from konsai.formats.importers.gtfs import read_gtfs
    from konsai.formats.importers.new_area import ImportOptions
    from konsai.formats.importers.stops_csv import read_stops_csv

    read = read_gtfs if name.lower().endswith(".zip") else read_stops_csv
    with tempfile.TemporaryDirectory(prefix="konsai-") as folder:

        def outside(text: str) -> str:
            return text.replace(f"{folder}/", "")

        path = Path(folder, name)
        path.write_bytes(body)
        try:
            imported = read(
                [path], ImportOptions(id=area_id, timezone=timezone, timetable=timetable)
            )
        except InputError as error:
            problems = error.problems[:_FAULTS_SHOWN]
            errors = [
                {
                    "field": _FLAGS.get(problem.field or "", problem.field),
                    "line": problem.line,
                    "message": outside(problem.message),
                }
                for problem in problems
            ]
            detail = outside("; ".join(map(str, problems)))
            raise ProblemError(422, detail, errors=errors) from None
        return imported.area, [outside(warning) for warning in imported.warnings]


def _plain_name(name: str) -> str:
    """A name that stays inside its folder, and is short enough for any file system."""
    return re.sub(r"[^\w.() -]", "_", name)[-60:].lstrip(". ") or "stops.csv"
