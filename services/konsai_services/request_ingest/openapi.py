"""The parts of the OpenAPI document that FastAPI cannot see, since routes read their own bodies."""

from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from konsai.model.area import Area
from konsai.model.report import Report
from konsai.model.request import Request
from konsai_services.request_ingest.answers import Pending
from konsai_services.request_ingest.keys import Grant
from konsai_services.request_ingest.problems import MEDIA_TYPE, ProblemDetails

_REFERENCE = "#/components/schemas/{model}"
_PROBLEM = {
    "description": "A problem (RFC 9457)",
    "content": {MEDIA_TYPE: {"schema": {"$ref": _REFERENCE.format(model="ProblemDetails")}}},
}
Responses = dict[int | str, dict[str, Any]]
PENDING: Responses = {202: {"model": Pending}}
NO_ROOM: Responses = {
    503: _PROBLEM
    | {
        "description": "With a `reason`, the area has no room now and nothing was stored. "
        "Without one, a part of the service is down. Either way, send it again later.",
        "headers": {"Retry-After": {"description": "Seconds", "schema": {"type": "integer"}}},
    }
}
REFUSED_CHANGE: Responses = {
    409: _PROBLEM | {"description": "With `reason` and `alternatives`. The old booking stands."},
    412: _PROBLEM | {"description": "It has been changed or cancelled meanwhile."},
}

_PICKUP = {"earliest": "2030-04-01T14:00", "latest": "2030-04-01T15:30"}
_VAN = {"id": "van-1", "start": "clinic", "end": "clinic", "capacity": {"seat": 6}}
_EXAMPLES: dict[type[BaseModel], dict[str, Any]] = {
    Request: {
        "id": "p12",
        "kind": "passenger",
        "legs": [{"from": "clinic", "to": "store", "pickup": _PICKUP}],
    },
    Area: {
        "id": "valley",
        "timezone": "Asia/Tokyo",
        "stops": [{"id": "clinic"}, {"id": "store"}],
        "travel": {
            "links": [{"from": "clinic", "to": "store", "duration_s": 300, "distance_m": 2500}]
        },
        "vehicles": [_VAN | {"shift": {"start": "08:00", "end": "17:00"}}],
    },
    Report: {"id": "r1", "type": "delayed", "time": "2030-04-01T13:55", "delay_s": 600},
    Grant: {"role": "app", "owner": "my-app"},
}


def taking(body: type[BaseModel] | dict[str, Any]) -> dict[str, Any]:
    """A route's `openapi_extra` for a body of this model, or for an object like this example."""
    content: dict[str, Any] = {"schema": {"type": "object"}, "example": body}
    if not isinstance(body, dict):
        schema = {"$ref": _REFERENCE.format(model=body.__name__)}
        content = {"schema": schema, "example": _EXAMPLES[body]}
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


def complete_openapi(app: FastAPI) -> None:
    generate = app.openapi

    def completed() -> dict[str, Any]:
        document = generate()
        schemas = document["components"]["schemas"]
        if "ProblemDetails" not in schemas:
            models = [(model, "validation") for model in (*_EXAMPLES, ProblemDetails)]
            schemas |= models_json_schema(models, ref_template=_REFERENCE)[1]["$defs"]  # type: ignore[arg-type]
            schemas["Request"]["required"].remove("id")
            for name in ("HTTPValidationError", "ValidationError"):
                schemas.pop(name, None)
            for operations in document["paths"].values():
                for operation in operations.values():
                    operation["responses"].pop("422", None)
                    operation["responses"]["default"] = _PROBLEM
        return document

    app.openapi = completed  # type: ignore[method-assign]
