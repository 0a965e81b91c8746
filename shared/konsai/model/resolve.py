"""Checks that need both a request and its area."""

from datetime import datetime, timedelta
from itertools import islice

from konsai.model.area import Area
from konsai.model.base import nearest
from konsai.model.connections import with_connection
from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_YEARS_AHEAD
from konsai.model.request import Request, Window
from konsai.model.times import localize

_HORIZON = timedelta(days=MAX_YEARS_AHEAD * 365 + 2)


def resolve_time(area: Area, moment: datetime, field: str) -> datetime:
    """The moment with the area's offset."""
    try:
        return localize(moment, area.zone)
    except ValueError as error:
        raise InputError(Problem(str(error), field)) from None


def resolve_request(area: Area, request: Request) -> Request:
    """The request with offsets on its times and its stops' own ids, if it suits the area."""
    problems: list[Problem] = []
    try:
        placed_at = request.placed_at and resolve_time(area, request.placed_at, "placed_at")
    except InputError as error:
        placed_at, problems = None, [*error.problems]
    legs = []
    for i, leg in enumerate(request.legs):
        origin, destination = (area.stop_of_pole.get(s, s) for s in (leg.origin, leg.destination))
        for name, stop in (("from", origin), ("to", destination)):
            if stop not in area.stop_index:
                problems.append(Problem(area.unknown_stop(stop), f"legs[{i}].{name}"))
        if origin == destination:
            message = f"the leg starts and ends at the same stop, {origin!r}"
            problems.append(Problem(message, f"legs[{i}].to"))
        windows: dict[str, object] = {}
        for name, window in (("pickup", leg.pickup), ("dropoff", leg.dropoff)):
            try:
                windows[name] = window and _resolve(area, window, placed_at, f"legs[{i}].{name}")
            except InputError as error:
                problems += error.problems
        legs.append(leg.model_copy(update=windows | {"origin": origin, "destination": destination}))
    if request.vehicle is not None:
        vehicles = [vehicle.id for vehicle in area.vehicles]
        if request.vehicle not in vehicles:
            message = f"unknown vehicle {request.vehicle!r}{nearest(request.vehicle, vehicles)}"
            problems.append(Problem(message, "vehicle"))
    if prices := area.tariff.list:
        unknown = (name for name in request.party or () if not prices.has_category(name))
        problems += (Problem(prices.unknown_category(n), f"party.{n}") for n in islice(unknown, 10))
    if problems:
        raise InputError(*problems)
    resolved = request.model_copy(update={"legs": legs, "placed_at": placed_at})
    if not any(leg.connects for leg in legs):
        return resolved
    for i in (i for i, leg in enumerate(legs) if leg.connects):
        # Each in turn, since the first may be what gives the later ones their date.
        legs[i] = with_connection(area, resolved, i)
    return resolved


def _resolve(area: Area, window: Window, placed_at: datetime | None, field: str) -> Window:
    earliest = window.earliest and resolve_time(area, window.earliest, f"{field}.earliest")
    latest = window.latest and resolve_time(area, window.latest, f"{field}.latest")
    if earliest and latest and latest < earliest:
        raise InputError(Problem("the window ends before it starts", f"{field}.latest"))
    for name, moment in (("earliest", earliest), ("latest", latest)):
        if moment and placed_at and moment - placed_at > _HORIZON:
            message = (
                f"is more than {MAX_YEARS_AHEAD} years ahead of placed_at, {placed_at:%Y-%m-%d}"
            )
            raise InputError(Problem(message, f"{field}.{name}"))
    return window.model_copy(update={"earliest": earliest, "latest": latest})
