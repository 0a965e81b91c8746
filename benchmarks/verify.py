"""Checks a result with the tests' plain rule checker, which shares no code with the planner."""

from itertools import pairwise

import numpy as np

from benchmarks.days import Demand
from benchmarks.peers import Problem, Solution
from konsai import Area, Result
from konsai.model.result import Decision, LegProgress, Promise, Route, Visit
from konsai.model.times import moment_at
from tests.planning.rules import broken_rules


def faults_in(demand: Demand, result: Result) -> list[str]:
    date = demand.area.service_date(demand.requests[0].first_time)
    return broken_rules(demand.area, date, demand.requests, result, paths=_paths(demand.area))


def peer_result(demand: Demand, problem: Problem, solution: Solution) -> tuple[Result, list[str]]:
    """A peer's plan in Konsai's format, and the rules that it breaks."""
    zone, routes, vehicle_of = demand.area.zone, [], {}
    for duty, steps in zip(problem.duties, solution.routes, strict=True):
        vehicle, visits = duty.vehicle, []
        for node, time in steps:
            request = problem.requests[node // 2].id
            vehicle_of[request] = vehicle.id
            action, stop = "dropoff" if node % 2 else "pickup", problem.visits[node].stop
            at = moment_at(problem.opens + time, zone)
            visits.append(Visit(action=action, stop=stop, time=at, request=request, leg=0))
        if visits:
            stops = [vehicle.start, *(visit.stop for visit in visits), vehicle.end]
            hops = [problem.network.metres(*hop) for hop in pairwise(stops)]
            aboard = np.cumsum([0, *(-1 if node % 2 else 1 for node, _ in steps)])
            metres = {"distance_m": sum(hops), "rider_distance_m": int(aboard @ hops)}
            routes.append(
                Route(vehicle=vehicle.id, date=visits[0].time.date(), visits=visits, **metres)
            )

    decisions = []
    for request, pickup in zip(problem.requests, problem.visits[::2], strict=True):
        decision = Decision(request=request.id, status="rejected", exact=False, elapsed_ms=0)
        if request.id in vehicle_of:
            earliest, latest = (
                moment_at(problem.opens + t, zone) for t in (pickup.earliest, pickup.latest)
            )
            decision.status, decision.vehicle = "accepted", vehicle_of[request.id]
            decision.promised = [Promise(earliest=earliest, latest=latest)]
            decision.legs = [LegProgress(state="done")]
        else:
            decision.reason, decision.message = "search_limit", "Left unserved."
        decisions.append(decision)
    result = Result.of(decisions, routes)
    return result, faults_in(
        demand._replace(area=demand.area.model_copy(update={"step_s": 1})), result
    )


def _paths(area: Area) -> dict[tuple[str, str], tuple[int, int]]:
    """Fastest paths over a full matrix, by time and then by length."""
    best = np.array(area.travel.duration_s) << 32 | np.array(area.travel.distance_m)
    for via in range(len(best)):
        best = np.minimum(best, best[:, via, None] + best[via])
    return {
        (a.id, b.id): divmod(path, 1 << 32)
        for a, row in zip(area.stops, best.tolist(), strict=True)
        for b, path in zip(area.stops, row, strict=True)
    }
