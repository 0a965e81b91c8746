import math

import pytest

from benchmarks.live_load import Phase
from benchmarks.live_rate import highest_rate


@pytest.mark.parametrize("limit", [7, 60, 99, 100, 141, 900])
def test_the_rate_that_is_found_holds_and_is_near_the_limit(limit):
    assert limit / 1.06 - 1 <= highest_rate(lambda rate: rate <= limit, 100) <= limit


def test_if_no_rate_holds_the_highest_is_zero():
    assert highest_rate(lambda _: False, 100) == 0


def test_a_booking_without_a_decision_counts_as_a_miss():
    phase = Phase(rate=100, sent=100, decisions_s=[0.01] * 98, refusals_s=[0.001] * 2)
    assert (phase.decision_ms(98), phase.decision_ms(99)) == (10, math.inf)
