"""A day as stored: JSON records keyed "day", "request:<id>" and "vehicle:<id>".

A request's record holds its decision and a vehicle's its route, so reading these needs no area.
Every format has them in the same place.

"former:<count>:<id>" holds what a request was before a change, if a vehicle had left for it.
"""

from collections.abc import Mapping
from typing import Any

from pydantic_core import from_json, to_json

from konsai.model.request import Request
from konsai.model.result import Decision, Result, Route

FORMAT = 2
DAY, REQUEST, VEHICLE, FORMER = "day", "request:", "vehicle:", "former:"
Record = dict[str, Any]


def former_key(request: str, count: int) -> str:
    return f"{FORMER}{count}:{request}"


def encode(record: Record) -> bytes:
    return to_json({"format": FORMAT, **record}, exclude_none=True, by_alias=True)


def decode(data: bytes) -> Record:
    """In the format that it was stored in, which may be any up to this version's."""
    record: Record = from_json(data)
    if record.get("format") not in range(1, FORMAT + 1):
        raise ValueError(
            f"a day stored in format {record.get('format')}, which this version cannot read"
        )
    return record


def decode_all(records: Mapping[str, bytes], prefix: str) -> list[Record]:
    """The records of one kind, in the order in which they came to be."""
    found = [decode(data) for key, data in records.items() if key.startswith(prefix)]
    return sorted(found, key=lambda record: record["order"])


def decision_of(data: bytes) -> Decision:
    return Decision.model_validate(decode(data)["decision"])


def request_of(data: bytes) -> Request:
    return Request.model_validate(decode(data)["request"])


def route_of(data: bytes) -> Route:
    return Route.model_validate(decode(data)["route"])


def result_of(records: Mapping[str, bytes]) -> Result:
    decisions = [Decision.model_validate(r["decision"]) for r in decode_all(records, REQUEST)]
    routes = [Route.model_validate(record["route"]) for record in decode_all(records, VEHICLE)]
    return Result.of(decisions, [route for route in routes if route.visits or route.broken_down])
