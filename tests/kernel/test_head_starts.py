"""A vehicle that leaves with its head start still has every reserve when it leaves."""

from dataclasses import replace

from konsai import _kernel as kernel
from tests.kernel.enumeration import OPEN, Job, Reserve, Van, Visit, fastest_paths
from tests.kernel.problems import PLENTY, START, STEP, STOPS, feasible_problems, kernel_tour


def test_until_it_leaves_for_its_first_visit_a_vehicle_can_keep_its_plan():
    early = 0
    for problem in feasible_problems():
        tour, van = problem.tour, problem.van
        plan = kernel.shortest_plan(tour, False, PLENTY)
        plan = kernel.retime(tour, [(visit, van.end) for visit, _ in plan])
        (first, time), head_starts = plan[0], dict(tour.head_starts(plan))
        leaves = time - van.seconds(van.stop, tour.stop_of(first)) - head_starts.get(first, 0)
        assert leaves >= van.free_at
        assert kernel_tour(replace(van, free_at=leaves), problem.jobs).admits(plan)
        assert problem.jobs[-1].reserves or not head_starts
        early += first in head_starts
    assert early > 3


def test_a_head_start_also_holds_from_a_standby_on_the_way():
    ring = fastest_paths(STOPS, [(0, 1, STEP, 1), (1, 2, 100, 1), (2, 0, 100, 1)])
    van, fetched = Van(ring, START, STEP, 0, START, 0, START + 2_000, (1,)), START + 1_000
    visits = [Visit(2, fetched, fetched, 0, 0), Visit(0, -OPEN, fetched + 150, 0, OPEN)]
    reserves = [Reserve(0.5, 0.5, OPEN, OPEN), Reserve(0.5, 0.5, fetched + 150, OPEN)]
    jobs, plan = [Job(10, visits, (1,), reserves=reserves)], [(10, fetched), (11, fetched + 100)]

    def holds_from_the_standby(standby):
        [(_, head_start)] = kernel_tour(van, jobs).head_starts(plan, standby)
        waiting = replace(van, stop=1, free_at=fetched - 100 - head_start)
        return kernel_tour(waiting, jobs).admits(plan)

    assert holds_from_the_standby(1) and not holds_from_the_standby(None)
