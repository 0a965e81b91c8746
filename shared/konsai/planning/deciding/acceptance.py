"""Finds a place for a new request, and narrows it to what is promised."""

from collections.abc import Container
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from konsai import _kernel as kernel
from konsai.planning.deciding import fleet_search
from konsai.planning.deciding.assignment import Assignment
from konsai.planning.deciding.promises import promised_pickup
from konsai.planning.diagrams.timetables import Timetables
from konsai.planning.state.booking import Booking
from konsai.planning.state.commitments import FirstCome
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.terms import OPEN, Term


class Verdict(NamedTuple):
    accepted: bool
    exact: bool


def accept(
    fleet: Fleet,
    booking: Booking,
    vans: list[VehicleDay],
    promised: Container[int] = (),
    *,
    may_move: bool = True,
) -> Verdict:
    """Gives the booking to one of the vans if it can. The legs in `promised` have their promises.

    With `may_move`, other requests may change vehicle to make room.
    """
    first_come = fleet.network.area.policy == "fcfs"
    assignment = Assignment(fleet.ladder, booking.job(fleet.network), first_come)
    if bid := assignment.best(vans):
        van, timetables = bid.van, bid.timetables
        van.take(booking)
    elif (
        may_move
        and _moves_may_help(fleet, assignment)
        and fleet_search.make_room(fleet, booking, on=booking.pinned_to)
    ):
        van = fleet.vans[booking.vehicle]
        assert van.timetables
        timetables = van.timetables
    else:
        return Verdict(accepted=False, exact=assignment.proven)

    fleet.add(booking)
    if first_come:
        booking.keep_first(_first_come(fleet, booking, timetables))
    narrowed = _promise(fleet, booking, timetables, promised)
    if narrowed or first_come:
        tour = van.tour(fleet.now)
        diagram = kernel.within_windows(timetables.diagram, tour, tour.job_of(booking.numbers[-1]))
        cost = fleet.ladder.cost(tour, timetables.plan)
        timetables = replace(timetables, tour=tour, diagram=diagram, cost=cost)
        if fleet.network.area.travel_spread:
            # The promise is a nearer limit than the window was, so another plan may now be safer.
            safest = fleet.ladder.best(tour, diagram, timetables.rung)
            timetables = replace(timetables, plan=safest.plan, cost=safest.cost)
    van.adopt(timetables, fleet.now)
    return Verdict(accepted=True, exact=timetables.exact)


def _moves_may_help(fleet: Fleet, refused: Assignment) -> bool:
    return fleet.may_move_requests and (len(fleet.working) > 1 or not refused.proven)


def _first_come(fleet: Fleet, booking: Booking, timetables: Timetables) -> FirstCome:
    tour, job, duty = timetables.tour, len(timetables.tour) - 1, fleet.duties[booking.vehicle]
    cap, windows = tour.own_cost(job, timetables.plan), [(-OPEN, OPEN)] * len(booking.visits)
    with suppress(kernel.OverBudgetError):
        work, step = kernel.Work(fleet.options.budget.whole), fleet.network.area.step_s
        times = kernel.within_cost(kernel.allowed(tour, job, work), tour, job, cap, work)
        for number, first, last in times.spans():
            span = (duty.start + first * step, duty.start + last * step)
            windows[booking.visit(number).position] = span
    return FirstCome(cap, tuple(windows))


def _promise(
    fleet: Fleet, booking: Booking, timetables: Timetables, promised: Container[int]
) -> bool:
    """Gives each pickup's window both its ends. True if that rules out some plans."""
    area, terms = fleet.network.area, list[Term]()
    width = area.promise_s if booking.request.kind == "passenger" else None
    narrowed, soonest, planned = False, fleet.opens, dict(timetables.plan)
    closes = max(fleet.closes, fleet.vans[booking.vehicle].ends_at)
    for visit in booking.visits:
        term = booking.promised(visit)
        if terms:
            driven = terms[-1].service + fleet.network.seconds(terms[-1].stop, term.stop)
            soonest += max(driven, term.lag) if visit.action == "pickup" else driven
        if visit.action == "pickup" and visit.leg not in promised:
            # A leg before it may have been given up, and then holds nothing back.
            asked, soonest = term, min(soonest, planned[booking.number(visit)])
            term = _closed(asked, soonest, min(closes, booking.promised(visit.dropoff).latest))
            if width is not None:
                narrowed |= term.latest - term.earliest > width or area.travel_spread > 0
                term = promised_pickup(area, timetables, booking.number(visit), asked, term, width)
        soonest = booking.remaining.made.get(visit, max(soonest, term.earliest))
        terms.append(term)
    booking.promise(terms)
    return narrowed


def _closed(term: Term, earliest: int, latest: int) -> Term:
    return term._replace(
        earliest=earliest if term.earliest == -OPEN else term.earliest,
        latest=latest if term.latest == OPEN else term.latest,
    )
