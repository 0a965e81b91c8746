"""Truthful reports that come late, twice and shuffled. `../true_run.py` has the checks."""

from collections import Counter

import pytest

from tests.planning.true_run import TrueRun

_HAPPENINGS = [
    *("delayed", "no_show", "undelivered", "broke_down", "resumed", "withdrawn"),
    *("late", "twice", "left early", "cancelled", "skipped", "standby", "ended unserved"),
]


@pytest.mark.parametrize("seed", [455, 4187, 5395, 8279])
def test_days_on_which_overloads_and_later_legs_clash_with_assumptions(seed):
    assert TrueRun(seed).play()["served"]


@pytest.mark.parametrize("first_seed", [0, 20])
def test_the_record_equals_the_truth_and_nobody_is_left_aboard(first_seed):
    seen = sum((TrueRun(seed).play() for seed in range(first_seed, first_seed + 20)), Counter())
    assert [name for name in _HAPPENINGS if not seen[name]] == []
