"""Drivers' reports."""

from fastapi import APIRouter, Request, Response

from konsai.messaging import topics
from konsai.messaging.commands import ApplyReport
from konsai.model.base import nearest
from konsai.model.report import Report
from konsai.model.resolve import resolve_time
from konsai_services.request_ingest.access import ByDriver
from konsai_services.request_ingest.answers import ReportReceipt, answer
from konsai_services.request_ingest.bodies import read_object
from konsai_services.request_ingest.openapi import taking
from konsai_services.request_ingest.problems import ProblemError

router = APIRouter(prefix="/v1/areas/{area}/vehicles", tags=["Reports"])

_LONGEST_WAIT_S = 2


@router.post(
    "/{vehicle:path}/reports",
    status_code=202,
    response_model=ReportReceipt,
    openapi_extra=taking(Report),
)
async def report(area: str, vehicle: str, request: Request, call: ByDriver) -> Response:
    """Safe to repeat. Waits a moment for the engine, so that the next read sees the new plan."""
    if not call.key.sees(None, vehicle):
        raise ProblemError(403, f"the key is for the vehicle {call.key.vehicle!r}")
    outline = await call.outline(area)
    vehicles = [known.id for known in outline.area.vehicles]
    if vehicle not in vehicles:
        raise ProblemError(404, f"there is no vehicle {vehicle!r}{nearest(vehicle, vehicles)}")
    sent = Report.parse(await read_object(request))
    sent = sent.model_copy(update={"time": resolve_time(outline.area, sent.time, "time")})
    wait_s = min(_LONGEST_WAIT_S, call.backend.settings.decision_wait_s)
    command = ApplyReport(area=area, vehicle=vehicle, report=sent)
    reply = await call.backend.ask(command, wait_s, topics.REPORTS)
    if reply is None:
        receipt = ReportReceipt(id=sent.id, status="pending")
    elif reply.refused:
        receipt = ReportReceipt(id=sent.id, status="refused", detail=reply.body["detail"])
    else:
        receipt = ReportReceipt(
            id=sent.id, status="applied" if reply.outcome == "done" else "repeated"
        )
    return answer(receipt, 202)
