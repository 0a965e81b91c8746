"""On tiny random days, every answer of the dispatcher equals what listing all plans gives."""

from collections import Counter

import pytest

from tests.planning.comparison import Comparison


@pytest.mark.parametrize("objective", ["vehicle_distance", "total_distance", "total_cost"])
@pytest.mark.parametrize("policy", ["so", "fcfs"])
@pytest.mark.parametrize("promise_s", [None, 90])
def test_acceptance_vehicle_reason_optimum_and_count_equal_brute_force(
    objective, policy, promise_s
):
    settings = {"objective": objective, "policy": policy, "promise_s": promise_s}
    seen = sum((Comparison(seed, **settings).play() for seed in range(15)), Counter())
    assert seen["accepted"] > 20
    assert seen["fully_booked"] and seen["cancelled"]


@pytest.mark.parametrize("policy", ["so", "fcfs"])
@pytest.mark.parametrize("promise_s", [None, 180])
def test_with_reserves_they_still_equal_brute_force(policy, promise_s):
    settings = {"policy": policy, "promise_s": promise_s, "travel_spread": 0.15, "width": 5}
    seen = sum((Comparison(seed, **settings).play() for seed in range(15)), Counter())
    assert seen["accepted"] > 20
    assert seen["fully_booked"] and seen["cancelled"]
