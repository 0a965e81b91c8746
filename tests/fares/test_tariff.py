from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from konsai.fares.tariff import apportion, merged_fares
from konsai.model.result import Fare
from konsai.model.tariff import Tariff
from konsai.problem.money import cost_of, price_of


@settings(derandomize=True, deadline=None, database=None)
@given(st.integers(0, 10**15), st.lists(st.floats(-1e3, 1e9), min_size=1, max_size=12))
def test_parts_sum_to_the_amount_and_each_is_within_a_unit_of_its_due(amount, weights):
    parts, total = apportion(amount, weights), sum(map(Fraction, weights))
    assert sum(parts) == amount
    for part, weight in zip(parts, weights, strict=True):
        due = amount * Fraction(weight) / total if total > 0 else Fraction(amount, len(weights))
        assert abs(part - due) < 1


def test_spare_units_go_to_the_largest_remainders():
    assert apportion(10, [1, 3, 3]) == [2, 4, 4]
    assert apportion(10, [1, 1, 1]) == [4, 3, 3]


def test_a_half_unit_of_cost_rounds_up():
    assert [cost_of(Tariff(), metres) for metres in (1004, 1005, 1015)] == [100, 101, 102]


@pytest.mark.parametrize(("cost", "price"), [(-50, 100), (150, 100), (301, 151), (9000, 400)])
def test_a_price_is_the_recovered_part_within_the_bounds(cost, price):
    assert price_of(Tariff(recovery=0.5, minimum=100, maximum=400), cost) == price


def test_a_split_request_pays_the_minimum_once_and_is_exact_only_if_both_parts_are():
    part = Fare(request="r", share=40, alone=900, fare=100, signal=5, method="exact", error=0)
    other = part.model_copy(update={"method": "sampled", "error": 3})
    (fare,) = merged_fares(Tariff(minimum=100), [part, other], {"r": 900})
    assert (fare.share, fare.fare, fare.method, fare.error) == (80, 100, "sampled", 3)
