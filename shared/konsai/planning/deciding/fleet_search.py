"""Moves requests between vehicles: to shorten the day, or to make room for one more."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass

from konsai import _kernel as kernel
from konsai._kernel import Interrupt
from konsai.planning.diagrams.calm import calm_at, keeping_next_stop
from konsai.planning.diagrams.timetables import Plan, Timetables
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.visits import FIRST_REQUEST_VISIT

__all__ = ["Interrupt", "make_room", "shorten"]

ROUNDS_TO_MAKE_ROOM = 1_200
# A small fleet has fewer arrangements, and a full one pays for this at every rejection.
_ROUNDS_TO_MAKE_ROOM_PER_VEHICLE = 300
# How much work may go into rebuilding the changed vehicles' whole diagrams, in JOINs. It is less
# after making room, because then a caller is waiting for the answer.
_JOINS_AFTER_SHORTENING = 2
_JOINS_AFTER_MAKING_ROOM = 1


@dataclass(frozen=True)
class _Proposal:
    van: VehicleDay
    bookings: list[Booking]
    timetables: Timetables


def shorten(fleet: Fleet, interrupt: Interrupt | None = None) -> bool:
    """One search at the fleet's effort. True if it changed some plans."""
    vans = fleet.working
    if not fleet.options.effort or fleet.network.area.policy == "fcfs":
        return False
    newest = fleet.newest
    if newest is None or not any(van.bookings for van in vans):
        return False
    focus = dict(fleet.vans[newest.vehicle].plan).get(newest.numbers.start)
    tours, plans = _state(vans)
    objective, rounds, calm = fleet.network.objective, fleet.options.effort, calm_at(fleet.now)
    changes = kernel.shorten(tours, plans, objective, _seed(fleet), rounds, focus, interrupt, calm)

    proposals = []
    work = kernel.Work(_JOINS_AFTER_SHORTENING * fleet.options.budget.whole)
    for index, plan in changes or ():
        proposals.append(_propose(fleet, vans[index], plan, work))
        if interrupt and interrupt.is_set():
            return False
    # The search goes by distance, which under `total_cost` is only a guide.
    before = _total(objective, (proposal.van.timetables for proposal in proposals))
    better = _total(objective, (proposal.timetables for proposal in proposals)) < before
    if better:
        _adopt(fleet, proposals)
    return better


def make_room(
    fleet: Fleet, booking: Booking, rounds: int = ROUNDS_TO_MAKE_ROOM, *, on: str | None = None
) -> bool:
    """Gives a booking that no working vehicle has to one of them, moving others if need be.

    With `on`, only that vehicle may take it.
    """
    vans, job = fleet.working, booking.job(fleet.network)
    only = next((i for i, van in enumerate(vans) if van.id == on), None)
    if not vans or (on is not None and only is None):
        return False
    tours, plans = _state(vans)
    objective, calm = fleet.network.objective, calm_at(fleet.now, making_room=True)
    rounds = min(rounds, _ROUNDS_TO_MAKE_ROOM_PER_VEHICLE * len(vans))
    changes = kernel.make_room(tours, plans, objective, _seed(fleet), rounds, job, only, calm)
    if changes is None:
        return False
    work = kernel.Work(_JOINS_AFTER_MAKING_ROOM * fleet.options.budget.whole)
    _adopt(fleet, [_propose(fleet, vans[index], plan, work, booking) for index, plan in changes])
    return True


def _state(vans: list[VehicleDay]) -> tuple[list[kernel.Tour], list[Plan]]:
    current = [van.timetables for van in vans if van.timetables]
    return [t.tour for t in current], [t.plan for t in current]


def _total(objective: kernel.Objective, timetables: Iterable[Timetables | None]) -> list[float]:
    """The objective with the price of the risk, and then what can be gained at the same cost."""
    costs, price = [], objective.per_risk * objective.per_metre
    for each in filter(None, timetables):
        risk = kernel.order_risk(each.tour, each.plan) if price else 0
        costs.append(
            (each.cost.objective + price * risk, each.cost.discourtesy, each.cost.scarcity)
        )
    return [sum(column) for column in zip(*costs, strict=True)]


def _seed(fleet: Fleet) -> int:
    """From the state, so that a restored day searches as the original would have."""
    plans = [van.plan[:1] for van in fleet.working]
    return zlib.crc32(repr((fleet.options.seed, len(fleet.requests), plans)).encode())


def _propose(
    fleet: Fleet, van: VehicleDay, plan: Plan, work: kernel.Work, new: Booking | None = None
) -> _Proposal:
    assert van.timetables
    bookings = {
        new if new and number in new.numbers else fleet.owner(number)
        for number, _ in plan
        if number >= FIRST_REQUEST_VISIT
    }
    timetables = fleet.ladder.build(
        van.tour(fleet.now, bookings), plan, van.timetables.crowded_at, work
    )
    if van.plan and van.plan[0][0] in dict(plan):
        timetables = keeping_next_stop(fleet.ladder, timetables, van.plan, fleet.now)
    return _Proposal(van, sorted(bookings, key=lambda b: b.numbers.start), timetables)


def _adopt(fleet: Fleet, proposals: list[_Proposal]) -> None:
    kept = {booking for proposal in proposals for booking in proposal.bookings}
    if not all(kept.issuperset(proposal.van.bookings.values()) for proposal in proposals):
        raise RuntimeError("the fleet search left a booking out")
    for proposal in proposals:
        proposal.van.bookings.clear()
        for booking in proposal.bookings:
            proposal.van.take(booking)
        proposal.van.adopt(proposal.timetables, fleet.now)
