"""A request as the body of a call: to book it, to change it or to ask about it."""

import secrets
from typing import Any

from fastapi import Request as HttpRequest

from konsai.model.request import Request
from konsai_services.request_ingest.access import Call
from konsai_services.request_ingest.bodies import read_object
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.request_ingest.riders.filling import mark_home


async def request_data(
    http: HttpRequest, call: Call, known_as: str | None = None
) -> dict[str, Any]:
    data = await read_object(http)
    if data.get("id") is None:
        data["id"] = known_as or new_id()
    mark_home(data, allowed=call.key.role == "operator")
    if call.backend.settings.clock == "wall":
        data.pop("placed_at", None)
    return data


def new_id() -> str:
    return f"r-{secrets.token_hex(6)}"


def refuse_an_apps_pin(call: Call, request: Request) -> None:
    if request.vehicle is not None and call.key.role == "app":
        raise ProblemError(403, "only an operator may choose the vehicle")
