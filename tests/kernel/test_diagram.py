"""Each operation on a diagram, against the listed plans."""

from dataclasses import replace
from math import comb
from random import Random

import pytest

from konsai import _kernel as kernel
from tests.kernel import enumeration
from tests.kernel.enumeration import OPEN, Job, Van, Visit, beats, least
from tests.kernel.problems import (
    PLENTY,
    START,
    STEP,
    STOPS,
    all_plans,
    as_family,
    family,
    feasible_problems,
    kernel_tour,
    problems,
)


def test_joining_every_job_gives_exactly_the_feasible_plans():
    assert len(problems()) > len(feasible_problems())
    for problem in problems():
        diagram = all_plans(problem.tour)
        assert family(diagram) == as_family(problem.plans)
        assert diagram.count() == len(problem.plans)


def test_a_family_has_one_size_in_whatever_order_its_jobs_are_joined():
    for problem in feasible_problems():
        forwards = all_plans(problem.tour)
        backwards = all_plans(problem.tour, reversed(range(len(problem.jobs))))
        assert (family(backwards), backwards.size) == (family(forwards), forwards.size)


@pytest.mark.parametrize(("riders", "own_costs"), [(False, False), (True, False), (False, True)])
@pytest.mark.parametrize("manners", [False, True])
def test_the_optimum_is_the_least_by_the_objective_and_then_by_each_tie(riders, own_costs, manners):
    objective = kernel.Objective(kernel.COST_SCALE if own_costs else 1, riders, own_costs, manners)
    for problem in feasible_problems():

        def cost(plan, problem=problem):
            found = enumeration.measures(problem.van, problem.jobs, plan)
            total = found.metres + riders * found.rider_metres + own_costs * found.own
            kept, parcels, risk = enumeration.ties(problem.van, problem.jobs, plan)
            return total, kept * manners, parcels * manners, risk, found.own, found.steps_aboard

        plan, proven = kernel.optimum(all_plans(problem.tour), problem.tour, objective, PLENTY)
        assert proven and frozenset(plan) in as_family(problem.plans)
        assert not beats(least(map(cost, problem.plans)), cost(plan))
        _, kept, _, parcels, risk, *_ = problem.tour.cost(plan, objective)
        assert (kept, parcels, risk) == cost(plan)[1:4]


def test_a_cap_on_one_jobs_cost_keeps_exactly_the_plans_within_it():
    for problem in feasible_problems():
        tour, job = problem.tour, len(problem.jobs) - 1
        costs = [enumeration.own_cost(problem.van, problem.jobs[job], p) for p in problem.plans]
        middle = len(costs) // 2
        cap = tour.own_cost(job, problem.plans[middle])
        assert cap / kernel.COST_SCALE == pytest.approx(costs[middle], abs=1e-4)
        kept = kernel.within_cost(all_plans(tour), tour, job, cap, kernel.Work(PLENTY))
        cheap = [p for p, c in zip(problem.plans, costs, strict=True) if c < costs[middle] + 1e-4]
        assert family(kept) == as_family(cheap)
        cheapest, _ = kernel.optimum(kept, tour, kernel.Objective(), PLENTY, job)
        assert tour.own_cost(job, cheapest) / kernel.COST_SCALE == pytest.approx(
            min(costs), abs=1e-4
        )


def test_a_band_keeps_exactly_the_plans_near_one():
    for problem in feasible_problems():
        centre = dict(problem.plans[len(problem.plans) // 2])
        banded = problem.tour.banded(list(centre.items()), 1)
        near = [p for p in problem.plans if all(abs(t - centre[v]) <= STEP for v, t in p)]
        assert family(kernel.within_windows(all_plans(problem.tour), banded)) == as_family(near)


def test_an_order_gives_its_timings_and_no_other_plan():
    for problem in feasible_problems():
        plan, _ = kernel.optimum(all_plans(problem.tour), problem.tour, kernel.Objective(), PLENTY)
        order = [visit for visit, _ in plan]
        timings = [p for p in problem.plans if (t := [dict(p)[v] for v in order]) == sorted(t)]
        found = family(kernel.in_order(problem.tour, order, kernel.Work(PLENTY)))
        strict = [p for p in timings if len({time for _, time in p}) == len(p)]
        assert as_family([plan, *strict]) <= found <= as_family(timings)


def test_reducing_keeps_the_plans_that_agree_with_the_log_and_can_still_be_driven():
    random = Random(0)
    for problem in feasible_problems():
        van, diagram = problem.van, all_plans(problem.tour)
        plan, _ = kernel.optimum(diagram, problem.tour, kernel.Objective(), PLENTY)
        driven = plan[: random.randint(1, len(plan))]
        visits = {j.first + i: visit for j in problem.jobs for i, visit in enumerate(j.visits)}
        last, time = visits[driven[-1][0]], driven[-1][1]
        van = replace(van, stop=last.stop, free_at=time + max(last.service, random.randint(1, 15)))
        jobs = [
            job._replace(done=(*job.done, *(t for v, t in driven if v in job.coming)))
            for job in problem.jobs
        ]
        jobs = [job for job in jobs if job.coming]
        rest = kernel_tour(van, jobs)
        expected = as_family(enumeration.timetables(van, jobs))
        # A vehicle that stays too long to keep a reserve is replanned, and not reduced.
        assert family(kernel.reduce(diagram, driven, rest)) == expected or not rest.possible
        assert rest.possible or not expected


def test_an_operation_stops_at_its_budget():
    tour = max(problems(), key=lambda problem: len(problem.plans)).tour
    work = kernel.Work(PLENTY)
    first, second = (kernel.allowed(tour, job, work) for job in (0, 1))
    with pytest.raises(kernel.OverBudgetError):
        kernel.allowed(tour, 1, kernel.Work(0))
    with pytest.raises(kernel.OverBudgetError):
        kernel.join(first, second, tour, 1, kernel.Work(1))


def shuttle(legs, spare_steps):
    """To and fro between two stops a step apart, with some steps to spare."""
    paths = enumeration.fastest_paths(STOPS, [(0, 1, STEP, 1), (1, 0, STEP, 1)])
    van = Van(paths, START, STEP, 0, START, 0, START + (2 * legs + spare_steps) * STEP, (1,))
    visits = [Visit(0, -OPEN, OPEN, 0, 0), Visit(1, -OPEN, OPEN, 0, OPEN)]
    return van, [Job(2 * i, visits, (1,)) for i in range(legs)]


def test_plans_are_counted_beyond_64_bits():
    tour = kernel_tour(*shuttle(20, 60))
    diagram = kernel.in_order(tour, range(40), kernel.Work(PLENTY))
    assert diagram.count() == comb(100, 40) > 2**64


def test_a_diagram_with_very_long_paths_needs_no_deep_recursion():
    van, jobs = shuttle(20_000, 1)
    last = jobs[-1].visits[0]._replace(earliest=van.end - 3 * STEP), jobs[-1].visits[1]
    jobs = [job._replace(load=(0,)) for job in (*jobs[:-1], jobs[-1]._replace(visits=last))]
    tour, work = kernel_tour(van, jobs), kernel.Work(PLENTY)
    others = kernel.in_order(tour, range(39_998), work)
    diagram = kernel.join(others, kernel.allowed(tour, 19_999, work), tour, 19_999, work)
    diagram = kernel.Diagram.from_bytes(diagram.to_bytes())
    plan, _ = kernel.optimum(diagram, tour, kernel.Objective(), PLENTY)
    assert tour.admits(plan) and diagram.count() > 40_000
    assert kernel.reduce(diagram, plan, kernel_tour(van, [])).count() == 1
