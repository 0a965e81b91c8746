"""Completing a request from its rider's record.

The name, number and note are not copied. They are joined in when a booking is read, so they reach
no app, follow every edit of the record, and go with it.
"""

from typing import Any

from konsai.messaging.store import keys
from konsai.messaging.store.repository import Store
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.request import Request
from konsai.model.rider import Rider
from konsai_services.request_ingest.riders import records

# Stands for a stop that was left out, so that a retry keeps its digest after the rider has moved.
HOME = "(home)"


def mark_home(data: Any, *, allowed: bool) -> None:
    """In a rider's request, not yet parsed, a missing first `from` or last `to` means home.

    Where that is not `allowed`, as for an app, the answer would tell where the rider lives.
    """
    if not isinstance(data, dict) or data.get("rider") is None:
        return
    legs = data.get("legs")
    if not (isinstance(legs, list) and legs and all(isinstance(leg, dict) for leg in legs)):
        return
    for index, end in ((0, "from"), (len(legs) - 1, "to")):
        if allowed and legs[index].get(end) is None:
            legs[index][end] = HOME
        elif not allowed and legs[index].get(end) == HOME:
            del legs[index][end]


async def filled(store: Store, area: Area, request: Request) -> Request:
    """Raises InputError for a rider that the area lacks."""
    if request.rider is None:
        return request
    rider = await rider_of(store, area.id, request.rider)
    return rider.fill(at_home(request, rider), area)


async def rider_of(store: Store, area: str, rider_id: str) -> Rider:
    if held := await store.get(keys.RIDERS.of(area), rider_id):
        return records.decode(held)
    # The value is not quoted: it may be a name, and this may become a dead letter's reason.
    raise InputError(Problem("is not the id of a rider of this area", "rider"))


def at_home(request: Request, rider: Rider) -> Request:
    """The request with the rider's own stop wherever `mark_home` left a mark."""
    legs = list(request.legs)
    for index, end, name in ((0, "origin", "from"), (len(legs) - 1, "destination", "to")):
        if getattr(legs[index], end) != HOME:
            continue
        if rider.home is None:
            message = "is missing, and the rider has no home"
            raise InputError(Problem(message, f"legs[{index}].{name}"))
        legs[index] = legs[index].model_copy(update={end: rider.home})
    return request.model_copy(update={"legs": legs})
