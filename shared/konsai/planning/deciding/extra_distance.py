"""The vehicle distance that booking a request would add. Nothing is booked."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from konsai import _kernel as kernel
from konsai.model.request import Request
from konsai.model.result import Offer
from konsai.planning.deciding.assignment import Assignment
from konsai.planning.deciding.candidates import able_vans, as_asked
from konsai.planning.diagrams.timetables import Plan, Rung, Timetables
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay

_DISTANCE = kernel.Objective()
# A whole day's times are priced at once, so each gets only a short search over other orders.
_QUICK_SEARCH = 1_500
# Two times this close that add the same distance are taken to do so in between.
_MOST_APART = 10


class Placing(NamedTuple):
    """`times` are those of the request's visits, in order."""

    extra_m: int
    times: list[int]


def placing(fleet: Fleet, booking: Booking, vans: list[VehicleDay]) -> Placing | None:
    """Where a decision would put it, without moving any other request."""
    first_come = fleet.network.area.policy == "fcfs"
    bid = Assignment(fleet.ladder, booking.job(fleet.network), first_come).best(vans)
    if bid is None or bid.van.timetables is None:
        return None
    return _placed(booking, bid.van.timetables, bid.timetables.tour, bid.timetables.plan)


def quick_placing(fleet: Fleet, booking: Booking, vans: list[VehicleDay]) -> Placing | None:
    """The same for far less work. Its times are one way to serve it, and may not be the best."""
    job = booking.job(fleet.network)
    found: list[tuple[float, Placing]] = []
    for current in (van.timetables for van in vans if van.timetables):
        if not (tour := current.tour.adding(job)).possible:
            continue
        plan = _quick_plan(fleet, current, tour)
        if plan is not None and tour.admits(plan):
            growth = fleet.ladder.cost(tour, plan).objective - current.cost.objective
            found.append((growth, _placed(booking, current, tour, plan)))
    return min(found)[1] if found else None


def with_extra_distance(fleet: Fleet, request: Request, offers: Sequence[Offer]) -> list[Offer]:
    """For a few alternatives, or for a day's available times in their order."""
    extras: dict[int, int | None] = {}

    def extra(index: int) -> int | None:
        if index not in extras:
            booking = as_asked(fleet, request.model_copy(update={"legs": offers[index].legs}))
            vans = able_vans(fleet, booking)
            found = quick_placing(fleet, booking, vans) or placing(fleet, booking, vans)
            extras[index] = found and found.extra_m
        return extras[index]

    def fill(first: int, last: int) -> None:
        is_level = extra(first) == extra(last) and _are_close(offers, first, last)
        if is_level or last - first < 2:
            extras.update(dict.fromkeys(range(first + 1, last), extra(first)))
        else:
            fill(first, middle := (first + last) // 2)
            fill(middle, last)

    for first in range(0, len(offers), _MOST_APART):
        fill(first, min(first + _MOST_APART, len(offers) - 1))
    return [offer.model_copy(update={"extra_m": extra(i)}) for i, offer in enumerate(offers)]


def _quick_plan(fleet: Fleet, current: Timetables, tour: kernel.Tour) -> Plan | None:
    if current.rung is Rung.WHOLE:
        with suppress(kernel.OverBudgetError):
            return kernel.shortest_plan(tour, fleet.ladder.objective.riders, _QUICK_SEARCH)
    return fleet.ladder.insertion(current, tour)


def _are_close(offers: Sequence[Offer], first: int, last: int) -> bool:
    """Whether every window of the one overlaps the other's, so that no time lies only between."""
    for one, other in zip(offers[first].legs, offers[last].legs, strict=True):
        for a, b in ((one.pickup, other.pickup), (one.dropoff, other.dropoff)):
            ends = [w.latest for w in (a, b) if w and w.latest]
            starts = [w.earliest for w in (a, b) if w and w.earliest]
            if ends and starts and max(starts) > min(ends):
                return False
    return True


def _placed(booking: Booking, before: Timetables, tour: kernel.Tour, plan: Plan) -> Placing:
    extra = tour.cost(plan, _DISTANCE)[0] - before.tour.cost(before.plan, _DISTANCE)[0]
    return Placing(round(extra), [time for number, time in plan if number in booking.numbers])
