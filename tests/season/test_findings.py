from datetime import date

import pytest

from konsai.season.experiment import Contrast
from konsai.season.findings import Estimate, compare
from konsai.season.records import Counts, DayCounts, Run
from konsai.season.setups import Setup

SO, FCFS = Setup(1), Setup(1, "fcfs")


def runs(setup, kilometres, varied):
    for seed, km in enumerate(kilometres):
        counts = Counts(vehicle_distance_m=1000 * km)
        days = [DayCounts(date=date(2030, 4, 1))]
        yield Run(**setup._asdict(), seed=seed, varied=varied, days=days, rings=[], total=counts)


def compared(*so_kilometres):
    assumptions = [{}, *({"trips": n} for n in range(1, len(so_kilometres)))]
    played = []
    for kilometres, varied in zip(so_kilometres, assumptions, strict=True):
        played += [*runs(SO, kilometres, varied), *runs(FCFS, [100, 200, 300], varied)]
    return compare(played, Contrast("policy", "", SO, FCFS), assumptions)


def test_an_interval_is_students():
    estimate = Estimate.of([1, 2, None, 3, 4, 5])
    assert (estimate.low, estimate.high) == pytest.approx((3 - 1.9632, 3 + 1.9632), abs=1e-3)


def test_one_seed_shows_nothing_clearly():
    assert (Estimate.of([5]).direction, Estimate.of([None])) == ("unclear", None)


def test_differences_are_taken_seed_by_seed():
    found = compared([91, 190, 289]).total
    assert (found["km_a_day"].mean, found["km_a_day"].direction) == (-10, "lower")
    assert "cost_a_ride" not in found


@pytest.mark.parametrize(
    ("others", "verdict"),
    [
        ([], None),
        ([[80, 181, 282]], "always"),
        ([[80, 181, 282], [90, 210, 299]], "unclear_in_some"),
        ([[90, 210, 299], [110, 211, 312]], "reversed_in_some"),
    ],
)
def test_a_finding_holds_only_if_it_is_clear_under_every_variation(others, verdict):
    assert compared([91, 190, 289], *others).holds.get("km_a_day") == verdict
