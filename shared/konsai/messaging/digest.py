"""A request's digest, which tells a repeat of a booking from another request with its id.

Digests are stored with bookings, so a request must keep its digest in every later release.
The fields of the first release are therefore listed here one by one, defaults and all, and any
field added since counts only where it differs from its default.
"""

import json
from hashlib import sha256
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from konsai.model.request import Costs, Leg, Request, Window

_Content = dict[str, Any]

# A digest travels on topics, so of a personal field it says only whether there is one.
_PERSONAL = ("contact", "note")


def request_digest(request: Request) -> str:
    """`placed_at` does not count, since a retry is placed later."""
    content = _added_fields(request, "id", "kind", "legs", "load", "costs", "placed_at", *_PERSONAL)
    content |= {
        "id": request.id,
        "kind": request.kind,
        "legs": [_leg(leg) for leg in request.legs],
        "load": request.load or {"parcel" if request.kind == "parcel" else "seat": 1},
        "costs": _costs(request.costs),
        "private": [request.contact is not None, request.note is not None],
    }
    return sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]


def _leg(leg: Leg) -> _Content:
    durations = ("board_s", "alight_s", "max_ride_s", "min_stay_s")
    return _added_fields(leg, "origin", "destination", "pickup", "dropoff", *durations) | {
        "from": leg.origin,
        "to": leg.destination,
        "pickup": leg.pickup and _window(leg.pickup),
        "dropoff": leg.dropoff and _window(leg.dropoff),
        **{name: getattr(leg, name) for name in durations},
    }


def _window(window: Window) -> _Content:
    ends = {"earliest": window.earliest, "latest": window.latest}
    return _added_fields(window, *ends) | {end: to_jsonable_python(t) for end, t in ends.items()}


def _costs(costs: Costs) -> _Content:
    rates = {name: float(getattr(costs, name)) for name in ("ride", "wait", "stay", "discount")}
    satiation = {"satiation_s": costs.satiation_s and float(costs.satiation_s)}
    return _added_fields(costs, *rates, *satiation) | rates | satiation


def _added_fields(model: BaseModel, *released: str) -> _Content:
    return model.model_dump(mode="json", exclude=set(released), exclude_defaults=True)
