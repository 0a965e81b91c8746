"""Insertion into long routes, against trying every place for each of the job's visits."""

from dataclasses import replace
from itertools import combinations_with_replacement
from random import Random

import pytest

from konsai import _kernel as kernel
from tests.kernel.enumeration import OPEN
from tests.kernel.problems import PLENTY, STEP, Problem, random_breaks, random_job, random_van

STEPS = 60


def at_any_time(job):
    return job._replace(visits=[visit._replace(latest=OPEN) for visit in job.visits])


def candidates(random):
    """Requests with narrow and wide windows, some of them begun, and the breaks somewhere."""
    jobs = [random_job(random, 10 * number, STEPS) for number in range(1, 9)]
    jobs = [at_any_time(job) if random.random() < 0.3 else job for job in jobs]
    rest = random_breaks(random)
    second = rest.visits[0]._replace(latest=OPEN)
    jobs.insert(random.randrange(len(jobs)), rest._replace(visits=[*rest.visits, second]))
    return jobs


def every_insertion(problem, plan):
    visits = problem.jobs[-1].coming
    for places in combinations_with_replacement(range(len(plan) + 1), len(visits)):
        order = list(plan)
        for place, visit in reversed(list(zip(places, visits, strict=True))):
            order.insert(place, (visit, 0))
        if timed := kernel.retime(problem.tour, order):
            yield timed


@pytest.mark.parametrize("riders", [False, True])
def test_an_insertion_is_the_shortest_of_all_that_can_be_timed(riders):
    inserted, refused = set(), 0
    for seed in range(40):
        random = Random(seed)
        van, jobs, plan = random_van(random, STEPS), [], []
        for job in candidates(random):
            problem = Problem(van, [*jobs, job])
            lengths = [problem.length(each, riders) for each in every_insertion(problem, plan)]
            found = kernel.insert(problem.tour, plan, len(jobs), riders, PLENTY)
            assert (found and problem.length(found, riders)) == min(lengths, default=None)
            if found is None:
                refused += 1
                continue
            assert problem.tour.admits(found)
            inserted.add("breaks" if job.breaks else (len(job.done), len(job.coming)))
            jobs, plan = problem.jobs, found
    assert refused
    assert inserted >= {"breaks", (0, 2), (0, 4), (1, 1), (1, 3), (2, 2)}


def test_an_order_with_a_drop_off_before_its_pickup_is_refused():
    random = Random(0)
    job = at_any_time(random_job(random, 10, begun=0))
    job = job._replace(visits=[job.visits[0], job.visits[1]._replace(lag=6 * STEP)])
    problem = Problem(replace(random_van(random, STEPS), capacity=(9, 9)), [job])
    assert kernel.retime(problem.tour, [(10, 0), (11, 0)])
    with pytest.raises(ValueError, match="out of order"):
        kernel.retime(problem.tour, [(11, 0), (10, 0)])
