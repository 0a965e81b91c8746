"""Plays one date with chosen options, and measures it."""

import math
from dataclasses import dataclass
from statistics import median
from time import perf_counter

from benchmarks.days import Demand
from konsai import Cancellation, NothingToCancelError, Result
from konsai.planning.day import Day
from konsai.planning.options import Budget, Options
from konsai.problem.network import Network

KONSAI = Options()
DIAGRAM_ALONE = Options(effort=0, moves=False)
INSERTION = Options(effort=0, moves=False, budget=Budget(whole=0, partial=0, orders=0))


@dataclass(frozen=True)
class Run:
    result: Result
    decision_ms: list[float]
    """Timed round the whole call, from outside."""
    seconds: float

    @property
    def km(self) -> float:
        return self.result.summary.vehicle_distance_m / 1000

    @property
    def rejected(self) -> int:
        return self.result.summary.rejected

    @property
    def median_ms(self) -> float:
        return median(self.decision_ms)


def percentile(values: list[float], share: float) -> float:
    """By nearest rank, so the 99th of fewer than 100 values is the greatest."""
    return sorted(values)[math.ceil(share * len(values)) - 1]


def play(demand: Demand, options: Options = KONSAI) -> Run:
    """What `konsai.simulate` does for one date, without fares."""
    began, area = perf_counter(), demand.area
    day = Day(Network(area), area.service_date(demand.requests[0].first_time), options)
    decision_ms = []
    for line in sorted(demand.lines, key=lambda line: line.placed_at):
        now = math.ceil(line.placed_at.timestamp())
        if isinstance(line, Cancellation):
            try:
                day.cancel(line.cancel, now)
            except NothingToCancelError:
                continue
        else:
            asked = perf_counter()
            decision = day.book(line, now)
            decision_ms.append((perf_counter() - asked) * 1000)
            if decision.status == "rejected":
                continue
        day.improve()
    day.advance(day.fleet.closes)
    return Run(day.result(), decision_ms, perf_counter() - began)
