"""Errors as RFC 9457 problem details."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any, Literal

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from konsai.messaging.bus.interface import BusUnavailableError
from konsai.messaging.commands import Reply, problem_members
from konsai.messaging.store.errors import BlobGoneError, StoreError
from konsai.model.base import problem_of
from konsai.model.errors import InputError
from konsai.model.result import Offer, Reason, RefusalCause
from konsai_services.request_ingest.answers import answer

MEDIA_TYPE = "application/problem+json"
_STATUS_OF = {"conflict": 409, "outdated": 412, "unknown": 404, "invalid": 422, "failed": 500}


class FieldError(BaseModel):
    field: str | None
    message: str


class ProblemDetails(BaseModel):
    """`requests` names the bookings that an edit would break.

    A 503 with a `reason` was refused for lack of room, so nothing of it was stored. A 409
    with one is a change that could not be made, and has the rest of a rejected decision.
    """

    type: str
    title: str
    status: int
    detail: str
    errors: list[FieldError] | None = None
    requests: list[str] | None = None
    reason: Literal["overloaded", "backlog_full"] | Reason | None = None
    cause: RefusalCause | None = None
    leg: int | None = None
    alternatives: list[Offer] | None = None


class ProblemError(Exception):
    def __init__(
        self, status: int, detail: str, headers: Mapping[str, str] | None = None, **members: Any
    ) -> None:
        super().__init__(detail)
        self.status, self.detail, self.headers, self.members = status, detail, headers, members

    def response(self) -> Response:
        title = HTTPStatus(self.status).phrase
        body = {"type": "about:blank", "title": title, "status": self.status, "detail": self.detail}
        return answer(body | self.members, self.status, self.headers, MEDIA_TYPE)


EXPECTED_ERRORS = (
    ProblemError,
    RequestValidationError,
    InputError,
    HTTPException,
    ClientDisconnect,
    StoreError,
    BlobGoneError,
    BusUnavailableError,
)


def unavailable(detail: str) -> ProblemError:
    return ProblemError(503, f"{detail}; it is safe to try again", {"Retry-After": "1"})


def raise_if_refused(reply: Reply) -> None:
    if reply.refused:
        raise ProblemError(_STATUS_OF[reply.outcome], **reply.body)


def problem_for(error: Exception) -> ProblemError:
    match error:
        case ProblemError():
            return error
        case RequestValidationError():
            return problem_for(InputError(*map(problem_of, error.errors())))
        case InputError():
            return ProblemError(422, **problem_members(error))
        case HTTPException():
            return ProblemError(error.status_code, error.detail, error.headers)
        case ClientDisconnect():
            return ProblemError(400, "the connection closed before the body was complete")
        case StoreError() | BlobGoneError():
            return unavailable("the store does not answer")
        case BusUnavailableError():
            return unavailable("the message broker does not answer")
    return ProblemError(500, "something failed; the service's log says what")


def answer_errors_as_problems(app: FastAPI) -> None:
    async def respond(_: Request, error: Exception) -> Response:
        return problem_for(error).response()

    for kind in (*EXPECTED_ERRORS, Exception):
        app.add_exception_handler(kind, respond)
