"""Keeps as many of a vehicle's plans as the budget allows.

The top rung is all plans. When those are too many, it steps down to ever smaller families round
the current plan; see `Rung`.
"""

from contextlib import suppress
from dataclasses import replace

from konsai import _kernel as kernel
from konsai.planning.diagrams.timetables import Cost, Plan, Rung, Timetables
from konsai.planning.options import Budget

_UNLIMITED = 1 << 62
_INSERTION_WORK = 500_000
_JOINS_PER_REBUILD = 2
# On the lowest rung, visits may move by this many steps. The widest band that fits is kept.
_BANDS = (16, 4, 1)
# To free a request is to let its visits go anywhere in the order. Each one that is freed
# multiplies the work by about this much.
_GROWTH = 4
# Freeing is worth only a part of the budget: the fleet search finds the same orders later.
_FREEING_SHARE = 0.25
# `least_nodes` underestimates a whole diagram. Building takes at least this much work per node.
_WORK_PER_ESTIMATED_NODE = 8
# A JOIN into a diagram this small is quicker than estimating whether it would fit.
_QUICK_NODES = 5_000
# A failed try at the top rung wastes a whole budget. So it is tried again only once the windows'
# summed width has fallen to this part of what it was.
_RETRY_SHARE = 0.8


class Ladder:
    def __init__(self, objective: kernel.Objective, budget: Budget) -> None:
        self.objective, self.budget = objective, budget

    def build(
        self,
        tour: kernel.Tour,
        plan: Plan,
        crowded_at: int | None = None,
        shared: kernel.Work | None = None,
        *,
        holding_plan: bool = False,
    ) -> Timetables:
        """The timetables of a tour that admits `plan`; the best is no worse than that.

        Several builds can draw on `shared` work. Once it is spent, the top rung is not tried.
        With `holding_plan`, the plan itself is among them, even if a tidier one is near it.
        """
        untried = shared is not None and shared.left <= 0
        if not untried and (crowded_at is None or tour.freedom < _RETRY_SHARE * crowded_at):
            if (diagram := self._all_plans(tour, shared)) is not None:
                return self.best(tour, diagram, Rung.WHOLE)
            crowded_at = tour.freedom
        return self._near(tour, plan, None, crowded_at, tidy=not holding_plan)

    def climb(self, current: Timetables, shared: kernel.Work) -> Timetables:
        """Back to all plans, if the day has emptied enough."""
        tour = current.tour
        if current.crowded_at is None or tour.freedom >= _RETRY_SHARE * current.crowded_at:
            return current
        if (diagram := self._all_plans(tour, shared)) is None:
            return replace(current, crowded_at=tour.freedom)
        return self.best(tour, diagram, Rung.WHOLE)

    def join(self, current: Timetables, tour: kernel.Tour) -> kernel.Diagram:
        """All plans of `tour`: the current tour and one more job. Raises OverBudgetError."""
        if current.diagram.size > _QUICK_NODES and self._surely_too_many(tour):
            raise kernel.OverBudgetError
        return _joined(current.diagram, tour, len(tour) - 1, kernel.Work(self.budget.whole))

    def insertion(self, current: Timetables, tour: kernel.Tour) -> Plan | None:
        """The current plan with the tour's last job inserted. Caps on cost may be broken."""
        return kernel.insert(
            tour, current.plan, len(tour) - 1, self.objective.riders, _INSERTION_WORK
        )

    def around(self, current: Timetables, tour: kernel.Tour, plan: Plan) -> Timetables | None:
        """The timetables near a plan that has the tour's last job added to the current ones."""
        crowded_at, job = current.crowded_at or tour.freedom, len(tour) - 1
        if tour.admits(plan):
            return self._near(tour, plan, job, crowded_at)
        # It costs an earlier request more than FCFS allows; another timing or place may not.
        diagram = self._reordered(tour, current.plan, job)
        if diagram is not None and not diagram.empty:
            return self.best(tour, diagram, Rung.ORDER, crowded_at)
        pinned = self.insertion(current, tour.banded(current.plan, 0))
        return None if pinned is None else self._near(tour, pinned, job, crowded_at)

    def best(
        self, tour: kernel.Tour, diagram: kernel.Diagram, rung: Rung, crowded_at: int | None = None
    ) -> Timetables:
        plan, proven = kernel.optimum(diagram, tour, self.objective, self.budget.whole)
        cost = self.cost(tour, plan)
        return Timetables(
            tour, diagram, plan, cost, rung, proven and rung is Rung.WHOLE, crowded_at
        )

    def cost(self, tour: kernel.Tour, plan: Plan) -> Cost:
        return Cost(*tour.cost(plan, self.objective))

    def cheapest_for(self, job: int, current: Timetables) -> Timetables:
        """Only the plans that cost one job least, as FCFS keeps."""
        tour, work = current.tour, self.budget.whole
        plan, proven = kernel.optimum(current.diagram, tour, self.objective, work, job)
        with suppress(kernel.OverBudgetError):
            cap = tour.own_cost(job, plan)
            diagram = kernel.within_cost(current.diagram, tour, job, cap, kernel.Work(2 * work))
            best = self.best(tour, diagram, current.rung, current.crowded_at)
            return replace(best, exact=best.exact and proven)
        return self.best(
            tour, self._only(tour, plan), Rung.BAND, current.crowded_at or tour.freedom
        )

    def _surely_too_many(self, tour: kernel.Tour) -> bool:
        """An estimate from counting orders, which is far cheaper than running out of budget."""
        most = self.budget.whole // _WORK_PER_ESTIMATED_NODE
        with suppress(kernel.OverBudgetError):
            return kernel.least_nodes(tour, most, 2 * self.budget.orders) > most
        return False

    def _all_plans(self, tour: kernel.Tour, shared: kernel.Work | None) -> kernel.Diagram | None:
        diagram: kernel.Diagram | None = None
        left = whole = _JOINS_PER_REBUILD * self.budget.whole
        if self._surely_too_many(tour):
            left -= 2 * self.budget.orders
        else:
            diagram, widths = kernel.Diagram(), tour.widths()
            # Narrow jobs first: they rule out most, and keep the diagrams on the way small.
            for job in sorted(range(len(tour)), key=widths.__getitem__):
                work = kernel.Work(allowed := min(left, self.budget.whole))
                try:
                    diagram = _joined(diagram, tour, job, work)
                except kernel.OverBudgetError:
                    diagram = None
                    break
                finally:
                    left -= allowed - work.left
        if shared:
            shared.left -= whole - left
        return diagram

    def _near(
        self,
        tour: kernel.Tour,
        plan: Plan,
        job: int | None,
        crowded_at: int | None,
        *,
        tidy: bool = True,
    ) -> Timetables:
        """The largest family round the plan that fits the budget, with `job` freed."""
        plan = kernel.tidy(tour, plan, self.objective) if tidy else plan
        if (diagram := self._reordered(tour, plan, job)) is not None:
            return self.best(tour, diagram, Rung.ORDER, crowded_at)
        for band in _BANDS:
            with suppress(kernel.OverBudgetError):
                work = kernel.Work(self.budget.partial)
                diagram = _freeing(
                    tour.banded(plan, band), plan, [] if job is None else [job], work
                )
                return self.best(tour, diagram, Rung.BAND, crowded_at)
        return self.best(tour, self._only(tour, plan), Rung.BAND, crowded_at)

    def _reordered(self, tour: kernel.Tour, plan: Plan, job: int | None) -> kernel.Diagram | None:
        """The plan's order with `job` free, and then as many of its neighbours in time as fit."""
        work, diagram = kernel.Work(self.budget.partial), None
        freed = [] if job is None else [job]
        with suppress(kernel.OverBudgetError):
            for neighbour in [*_neighbours(tour, plan, job), None]:
                before = work.left
                diagram = _freeing(tour, plan, freed, work)
                next_try = _GROWTH * (before - work.left)
                if neighbour is None or next_try > _FREEING_SHARE * self.budget.partial:
                    break
                freed.append(neighbour)
        return diagram

    @staticmethod
    def _only(tour: kernel.Tour, plan: Plan) -> kernel.Diagram:
        return _freeing(tour.banded(plan, 0), plan, [], kernel.Work(_UNLIMITED))


def _joined(
    plans: kernel.Diagram, tour: kernel.Tour, job: int, work: kernel.Work
) -> kernel.Diagram:
    return kernel.join(plans, kernel.allowed(tour, job, work), tour, job, work)


def _freeing(tour: kernel.Tour, plan: Plan, freed: list[int], work: kernel.Work) -> kernel.Diagram:
    """The plans that keep this one's order, except that the freed jobs may go anywhere."""
    diagram = kernel.in_order(tour, [v for v, _ in plan if tour.job_of(v) not in freed], work)
    for job in reversed(freed):
        diagram = _joined(diagram, tour, job, work)
    return diagram


def _neighbours(tour: kernel.Tour, plan: Plan, job: int | None) -> list[int]:
    """The other jobs, the nearest in time to `job` first."""
    if job is None:
        return []
    jobs = [(tour.job_of(visit), time) for visit, time in plan]
    centre = next((time for other, time in jobs if other == job), 0)
    jobs.sort(key=lambda entry: abs(entry[1] - centre))
    return [other for other in dict.fromkeys(other for other, _ in jobs) if other != job]
