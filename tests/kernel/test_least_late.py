"""The plan for when none keeps every limit, against every order of the visits."""

import math
from dataclasses import replace
from itertools import product
from random import Random
from typing import NamedTuple

import pytest

from konsai import _kernel as kernel
from tests.kernel.enumeration import OPEN, Job, Van, Visit, fastest_paths
from tests.kernel.problems import (
    PLENTY,
    START,
    STEP,
    STOPS,
    feasible_problems,
    kernel_tour,
    random_breaks,
    random_job,
    random_van,
)

WORK_FOR_A_REPAIR = 1_000_000
RIDER_WEIGHT = 10


class Rank(NamedTuple):
    missed_deadlines: int
    steps_past_deadlines: int
    other_steps: int
    metres: int


def rank_of(van, jobs, plan):
    def steps_past(time, limit):
        return max(0, math.ceil((time - limit) / STEP))

    times, stops, missed, other = dict(plan), {}, [], 0
    for job in jobs:
        made = [*job.done, *(times[visit] for visit in job.coming)]
        for i in range(len(job.done), len(job.visits)):
            visit = stops[job.first + i] = job.visits[i]
            late = steps_past(made[i], visit.latest)
            if job.boards(i) < 0:
                missed += [late] * (late > 0)
                late = steps_past(made[i], made[i - 1] + visit.lag)
            other += late * (1 if job.breaks else RIDER_WEIGHT)
    last, time = stops[plan[-1][0]], plan[-1][1]
    other += steps_past(time + last.service + van.seconds(last.stop, van.end_stop), van.end)
    way = [van.stop, *(stops[visit].stop for visit, _ in plan), van.end_stop]
    metres = sum(van.paths[way[i], way[i + 1]][1] for i in range(len(way) - 1))
    return Rank(len(missed), sum(missed), other, metres)


def every_order_at_once(van, jobs, made, stop, free_at, plan=()):
    """Each order within capacity, with every visit as early as it can be."""
    aboard = [job for job in jobs if job.boards(len(made[job.first])) < 0]
    if any(sum(job.load[k] for job in aboard) > most for k, most in enumerate(van.capacity)):
        return
    waiting = [job for job in jobs if len(made[job.first]) < len(job.visits)]
    if not waiting:
        yield plan
    for job in waiting:
        if job.breaks and any(other.passenger for other in aboard):
            continue
        before = made[job.first]
        visit = job.visits[len(before)]
        time = max(visit.earliest, van.start, free_at + van.seconds(stop, visit.stop))
        if before and job.boards(len(before)) >= 0:
            time = max(time, before[-1] + visit.lag)
        time = van.start + math.ceil(van.steps(time)) * STEP
        further = (*plan, (job.first + len(before), time))
        now_made = made | {job.first: (*before, time)}
        yield from every_order_at_once(
            van, jobs, now_made, visit.stop, time + visit.service, further
        )


def best_rank(van, jobs):
    made = {job.first: job.done for job in jobs}
    plans = every_order_at_once(van, jobs, made, van.stop, van.free_at)
    return min((rank_of(van, jobs, plan) for plan in plans), default=None)


def delayed_day(seed, requests, most_visits):
    random = Random(seed)
    van = random_van(random)
    van = replace(van, free_at=van.free_at + random.randint(0, 8 * STEP))
    jobs = [random_breaks(random)] * (random.random() < 0.3)
    for number in range(1, requests + 1):
        job = random_job(random, 10 * number)
        if sum(len(each.coming) for each in [*jobs, job]) <= most_visits:
            jobs.append(job)
    return van, jobs


def least_late(van, jobs, order=(), work=WORK_FOR_A_REPAIR):
    return kernel.least_late(kernel_tour(van, jobs), order, work)


def order_of(plan):
    return [visit for visit, _ in plan]


def test_no_order_misses_fewer_deadlines_or_by_less_or_is_then_less_late_or_shorter():
    missed = set()
    for seed in range(80):
        van, jobs = delayed_day(seed, requests=4, most_visits=8)
        if best := best_rank(van, jobs):
            found = rank_of(van, jobs, least_late(van, jobs))
            assert found[:2] == best[:2]
            assert found <= best
            missed.add(found.missed_deadlines)
    assert missed >= {0, 1, 2}


def test_where_some_plan_keeps_every_limit_the_least_late_is_the_shortest_of_them():
    for problem in feasible_problems():
        if problem.jobs[-1].reserves:
            continue  # Lateness is measured against the true limits.
        plan = least_late(problem.van, problem.jobs)
        assert problem.tour.admits(plan)
        assert problem.length(plan, False) == min(problem.length(p, False) for p in problem.plans)


def without_limits(job):
    rides = [not job.breaks and i % 2 for i in range(len(job.visits))]
    visits = zip(job.visits, rides, strict=True)
    return job._replace(
        visits=[v._replace(latest=OPEN, lag=OPEN if r else v.lag) for v, r in visits], reserves=()
    )


