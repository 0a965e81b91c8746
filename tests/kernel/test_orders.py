"""The searches over one vehicle's visit orders, against the listed plans."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest

from konsai import _kernel as kernel
from tests.kernel.enumeration import TooManyPlansError
from tests.kernel.problems import (
    PLENTY,
    STEP,
    Problem,
    as_family,
    feasible_problems,
    kernel_job,
    kernel_tour,
    problems,
)


def in_order(problem, plan, model):
    """Visits may share a step, but one that takes time cannot come first in it."""
    takes = {j.first + i: visit.service for j in problem.jobs for i, visit in enumerate(j.visits)}
    times, order = dict(plan), [visit for visit, _ in model]
    return all(times[a] + takes[a] <= times[b] for a, b in pairwise(order))


@pytest.mark.parametrize("riders", [False, True])
def test_the_order_search_finds_the_shortest_plan_or_proves_that_there_is_none(riders):
    for problem in problems():
        shortest = min((problem.length(plan, riders) for plan in problem.plans), default=None)
        plan = kernel.shortest_plan(problem.tour, riders, PLENTY)
        assert kernel.least_length(problem.tour, riders, PLENTY) == shortest
        assert (plan and problem.length(plan, riders)) == shortest
        assert plan is None or frozenset(plan) in as_family(problem.plans)


def test_a_tour_admits_exactly_the_feasible_plans():
    random = Random(0)
    for problem in feasible_problems():
        feasible = as_family(problem.plans)
        for plan in random.choices(problem.plans, k=10):
            assert problem.tour.admits(plan) and not problem.tour.admits(plan[1:])
            nudged = [(v, t + random.choice([0, 0, 0, -STEP, STEP, 1])) for v, t in plan]
            assert frozenset(nudged) in feasible or not problem.tour.admits(nudged)


@pytest.mark.parametrize("riders", [False, True])
def test_an_insertion_is_the_shortest_plan_that_keeps_the_order_of_the_others(riders):
    outcomes = set()
    for problem in (p for p in problems() if p.tour.possible and not p.jobs[-1].done):
        last = len(problem.jobs) - 1
        before = kernel.shortest_plan(problem.tour.only(range(last)), riders, PLENTY)
        if before is None:
            continue
        kept = [plan for plan in problem.plans if in_order(problem, plan, before)]
        plan = kernel.insert(problem.tour, before, last, riders, PLENTY)
        outcomes.add(plan is None)
        assert (plan is None) == (not kept)
        if plan is not None:
            assert frozenset(plan) in as_family(problem.plans)
            assert problem.length(plan, riders) == min(problem.length(p, riders) for p in kept)
    assert outcomes == {False, True}


def test_retiming_keeps_the_order_after_a_delay_whenever_some_timing_does():
    for problem in feasible_problems():
        plan = kernel.shortest_plan(problem.tour, False, PLENTY)
        assert kernel.retime(problem.tour, plan) == plan
        van = replace(problem.van, free_at=problem.van.free_at + 2 * STEP)
        later = Problem(van, problem.jobs)
        retimed = kernel.retime(later.tour, plan) if later.tour.possible else None
        assert (retimed is not None) == any(in_order(later, other, plan) for other in later.plans)
        assert retimed is None or frozenset(retimed) in as_family(later.plans)


def test_an_opening_is_found_exactly_where_the_delayed_job_can_be_added():
    outcomes = set()
    for problem in (p for p in feasible_problems()[:30] if not p.jobs[-1].done):
        *others, job = problem.jobs
        tour = kernel_tour(problem.van, others)
        openings = kernel.Openings([tour], [kernel.shortest_plan(tour, False, PLENTY)], [PLENTY])
        for delay in (-4 * STEP, -STEP, 3, 5 * STEP):
            visits = [
                v._replace(earliest=v.earliest + delay, latest=v.latest + delay) for v in job.visits
            ]
            with suppress(TooManyPlansError):
                fits = bool(Problem(problem.van, [*others, job._replace(visits=visits)]).plans)
                found = openings.find(kernel_job(job), delay, True, kernel.Work(PLENTY))
                assert found == ([0] if fits else [], True)
                outcomes.add(fits)
    assert outcomes == {False, True}
