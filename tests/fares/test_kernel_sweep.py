import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.fares.brute_force import Enumeration, shares_and_signals
from tests.fares.tangles import member, one_after_another, tangle
from tests.fares.test_kernel_games import examples, game_and_players, seeds
from tests.fares.test_shapley import trip, valley
from tests.fares.villages import WORK, generated, one_way, van


def assert_equal_values(swept, metres, signals):
    assert swept.total == pytest.approx(sum(metres))
    assert swept.metres == pytest.approx(metres, abs=1e-5)
    assert swept.signals == pytest.approx(signals, abs=1e-5)
    assert not any(swept.errors)


def assert_sweep_equals_search(network, coalition):
    game, _ = game_and_players(network, coalition)
    searched = game.solve(1 << 30)
    assert_equal_values(game.sweep(1 << 30), searched.metres, searched.signals)


@examples(60)
@given(seeds, st.sampled_from([[1], [3], [1, 1], [2, 2], [1, 1, 1], [2, 1, 1]]))
def test_a_sweep_equals_trying_every_order(seed, legs):
    network, coalition = tangle(random.Random(seed), legs)
    game, players = game_and_players(network, coalition)
    expected = shares_and_signals(players, Enumeration(network, coalition).lengths)
    assert_equal_values(game.sweep(WORK), *expected)


@examples(50)
@given(seeds, st.lists(st.integers(1, 2), min_size=4, max_size=6))
def test_a_sweep_equals_the_search_of_all_subsets_whatever_order_was_driven(seed, legs):
    rng = random.Random(seed)
    network, coalition = tangle(rng, legs)
    rng.shuffle(coalition.route.visits)
    assert_sweep_equals_search(network, coalition)


@pytest.mark.parametrize(("passengers", "parcels"), [(14, 0), (11, 1), (8, 2)])
@pytest.mark.parametrize("seed", range(3))
def test_a_sweep_equals_the_search_of_all_subsets_on_a_village_day(seed, passengers, parcels):
    assert_sweep_equals_search(*generated(seed, passengers, parcels))


@pytest.mark.parametrize("seed", range(10))
def test_a_sweep_is_exact_where_many_routes_tie_and_the_seats_run_out(seed):
    rng = random.Random(seed)
    network = valley(van(capacity={"seat": 2}))
    trips = [trip(*rng.sample("0123", 2), 30 * rng.randint(1, 8), 30) for _ in range(10)]
    members = [member(f"r{i}", fields) for i, fields in enumerate(trips)]
    assert_sweep_equals_search(network, one_after_another(network, members))


def test_forty_who_never_meet_each_pay_for_their_own_drive():
    network = valley(van(shift={"start": "08:00", "end": "23:59"}), stops="01")
    members = []
    for i in range(40):
        legs = trip("0", "1", 23 * i, 0)["legs"]
        legs[0] |= {"board_s": 0, "alight_s": 0}
        members.append(member(f"r{i}", {"kind": "passenger", "legs": legs}))
    game, _ = game_and_players(network, one_after_another(network, members))
    assert_equal_values(game.sweep(WORK), [2000] * 40, [0] * 40)


def test_sampling_forty_passengers_agrees_with_their_exact_shares():
    game, _ = game_and_players(*generated(0, 40, 0, one_way, side_m=5000))
    exact, sampled = game.sweep(WORK), game.sample(0, 260_000_000)
    assert sum(exact.metres) == pytest.approx(exact.total)
    assert exact.total <= sampled.total
    triples = zip(exact.metres, sampled.metres, sampled.errors, strict=True)
    assert sum(abs(value - estimate) <= error for value, estimate, error in triples) >= 35


@pytest.mark.parametrize("work", [-5, 0, 1000])
def test_a_sweep_gives_up_past_its_work(work):
    game, _ = game_and_players(*generated(0, passengers=12, parcels=0))
    assert game.sweep(work) is None
    assert game.sweep(WORK) is not None


def test_a_sweep_gives_up_at_its_memory_cap_whatever_its_work():
    game, _ = game_and_players(*generated(0, passengers=0, parcels=16))
    assert game.sweep(1 << 60) is None