@pytest.mark.parametrize("work", [0, 300, PLENTY])
def test_the_least_late_plan_breaks_no_rule_but_latest_times_and_ride_limits(work):
    random = Random(0)
    for problem in feasible_problems():
        van = replace(problem.van, free_at=problem.van.free_at + random.randint(0, 30 * STEP))
        order = order_of(problem.plans[0])
        order = random.choice([order, order[::-1], order[1:], order[:1] + order[:-1]])
        relaxed = kernel_tour(replace(van, end=van.end + 10**5), map(without_limits, problem.jobs))
        assert relaxed.admits(least_late(van, problem.jobs, order, work))


def van_on(links, capacity=4):
    """At stop 0, where it also ends. Each link is (from, to, steps), of as many metres."""
    paths = fastest_paths(STOPS, [(a, b, steps * STEP, steps) for a, b, steps in links])
    return Van(paths, START, STEP, 0, START, 0, START + 10_000 * STEP, (capacity, 0))


def street():
    return van_on([(a, b, 10 * abs(a - b)) for a, b in product(STOPS, STOPS)])


def at(step):
    return START + step * STEP


def rider(
    first, origin, destination, *, pickup=(-OPEN, OPEN), deadline=OPEN, ride=OPEN, service=STEP
):
    visits = [Visit(origin, *pickup, STEP, 0), Visit(destination, -OPEN, deadline, service, ride)]
    return Job(first, visits, (1, 0), passenger=True)


def aboard(first, destination, **limits):
    return rider(first, 0, destination, **limits)._replace(done=(START,))


@pytest.mark.parametrize("later_riders", [0, 30])
def test_a_train_is_caught_although_that_makes_another_ride_far_too_long(later_riders):
    jobs = [aboard(10, 1, ride=5 * STEP), aboard(20, 3, deadline=at(30))]
    for i in range(later_riders):
        opens = at(100 + 50 * i)
        jobs.append(rider(30 + 10 * i, 1, 2, pickup=(opens, opens + 5 * STEP)))
    order = [visit for job in jobs for visit in job.coming]
    assert least_late(street(), jobs, order)[:2] == [(21, at(30)), (11, at(51))]


def test_a_train_at_the_end_of_a_long_day_is_caught():
    jobs = [rider(10 * i, 1, 2, pickup=(at(50 * i), at(50 * i + 5))) for i in range(1, 40)]
    jobs.append(rider(400, 0, 1, pickup=(at(2000), at(2000)), ride=11 * STEP))
    jobs.append(rider(410, 0, 3, pickup=(at(2000), at(2001)), deadline=at(2031)))
    order = [*(visit for job in jobs[:-2] for visit in job.coming), 400, 410, 401, 411]
    assert dict(least_late(street(), jobs, order))[411] == at(2031)


def test_one_deadline_is_missed_by_much_rather_than_two_by_little():
    jobs = [aboard(10, 0, deadline=at(0), service=2 * STEP)]
    jobs += [aboard(20, 1, deadline=at(10)), aboard(30, 1, deadline=at(11))]
    assert least_late(street(), jobs, [11, 21, 31]) == [(21, at(10)), (31, at(11)), (11, at(22))]


def test_nobody_is_kept_aboard_past_their_stop_for_no_gain():
    jobs = [aboard(10, 1), aboard(20, 3, deadline=at(31)), rider(30, 3, 0, pickup=(at(500), OPEN))]
    assert order_of(least_late(street(), jobs, [21, 30, 11, 31])) == [11, 21, 30, 31]


def test_a_pickup_is_put_off_so_that_the_rider_does_not_sit_out_a_wait():
    jobs = [rider(10, 0, 3, ride=40 * STEP), rider(20, 1, 2), aboard(30, 0, deadline=at(-5))]
    jobs[0].visits[1] = jobs[0].visits[1]._replace(earliest=at(500))
    times = dict(least_late(street(), jobs))
    assert times[11] - times[10] <= 40 * STEP


def test_no_deadline_is_kept_by_driving_into_a_dead_end():
    van = replace(van_on([(0, 1, 10), (1, 2, 10), (0, 2, 10)]), end_stop=2)
    jobs = [aboard(10, 1), aboard(20, 2, deadline=at(10))]
    assert order_of(least_late(van, jobs, [21, 11])) == [11, 21]


def test_a_van_that_can_reach_no_stop_still_gets_a_plan_of_every_visit():
    van = replace(van_on([], capacity=1), step=1)
    jobs = [rider(10 * i, 1, 2, deadline=at(100), ride=STEP) for i in range(1, 60)]
    plan = least_late(van, jobs)
    assert sorted(order_of(plan)) == [visit for job in jobs for visit in job.coming]
    assert plan == sorted(plan, key=lambda entry: entry[1])
