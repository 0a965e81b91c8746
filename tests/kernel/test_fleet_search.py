"""Whatever the search between vehicles returns keeps every job and every rule."""

from dataclasses import replace
from random import Random

import pytest

from konsai import _kernel as kernel
from tests.kernel.problems import PLENTY, Problem, kernel_job, random_breaks, random_job, random_van

STEPS = 40


class RandomFleet:
    """Each job is on the first of three vehicles that could insert it. `left` found no place."""

    def __init__(self, seed):
        random = Random(seed)
        first = random_van(random, STEPS)
        self.vans = [replace(first, stop=stop, end_stop=stop) for stop in range(3)]
        self.jobs = [[random_breaks(random)] for _ in self.vans]
        self.left = []
        for number in range(1, 20):
            job = random_job(random, 10 * number, STEPS, begun=0.3 * (number < 4))
            job = job._replace(pinned=job.pinned or random.random() < 0.15)
            for van, jobs in zip(self.vans, self.jobs, strict=True):
                if kernel.shortest_plan(Problem(van, [*jobs, job]).tour, False, PLENTY):
                    jobs.append(job)
                    break
            else:
                self.left += [job] * (not job.pinned)
        self.problems = list(map(Problem, self.vans, self.jobs))
        self.tours = [problem.tour for problem in self.problems]
        self.plans = [kernel.shortest_plan(tour, False, PLENTY) for tour in self.tours]

    def length(self, changes, riders, *added):
        """Of the fleet after the changes, which are checked on the way."""
        plans, total = dict(enumerate(self.plans)) | dict(changes), 0
        free = [*added, *(job for jobs in self.jobs for job in jobs[1:] if not job.pinned)]
        for index, plan in plans.items():
            own = [job for job in self.jobs[index] if job.breaks or job.pinned]
            taken = [job for job in free if job.coming[0] in dict(plan)]
            free = [job for job in free if job not in taken]
            problem = Problem(self.vans[index], own + taken)
            assert problem.tour.admits(plan)
            total += problem.length(plan, riders)
        assert not free
        return total


@pytest.fixture(scope="module")
def fleets():
    return [RandomFleet(seed) for seed in range(15)]


@pytest.mark.parametrize("riders", [False, True])
def test_the_search_shortens_the_day_moves_no_pinned_job_and_repeats_for_a_seed(fleets, riders):
    shortened, objective = 0, kernel.Objective(riders=riders)
    for fleet in fleets:
        changes = kernel.shorten(fleet.tours, fleet.plans, objective, 7, 200, None, None)
        assert changes == kernel.shorten(fleet.tours, fleet.plans, objective, 7, 200, None, None)
        if changes is not None:
            assert fleet.length(changes, riders) < fleet.length([], riders)
            shortened += 1
    assert shortened > 10


def test_an_interrupted_search_changes_nothing(fleets):
    interrupt = kernel.Interrupt()
    interrupt.set()
    assert (
        kernel.shorten(
            fleets[0].tours, fleets[0].plans, kernel.Objective(), 7, PLENTY, None, interrupt
        )
        is None
    )


def test_making_room_serves_the_newcomer_and_everyone_else(fleets):
    made = 0
    for fleet in fleets:
        for job in fleet.left:
            changes = kernel.make_room(
                fleet.tours, fleet.plans, kernel.Objective(), 7, 100, kernel_job(job)
            )
            made += changes is not None and fleet.length(changes, False, job) > 0
    assert made > 5
