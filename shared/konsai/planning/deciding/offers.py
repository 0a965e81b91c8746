"""Other times on the same date at which a request would be accepted."""

import math
from datetime import timedelta

from konsai import _kernel as kernel
from konsai.model.request import Leg, Request, Window
from konsai.model.result import Offer
from konsai.model.times import clock_epoch, moment_at
from konsai.planning.deciding.assignment import Assignment
from konsai.planning.deciding.candidates import metres_alone
from konsai.planning.deciding.moved_terms import movable_terms, moved, stated_times
from konsai.planning.diagrams.timetables import Rung
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.terms import OPEN, Term, by_leg, job_of

ALTERNATIVES = 3
ALTERNATIVES_APART_S = 600
_FINEST_STRIDE_S = 60
# The work allowed, as a number of exact searches over one vehicle's visit orders.
_SEARCHES_FOR_ALTERNATIVES = 3
_SEARCHES_FOR_AVAILABILITY = 30
# Under FCFS an opening is checked as a booking would be. This many may fail before it gives up.
_MOST_REFUSALS = 40


def alternatives(fleet: Fleet, request: Request) -> list[Offer]:
    """The nearest time that would be accepted, and the next nearest that differ usefully."""
    search = _Search(fleet, request, _SEARCHES_FOR_ALTERNATIVES, _MOST_REFUSALS)
    found: list[int] = []
    for delay in sorted(search.delays(), key=lambda delay: (abs(delay), -delay)):
        if all(abs(delay - other) >= ALTERNATIVES_APART_S for other in found) and search.fits(
            delay
        ):
            found.append(delay)
            if len(found) == ALTERNATIVES:
                break
    return [search.offer(delay) for delay in found]


def available(fleet: Fleet, request: Request) -> tuple[list[Offer], bool]:
    """Every time that would be accepted, and whether all others are ruled out."""
    search = _Search(fleet, request, _SEARCHES_FOR_AVAILABILITY, 10 * _MOST_REFUSALS)
    return [search.offer(delay) for delay in search.delays() if search.fits(delay)], search.proven


class _Search:
    """Tries the request with all its windows moved by the same delay."""

    def __init__(self, fleet: Fleet, request: Request, searches: int, refusals: int) -> None:
        self._fleet, self._request, self._refusals = fleet, request, refusals
        self._terms, self._offset = movable_terms(fleet, request)
        self._job = job_of(fleet.network, request, self._terms, fleet.next_number)
        self._vans = [van for van in fleet.working if request.vehicle in (None, van.id)]
        current, orders = (
            [v.timetables for v in self._vans if v.timetables],
            fleet.options.budget.orders,
        )
        self._openings = kernel.Openings(
            [t.tour for t in current],
            [t.plan for t in current],
            [orders if t.rung is Rung.WHOLE else 0 for t in current],
        )
        self._work = kernel.Work(searches * max(orders, 1))
        self.proven = True

    def delays(self) -> range:
        fleet, area, terms = self._fleet, self._fleet.network.area, self._terms
        step, stated = area.step_s, stated_times(terms)
        stride = math.ceil(_FINEST_STRIDE_S / step) * step
        # A window holds most steps when its ends are on the grid, so only then are whole steps
        # sure to find every opening.
        starts = {duty.start for duty in fleet.duties.values()}
        self.proven &= stride == step
        self.proven &= all((t + self._offset - s) % step == 0 for t in stated for s in starts)
        least = max(fleet.now, fleet.opens) - min(term.latest for term in terms)
        most = max((van.ends_at for van in self._vans), default=0)
        most -= max(term.earliest for term in terms)
        # The first stated time decides the date, so it stays within this one.
        turn = area.day_starts_s // 60
        begins, ends = (
            clock_epoch(fleet.date + timedelta(days), f"{turn // 60}:{turn % 60:02}", area.zone)
            for days in (0, 1)
        )
        least, most = max(least, begins - stated[0]), min(most, ends - 1 - stated[0])
        return range(least + (self._offset - least) % stride, most + 1, stride)

    def fits(self, delay: int) -> bool:
        # An order that fits may still break an FCFS cap.
        capped = self._fleet.network.area.policy == "fcfs"
        indexes, proven = self._openings.find(self._job, delay, capped, self._work)
        vans = self._able(indexes, delay)
        if indexes and not vans and not capped:
            indexes, proven = self._openings.find(self._job, delay, True, self._work)
            vans = self._able(indexes, delay)
        fits = bool(vans) and (not capped or self._confirm(vans, delay))
        self.proven &= fits or proven
        return fits

    def _delayed_job(self, delay: int) -> kernel.Job:
        terms = [moved(term, delay) for term in self._terms]
        return job_of(self._fleet.network, self._request, terms, self._fleet.next_number)

    def _able(self, indexes: list[int], delay: int) -> list[VehicleDay]:
        """A booking goes only to a vehicle that could serve it alone, within its usual hours."""
        job = self._delayed_job(delay) if indexes else self._job
        vans = (self._vans[index] for index in indexes)
        return [v for v in vans if v.duty and metres_alone(v.duty.idle_tour, job) is not None]

    def _confirm(self, vans: list[VehicleDay], delay: int) -> bool:
        """Whether a booking would find a place on one of these vehicles."""
        if self._refusals <= 0:
            self.proven = False
            return False
        assignment = Assignment(self._fleet.ladder, self._delayed_job(delay), first_come=False)
        if any(assignment.possible(van) for van in vans):
            return True
        self._refusals -= 1
        self.proven &= assignment.proven
        return False

    def offer(self, delay: int) -> Offer:
        zone = self._fleet.network.area.zone

        def window(term: Term) -> Window | None:
            ends = {"earliest": term.earliest, "latest": term.latest}
            given = {name: moment_at(t + delay, zone) for name, t in ends.items() if abs(t) < OPEN}
            return Window(**given) if given else None

        legs: list[Leg] = []
        for leg, (pickup, dropoff) in zip(self._request.legs, by_leg(self._terms), strict=True):
            legs.append(
                leg.model_copy(update={"pickup": window(pickup), "dropoff": window(dropoff)})
            )
        return Offer(legs=legs)
