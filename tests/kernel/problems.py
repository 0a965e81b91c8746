"""Tiny random problems, each both as plain data and in the kernel's types."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import count, permutations
from random import Random

from konsai import _kernel as kernel
from tests.kernel import enumeration
from tests.kernel.enumeration import OPEN, Job, Rates, Reserve, TooManyPlansError, Van, Visit

PLENTY = 1 << 40
START, STEP, STOPS = 6_000, 10, range(4)


def kernel_job(job):
    cap = None if job.rates.cap is None else round(job.rates.cap * kernel.COST_SCALE)
    rates = kernel.Rates(*job.rates._replace(cap=cap))
    return kernel.Job(*job[:-2], rates, job.reserves)


def kernel_tour(van, jobs):
    links = [(*ends, *road) for ends, road in van.paths.items()]
    roads = kernel.Roads.from_links(len(STOPS), links)
    where = (van.stop, van.free_at, van.end_stop, van.end)
    shift = kernel.Shift(roads, van.start, van.step, *where, van.capacity, True)
    return kernel.Tour(shift, [kernel_job(job) for job in jobs])


def all_plans(tour, order=None):
    diagram, work = kernel.Diagram(), kernel.Work(PLENTY)
    for job in range(len(tour)) if order is None else order:
        diagram = kernel.join(diagram, kernel.allowed(tour, job, work), tour, job, work)
    return diagram


def family(diagram):
    """Its plans, each a set of (visit, time)."""
    below = [set(), {frozenset()}]
    for step, _, visit, lo, hi in diagram.nodes():
        below.append(below[lo] | {plan | {(visit, START + step * STEP)} for plan in below[hi]})
    return set() if diagram.empty else below[-1]


def as_family(plans):
    return set(map(frozenset, plans))


@dataclass
class Problem:
    van: Van
    jobs: list

    @cached_property
    def tour(self):
        return kernel_tour(self.van, self.jobs)

    @cached_property
    def plans(self):
        return list(enumeration.timetables(self.van, self.jobs))

    def length(self, plan, riders):
        found = enumeration.measures(self.van, self.jobs, plan)
        return found.metres + riders * found.rider_metres


def random_van(random, steps=20):
    links = [
        (a, b, random.randint(1, 3 * STEP), random.randint(1, 9)) for a, b in permutations(STOPS, 2)
    ]
    paths = enumeration.fastest_paths(STOPS, links)
    where = (random.choice(STOPS), START + random.randint(0, STEP), random.choice(STOPS))
    capacity = (random.randint(1, 3), random.randint(1, 2))
    return Van(paths, START, STEP, *where, START + steps * STEP, capacity)


def random_job(random, first, steps=20, *, begun=0.15):
    """One leg or two. With the chance `begun`, its first visits are already made."""
    opens, visits = START + random.randint(0, (steps - 8) * STEP), []
    for index in range(random.choice([2, 2, 2, 4])):
        window = (opens, opens + random.randint(STEP, 4 * STEP))
        window = window if index == 0 or random.random() < 0.5 else (-OPEN, OPEN)
        lag = random.randint(3 * STEP, 6 * STEP) if index % 2 else random.randint(0, 3 * STEP)
        service = random.choice([0, 0, 4, STEP])
        visits.append(Visit(random.choice(STOPS), *window, service, lag))
        opens += 2 * STEP
    for index in range(1, len(visits), 2):
        other = (visits[index - 1].stop + random.randint(1, 3)) % len(STOPS)
        visits[index] = visits[index]._replace(stop=other)
    done = ()
    if random.random() < begun:
        done = (START - STEP,) * random.randint(1, len(visits) - 1)
        visits = [visit._replace(earliest=-OPEN) for visit in visits]
    rates = Rates(
        random.choice([0, 1, 2.5]),
        random.choice([0, 1, 3]),
        random.choice([-2, 0, 1]),
        random.choice([1, 0.9]),
        None if done else visits[0].earliest,
        satiation=(0, random.randint(0, 5 * STEP)),
    )
    load = random.choice([(1, 0), (1, 0), (0, 1), (1, 1)])
    return Job(first, visits, load, False, random.random() < 0.6, bool(done), done, rates)


def with_reserves(random, job):
    reserves = [
        Reserve(
            random.choice([0.3, 0.6]),
            random.choice([0.6, 0.9]),
            visit.latest,
            visit.lag if index % 2 else OPEN,
            most=random.choice([OPEN, STEP]),
            ride=random.choice([0, 7]),
            deviation=random.randint(4, 2 * STEP),
            used_up=random.random() < 0.1,
        )
        for index, visit in enumerate(job.visits)
    ]
    return job._replace(reserves=reserves)


def random_breaks(random):
    opens = START + random.randint(3, 14) * STEP
    rest = Visit(random.choice(STOPS), opens, opens + 3 * STEP, STEP, 0)
    return Job(0, [rest], (0, 0), breaks=True)


@cache
def problems(feasible=100):
    """Some with reserves and some without, each with a plan or with none."""
    return _problems(feasible * 3 // 5, False) + _problems(feasible * 2 // 5, True)


def _problems(feasible, reserves):
    """That many with some plan, and those with none that came up on the way."""
    found = []
    seeds = count(10_000 * reserves)
    while feasible:
        random = Random(next(seeds))
        jobs = [random_job(random, 10 * i) for i in range(1, random.randint(3, 4))]
        jobs = [with_reserves(random, job) for job in jobs] if reserves else jobs
        problem = Problem(
            random_van(random), [random_breaks(random)] * (random.random() < 0.3) + jobs
        )
        with suppress(TooManyPlansError):
            feasible -= bool(problem.plans)
            found.append(problem)
    return found


def feasible_problems():
    return [problem for problem in problems() if problem.plans]
