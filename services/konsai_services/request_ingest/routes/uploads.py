"""Looking at a sheet of bookings, riders or stops, and taking it."""

import asyncio
import base64
from typing import Any, Literal

from fastapi import APIRouter, Request, Response

from konsai.formats.tables.source import decode_source
from konsai.model.errors import InputError, Problem
from konsai_services.request_ingest.access import ByOperator, Call
from konsai_services.request_ingest.answers import answer
from konsai_services.request_ingest.bodies import body_object, read_body
from konsai_services.request_ingest.openapi import taking
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.request_ingest.uploads.bookings import BookingsUpload
from konsai_services.request_ingest.uploads.report import UploadReport
from konsai_services.request_ingest.uploads.riders import RidersUpload
from konsai_services.request_ingest.uploads.stops import StopsUpload
from konsai_services.request_ingest.uploads.upload import MAX_UPLOAD_BYTES, Sent, Upload

router = APIRouter(prefix="/v1/areas/{area}/uploads", tags=["Uploads"])

Kind = Literal["bookings", "riders", "stops"]

_UPLOADS: dict[Kind, type[Upload[Any]]] = {
    "bookings": BookingsUpload,
    "riders": RidersUpload,
    "stops": StopsUpload,
}
_SHEET = b"from,to,date,time\nclinic,store,2030-04-01,14:00\n"
_BODY = taking({"file": base64.b64encode(_SHEET).decode(), "columns": {"time": "dropoff_time"}})
# Room for the file in base64, and for the rest of the body.
_LARGEST_BODY = MAX_UPLOAD_BYTES * 3 // 2


@router.post("/{kind}/preview", response_model=UploadReport, openapi_extra=_BODY)
async def preview_sheet(area: str, kind: Kind, request: Request, call: ByOperator) -> Response:
    """How each column is taken, and what would become of each row. Stores nothing."""
    upload = await _compared(call, area, kind, request)
    return answer(await asyncio.to_thread(upload.report))


@router.post("/{kind}", response_model=UploadReport, openapi_extra=_BODY)
async def take_sheet(area: str, kind: Kind, request: Request, call: ByOperator) -> Response:
    """Takes the good rows that the area lacks. While any is left as `new`, send the sheet again."""
    upload = await _compared(call, area, kind, request)
    if upload.faults:
        raise InputError(*(Problem(f.message, f.column, f.sheet, f.line) for f in upload.faults))
    await upload.take()
    return answer(await asyncio.to_thread(upload.report))


async def _compared(call: Call, area: str, kind: Kind, request: Request) -> Upload[Any]:
    outline, named = await call.outline(area), await call.named_area(area)
    body = await read_body(request, _LARGEST_BODY)

    def read() -> Upload[Any]:
        sent = Sent.parse(body_object(body))
        upload = _UPLOADS[kind](call.backend, outline, named, sent)
        upload.read(decode_source(_content(sent), upload.problems, sent.encoding))
        return upload

    upload = await asyncio.to_thread(read)
    await upload.compare()
    return upload


def _content(sent: Sent) -> bytes:
    try:
        content = base64.b64decode("".join(sent.file.split()), validate=True)
    except ValueError:
        raise InputError(Problem("must be the file's bytes in base64", "file")) from None
    if len(content) > MAX_UPLOAD_BYTES:
        raise ProblemError(413, f"the file is larger than {MAX_UPLOAD_BYTES >> 20} MiB")
    return content
