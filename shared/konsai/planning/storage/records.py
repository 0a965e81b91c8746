"""A day as stored: versioned JSON records keyed "day", "request:<id>" and "vehicle:<id>".

A request's record holds its decision and a vehicle's its route, so reading needs no area.
"""

import json
from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

from konsai.model.request import Request
from konsai.model.result import Decision, Result, Route
from konsai.planning.state.booking import Booking, Narrowing
from konsai.planning.state.vehicle_day import Entry, Progress
from konsai.problem.terms import Term

FORMAT = 1
DAY, REQUEST, VEHICLE = "day", "request:", "vehicle:"
Record = dict[str, Any]


def encode(record: Record) -> bytes:
    return json.dumps({"format": FORMAT, **record}, separators=(",", ":")).encode()


def decode(data: bytes) -> Record:
    record: Record = json.loads(data)
    if record.get("format") != FORMAT:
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


def dump_booking(booking: Booking) -> Record:
    """`made` is left out: the vehicles' logs have it."""
    return {
        "first_visit": booking.first_visit,
        "terms": booking.terms,
        "vehicles": booking.vehicles,
        "alone": booking.alone,
        "narrowing": booking.narrowing and astuple(booking.narrowing),
        "dropped": list(booking.dropped.items()),
        "slack": list(booking.slack.items()),
    }


def load_booking(request: Request, decision: Decision, stored: Record) -> Booking:
    cap, windows = stored["narrowing"] or (None, [])
    return Booking(
        request,
        stored["first_visit"],
        [Term(*term) for term in stored["terms"]],
        stored["vehicles"],
        stored["alone"],
        decision.quote or 0,
        decision.exact,
        decision.elapsed_ms,
        None if cap is None else Narrowing(cap, [(first, last) for first, last in windows]),
        dict(stored["dropped"]),
        {visit: (latest, lag) for visit, (latest, lag) in stored["slack"]},
    )


def dump_progress(progress: Progress) -> Record:
    return vars(progress) | {
        "log": [list(vars(entry).values()) for entry in progress.log],
        "reports": sorted(progress.reports),
        "breaks_put_off": list(progress.breaks_put_off.items()),
    }


def load_progress(stored: Record) -> Progress:
    decoded: Record = {
        "log": [Entry(*entry) for entry in stored["log"]],
        "reports": set(stored["reports"]),
        "breaks_put_off": dict(stored["breaks_put_off"]),
    }
    return Progress(**(stored | decoded))
