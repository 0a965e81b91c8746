"""What the API answers, beyond the Result's own items."""

import datetime as dt
from collections.abc import Mapping
from typing import Literal

from fastapi import Response
from pydantic_core import to_json

from konsai.messaging.dead_letters import DeadLetter
from konsai.messaging.events import VehicleFare
from konsai.model.request import Request
from konsai.model.result import Decision, Output, Visit


def answer(
    body: object,
    status: int = 200,
    headers: Mapping[str, str] | None = None,
    media_type: str = "application/json",
) -> Response:
    """JSON, or bytes that already are. Nothing under /v1 may be cached: it depends on the key."""
    content = body if isinstance(body, bytes) else to_json(body, exclude_none=True)
    return Response(content, status, {"Cache-Control": "no-store", **(headers or {})}, media_type)


class DatedDecision(Decision):
    date: dt.date


class RequestRecord(DatedDecision):
    """`fare` is left out until it has been computed."""

    visits: list[Visit]
    fare: VehicleFare | None = None


class Pending(Output):
    """The call is safely taken, and its outcome follows."""

    request: str | None = None
    status: Literal["pending"] = "pending"


class OwnedRequest(Request):
    """The fields after `owner` are for the office and the driver, and never shown to an app.

    `from_rider` names those of `contact` and `note` that come from the rider's record.
    """

    owner: str | None = None
    standing: str | None = None
    rider_name: str | None = None
    rider_phone: str | None = None
    rider_note: str | None = None
    from_rider: list[str] | None = None


class DayRequests(Output):
    requests: list[OwnedRequest]


class ReportReceipt(Output):
    id: str
    status: Literal["applied", "repeated", "refused", "pending"]
    detail: str | None = None


class AreaList(Output):
    areas: list[str]


class AreaClock(Output):
    """A manual clock has no time until it is sent one. `dates` are those that hold a day."""

    clock: Literal["wall", "manual"]
    now: dt.datetime | None
    date: dt.date | None
    dates: list[dt.date]


class DeadLetterList(Output):
    dead_letters: list[DeadLetter]
