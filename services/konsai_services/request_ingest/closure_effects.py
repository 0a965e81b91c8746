"""What a road closure would do to the stops, and to the bookings as they are planned."""

import datetime as dt
from collections.abc import Iterator

from konsai.model.result import Output, Result, Route
from konsai.problem.network import Network


class Touched(Output):
    """`extra_s` is the driving added to fetch and carry it. With `cut_off`, no way is left."""

    request: str
    date: dt.date
    extra_s: int
    cut_off: bool


class ClosureEffects(Output):
    """`cut_off` are the stops that no vehicle could then drive to and back from."""

    bookings: list[Touched]
    cut_off: list[str]


def stops_cut_off(before: Network, after: Network) -> list[str]:
    def reached(network: Network, stop: str) -> bool:
        return any(network.path(start, stop) and network.path(stop, end) for start, end in bases)

    bases = {(vehicle.start, vehicle.end) for vehicle in after.area.vehicles}
    return [stop for stop in after.index if reached(before, stop) and not reached(after, stop)]


def bookings_touched(before: Network, after: Network, day: Result) -> list[Touched]:
    """The networks are those of the day's date. Legs that are over do not count."""
    to_come = {
        (decision.request, i)
        for decision in day.decisions
        for i, leg in enumerate(decision.legs or ())
        if leg.state in ("planned", "aboard")
    }
    touched: dict[str, Touched] = {}
    for route in day.routes:
        for hop, legs in _drives(before, route):
            was, now = before.path(*hop), after.path(*hop)
            if was is None or was == now:
                continue
            for request in sorted({leg[0] for leg in legs if leg in to_come}):
                blank = Touched(request=request, date=route.date, extra_s=0, cut_off=False)
                booking = touched.setdefault(request, blank)
                booking.extra_s += now[0] - was[0] if now else 0
                booking.cut_off |= now is None
    return list(touched.values())


_Leg = tuple[str, int]


def _drives(network: Network, route: Route) -> Iterator[tuple[tuple[str, str], set[_Leg]]]:
    """Each drive, with the legs that it is for: those aboard, and the one that it fetches.

    An empty drive to a break or to the depot is made for the leg that has just ended.
    """
    vehicle = next((v for v in network.area.vehicles if v.id == route.vehicle), None)
    if vehicle is None:
        return
    here, aboard, last = vehicle.start, set[_Leg](), set[_Leg]()
    for visit in route.visits:
        own = set() if visit.request is None else {(visit.request, visit.leg or 0)}
        yield (here, visit.stop), aboard | own or last
        aboard = aboard | own if visit.action == "pickup" else aboard - own
        here, last = visit.stop, own or last
    yield (here, vehicle.end), last
