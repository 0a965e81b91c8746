"""Chooses the vehicle for one more job."""

import math
from contextlib import suppress
from dataclasses import dataclass

from konsai import _kernel as kernel
from konsai.planning.diagrams.ladder import Ladder
from konsai.planning.diagrams.timetables import Plan, Rung, Timetables
from konsai.planning.state.vehicle_day import VehicleDay

# A vehicle is in doubt if no insertion fits but another order might. Before a rejection, such
# vehicles share the work of this many searches over orders.
_SEARCHES_BEFORE_REJECTING = 10
# A job is narrow if none of its windows is wider than this.
_NARROW_STEPS = 120


@dataclass(frozen=True)
class Bid:
    """A vehicle's timetables with the job in them. The least `price` wins."""

    van: VehicleDay
    timetables: Timetables
    price: tuple[float, ...]


@dataclass
class _Candidate:
    van: VehicleDay
    current: Timetables
    tour: kernel.Tour
    estimate: float = -math.inf
    """How much the job would add to the objective. For a whole diagram it is never too high."""
    insertion: Plan | None = None
    scarcity: int = 0
    """What the insertion adds to that, since only the first of equal insertions gets a JOIN."""


class Assignment:
    """After `best` has found nothing, `proven` says whether every vehicle was ruled out."""

    def __init__(self, ladder: Ladder, job: kernel.Job, first_come: bool) -> None:
        self._ladder, self._job, self._first_come = ladder, job, first_come
        self._by_distance = not first_come and not ladder.objective.own_costs
        self._in_doubt: list[_Candidate] = []
        self.proven = True

    def best(self, vans: list[VehicleDay]) -> Bid | None:
        """A JOIN costs far more than an estimate, so only vehicles that could win get one."""
        candidates = [c for van in _distinct(vans) if (c := self._estimate(van))]
        best: Bid | None = None
        for candidate in sorted(candidates, key=lambda c: (c.estimate, c.scarcity)):
            margin = best.price[0] - candidate.estimate if best else math.inf
            if margin < 0:
                break
            if margin > 0 or candidate.insertion is None:
                best = self._better(best, candidate, self._join(candidate))
        if best is None:
            work = self._ladder.budget.orders * _SEARCHES_BEFORE_REJECTING
            for candidate in self._in_doubt:
                found = self._reorder(candidate, work // len(self._in_doubt))
                best = self._better(best, candidate, found)
        return best

    def possible(self, van: VehicleDay) -> bool:
        """Whether `best` would find a bid from this vehicle, with as little work as will tell."""
        candidate = self._estimate(van)
        if candidate is None:
            self.proven &= not self._in_doubt
            return False
        plan = candidate.insertion or self._ladder.insertion(candidate.current, candidate.tour)
        if (plan is not None and candidate.tour.admits(plan)) or self._join(candidate):
            return True
        self.proven &= not self._in_doubt
        return False

    def _estimate(self, van: VehicleDay) -> _Candidate | None:
        current, ladder = van.timetables, self._ladder
        assert current
        tour = current.tour.adding(self._job)
        if not tour.possible:
            return None
        candidate = _Candidate(van, current, tour)
        if current.rung is Rung.WHOLE:
            with suppress(kernel.OverBudgetError):
                length = kernel.least_length(tour, ladder.objective.riders, ladder.budget.orders)
                if length is None:
                    return None
                if self._by_distance:
                    candidate.estimate = length - current.cost.objective
            return candidate
        candidate.insertion = ladder.insertion(current, tour)
        if candidate.insertion is None:
            self._in_doubt.append(candidate)
            return None
        if self._by_distance:
            cost = ladder.cost(tour, candidate.insertion)
            candidate.estimate = cost.objective - current.cost.objective
            candidate.scarcity = cost.scarcity - current.cost.scarcity
        return candidate

    def _join(self, candidate: _Candidate) -> Timetables | None:
        ladder, current, tour = self._ladder, candidate.current, candidate.tour
        plan, found = candidate.insertion, None
        if current.rung is Rung.WHOLE:
            with suppress(kernel.OverBudgetError):
                diagram = ladder.join(current, tour)
                return None if diagram.empty else ladder.best(tour, diagram, Rung.WHOLE)
            with suppress(kernel.OverBudgetError):
                plan = kernel.shortest_plan(tour, ladder.objective.riders, ladder.budget.orders)
            if plan is None or not self._by_distance:
                plan = ladder.insertion(current, tour) or plan
        if plan is not None:
            found = ladder.around(current, tour, plan)
        if found is None:
            self._in_doubt.append(candidate)
        return found

    def _reorder(self, candidate: _Candidate, work: int) -> Timetables | None:
        """Looks among all orders, where no insertion fits."""
        tour, found = candidate.tour, None
        # If the job clashes with the narrow jobs alone, the wide ones cannot help.
        widths = tour.widths()
        narrow = [job for job, width in enumerate(widths[:-1]) if width <= _NARROW_STEPS]
        with suppress(kernel.OverBudgetError):
            if len(narrow) < len(tour) - 1:
                without_wide = tour.only([*narrow, len(tour) - 1])
                if kernel.least_length(without_wide, False, work) is None:
                    return None
            plan = kernel.shortest_plan(tour, self._ladder.objective.riders, work)
            if plan is None:
                return None
            found = self._ladder.around(candidate.current, tour, plan)
        self.proven &= found is not None
        return found

    def _better(
        self, best: Bid | None, candidate: _Candidate, new: Timetables | None
    ) -> Bid | None:
        if new is None:
            return best
        own: tuple[float, ...] = ()
        if self._first_come:
            job = len(new.tour) - 1
            new = self._ladder.cheapest_for(job, new)
            own = (new.tour.own_cost(job, new.plan),)
        growth = (
            after - before for after, before in zip(new.cost, candidate.current.cost, strict=True)
        )
        bid = Bid(candidate.van, new, (*own, *growth))
        return bid if best is None or bid.price < best.price else best


def _distinct(vans: list[VehicleDay]) -> list[VehicleDay]:
    """Of vehicles that are alike and have had nothing to do, only the first."""
    distinct: dict[object, VehicleDay] = {}
    for van in vans:
        idle = not (van.bookings or van.progress.log or van.history.facts)
        distinct.setdefault(van.duty.kind if van.duty and idle else van, van)
    return list(distinct.values())
