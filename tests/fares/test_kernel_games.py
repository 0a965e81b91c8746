import random
from statistics import fmean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from konsai import _kernel as kernel
from konsai.fares.game import demand_of, game_of
from konsai.problem.terms import job_of, terms_of
from tests.fares.brute_force import Enumeration, shapley, shares_and_signals, subsets_of
from tests.fares.tangles import tangle
from tests.fares.villages import DATE, WORK, generated

seeds = st.integers(0, 2**32)


def examples(count):
    return settings(max_examples=count, derandomize=True, deadline=None, database=None)


def game_and_players(network, coalition):
    players = [member.request.id for member in coalition.members]
    demands = [demand_of(network, member) for member in coalition.members]
    return game_of(network, coalition, players, demands), players


@examples(60)
@given(seeds, st.sampled_from([[1], [3], [1, 1], [2, 2], [1, 1, 1], [2, 1, 1]]))
def test_exact_values_equal_those_from_trying_every_order(seed, legs):
    network, coalition = tangle(random.Random(seed), legs)
    game, players = game_and_players(network, coalition)
    shares, signals = shares_and_signals(players, Enumeration(network, coalition).lengths)
    values = game.solve(WORK)
    assert values.total == sum(shares)
    assert values.metres == pytest.approx(shares, abs=1e-6)
    assert values.signals == pytest.approx(signals, abs=1e-6)


@examples(40)
@given(seeds, st.lists(st.integers(1, 2), min_size=4, max_size=6))
def test_one_search_of_all_subsets_equals_a_search_of_each(seed, legs):
    network, coalition = tangle(random.Random(seed), legs)
    game, players = game_and_players(network, coalition)
    driven = Enumeration(network, coalition)

    def lengths(subset):
        tour = network.duty(network.area.vehicles[0], DATE).idle_tour
        for i, name in enumerate(subset):
            request = driven.requests[name]
            tour = tour.adding(job_of(network, request, terms_of(network, request), 64 + 16 * i))
        least = [kernel.least_length(tour, riders, WORK) for riders in (False, True)]
        return driven.as_driven(subset) if None in least else least

    shares, signals = shares_and_signals(players, lengths)
    values = game.solve(WORK)
    assert values.metres == pytest.approx(shares, abs=1e-6)
    assert values.signals == pytest.approx(signals, abs=1e-6)


@examples(40)
@given(seeds, st.lists(st.integers(1, 3), min_size=1, max_size=5))
def test_the_closed_form_for_a_kept_order_equals_the_definition(seed, legs):
    rng = random.Random(seed)
    network, coalition = tangle(rng, legs)
    rng.shuffle(coalition.route.visits)
    game, players = game_and_players(network, coalition)
    driven = Enumeration(network, coalition)
    worth = {subset: driven.as_driven(subset)[0] for subset in subsets_of(players)}
    assert game.in_driven_order() == pytest.approx(shapley(players, worth), abs=1e-6)


def test_sampling_every_subset_of_a_few_requests_nearly_always_finds_the_exact_values():
    agree = 0
    for seed in range(150):
        rng = random.Random(seed)
        game, _ = game_and_players(*tangle(rng, rng.choices([1, 1, 2], k=rng.randint(1, 4))))
        exact, sampled = game.solve(WORK), game.sample(seed, WORK)
        assert sum(sampled.metres) == pytest.approx(sampled.total)
        found = sampled.metres + sampled.signals
        agree += found == pytest.approx(exact.metres + exact.signals, abs=1)
    assert agree >= 140


def test_sampled_intervals_hold_the_exact_value_about_95_times_in_100():
    held, signal_errors, signal_sizes = [], [], []
    for seed in range(24):
        game, _ = game_and_players(*generated(seed, passengers=10, parcels=2))
        exact, sampled = game.solve(1 << 30), game.sample(seed, 8_000_000)
        triples = zip(exact.metres, sampled.metres, sampled.errors, strict=True)
        held += [abs(value - estimate) <= error for value, estimate, error in triples]
        signal_errors += [abs(a - b) for a, b in zip(exact.signals, sampled.signals, strict=True)]
        signal_sizes += map(abs, exact.signals)
    assert 0.90 <= fmean(held) <= 0.99
    assert fmean(signal_errors) < 0.06 * fmean(signal_sizes)


def test_solving_gives_up_past_its_work():
    game, _ = game_and_players(*generated(0, passengers=2, parcels=4))
    assert game.solve(1000) is None
    assert game.solve(WORK) is not None


@pytest.mark.parametrize("work", [-5, 0, 1000])
@pytest.mark.parametrize("passengers", [1, 2, 19])
def test_sampling_with_no_work_to_speak_of_still_shares_out_the_whole(passengers, work):
    game, _ = game_and_players(*generated(0, passengers, parcels=0))
    values = game.sample(0, work)
    assert sum(values.metres) == pytest.approx(values.total)
    assert all(0 <= error < values.total for error in values.errors)
    assert all(abs(signal) < values.total for signal in values.signals)


@pytest.mark.parametrize(
    ("players", "driven"),
    [(0, []), (1, [(9, 0, 1)]), (1, [(0, 1, 1)]), (1, [(0, -2, 0)]), (1, [(0, 0, 5)])],
)
def test_a_game_that_names_what_it_lacks_is_refused(players, driven):
    shift = kernel.Shift(kernel.Roads.from_links(2, []), 0, 60, 0, 0, 0, 3600, [1])
    with pytest.raises(ValueError, match=r"no such|needs a player"):
        kernel.Game(shift, None, [None] * players, driven)
