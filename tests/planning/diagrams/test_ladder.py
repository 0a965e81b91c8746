"""A tiny budget keeps fewer plans, but loses no insertion and claims no false proof."""

from collections import Counter
from contextlib import suppress
from datetime import timedelta
from random import Random

import pytest

from konsai.planning.day import Day
from konsai.planning.diagrams.timetables import Rung
from konsai.planning.options import Budget, Options
from konsai.problem.network import Network
from tests.kernel.enumeration import TooManyPlansError, beats, least
from tests.planning.brute_force import BruteForce
from tests.planning.plain_area import epoch
from tests.planning.random_days import OPENS, RandomDay
from tests.planning.rules import broken_rules
from tests.planning.samples import DATE, at, ride, valley

BUDGETS = [Budget(0, 0, 0), Budget(0, 40, 10), Budget(30, 400, 30), Budget(120, 120, 2_000)]


def keeps_order(plan, before):
    order = [visit for visit, _ in before]
    return [visit for visit, _ in plan if visit in order] == order


def play(seed, budget):
    source = RandomDay(Random(seed), steps=22, vans=1, policy="so")
    area, now, seen, requests = source.area, OPENS - timedelta(hours=1), Counter(), []
    day = Day(Network(area), DATE, Options(effort=0, moves=False, budget=budget))
    brute, vehicle = BruteForce(area, DATE), area.vehicles[0]

    def prospect():
        routes = day.result().routes
        return (
            brute.prospect(vehicle, routes[0].visits, epoch(now)) if routes else brute.idle(vehicle)
        )

    with suppress(TooManyPlansError):
        for request in (source.request(now) for _ in range(7)):
            before = prospect()
            after = before.adding(request)
            plans, decision = after.plans, day.book(request, epoch(now))
            requests.append(request)
            seen[day.fleet.vans[vehicle.id].timetables.rung] += 1
            seen[decision.status, decision.exact] += 1
            if decision.status == "rejected":
                assert not any(keeps_order(plan, before.plan or []) for plan in plans)
                assert not (plans and decision.exact)
                assert (decision.reason == "search_limit") == (not decision.exact)
                continue
            brute.accept(request, decision)
            cost = (chosen := prospect()).cost(chosen.plan)
            assert not (decision.exact and beats(least(map(after.cost, plans)), cost))
    assert not broken_rules(area, DATE, requests, day.result())
    return seen


def test_every_rung_accepts_whatever_insertion_accepts_and_exact_is_never_wrongly_true():
    seen = sum((play(seed, budget) for budget in BUDGETS for seed in range(16)), Counter())
    assert all(seen[rung] > 10 for rung in Rung)
    assert all(
        seen[status, exact] for status in ("accepted", "rejected") for exact in (True, False)
    )


@pytest.fixture
def crowded():
    day = Day(Network(valley()), DATE, Options(effort=0, budget=Budget(3_000, 3_000, 500)))
    hours = [f"{hour:02}:00-{hour + 2:02}:00" for hour in (8, 8, 8, 9, 9, 15)]
    parcels = [ride(f"p{i}", "BD", window, window, kind="parcel") for i, window in enumerate(hours)]
    parcels[-1] = ride("last", "BC", "15:00-15:03")
    decisions = [day.book(parcel, epoch(at("07:00"))) for parcel in parcels]
    assert {decision.status for decision in decisions} == {"accepted"}
    assert not decisions[-1].exact
    return day


def test_a_vehicle_climbs_back_to_all_plans_as_its_day_passes(crowded):
    assert crowded.book(ride("ann", "BC", "16:00-16:03"), epoch(at("12:00"))).exact


def test_a_vehicle_climbs_back_to_all_plans_as_requests_are_cancelled(crowded):
    for i in range(5):
        crowded.cancel(f"p{i}", epoch(at("07:00")))
    assert crowded.book(ride("ann", "BC", "16:00-16:03"), epoch(at("07:00"))).exact
