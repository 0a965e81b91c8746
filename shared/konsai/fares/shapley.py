"""A coalition's fares, from the Shapley values of its distances."""

import math
import os
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean
from typing import NamedTuple

from konsai import _kernel as kernel
from konsai.fares.game import Demand, demand_of, game_of
from konsai.fares.tariff import apportion, fare_of, merged_fares
from konsai.model.coalition import Coalition
from konsai.model.result import Fare
from konsai.problem.money import cost_of
from konsai.problem.network import Network

_ALWAYS_TRIED_EXACTLY = 10
_MOST_THREADS = 4
# The work of a first sweep and of a full one, in parts of `exact_above_ten`.
_QUICK_SWEEP, _FULL_SWEEP = 0.02, 4


class FareBudget(NamedTuple):
    """Work is counted, not timed, so that a seed gives the same fares on any machine."""

    exact: int = 3_000_000_000
    exact_above_ten: int = 40_000_000
    sampling: int = 260_000_000


def coalition_fares(
    network: Network, coalition: Coalition, seed: int = 0, *, budget: FareBudget | None = None
) -> list[Fare]:
    """Each member's fare, in the members' order. The shares sum to the route's cost."""
    if not coalition.members:
        return []
    network = network.on(coalition.date)
    budget, tariff = budget or FareBudget(), network.area.tariff
    # By id, so that neither the samples nor the rounding depend on the order of booking.
    members = sorted(coalition.members, key=lambda member: member.request.id)
    demands = [demand_of(network, member) for member in members]
    game = game_of(network, coalition, [member.request.id for member in members], demands)
    exact = _exact_values(game, len(members), budget)
    values = exact or game.sample(seed % 2**64, budget.sampling)

    cost = cost_of(tariff, coalition.route.distance_m)
    metres = _evened(values.metres, demands) if values.total else [1.0] * len(members)
    shares = apportion(cost, metres)
    errors = _evened(values.errors, demands)
    signals = _evened(values.signals, demands)
    per_metre = cost / values.total if values.total else 0
    fares = {
        member.request.id: Fare(
            request=member.request.id,
            share=share,
            alone=member.alone,
            fare=fare_of(
                tariff,
                share=share,
                alone=member.alone,
                quote=member.quote,
                list_price=member.list_price,
            ),
            signal=round(signal),
            method="exact" if exact else "sampled",
            # Rounding moves a share by up to a unit, and only an exact share has no error.
            error=0 if exact else max(1, math.ceil(error * per_metre)),
            list_price=member.list_price,
        )
        for member, share, error, signal in zip(members, shares, errors, signals, strict=True)
    }
    return [fares[member.request.id] for member in coalition.members]


def all_fares(network: Network, coalitions: Sequence[Coalition], seed: int = 0) -> list[Fare]:
    """One fare for each request of these coalitions, which are priced side by side."""
    pool = ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1))
    try:
        priced = list(pool.map(lambda each: coalition_fares(network, each, seed), coalitions))
    finally:
        # After Ctrl-C, do not price the rest.
        pool.shutdown(cancel_futures=True)
    quotes = {m.request.id: m.quote for coalition in coalitions for m in coalition.members}
    return merged_fares(network.area.tariff, (fare for fares in priced for fare in fares), quotes)


def _exact_values(game: kernel.Game, players: int, budget: FareBudget) -> kernel.Values | None:
    if players <= _ALWAYS_TRIED_EXACTLY:
        return game.solve(budget.exact)
    # A sweep is far quicker for passengers, and the search of all subsets for a few parcels.
    work = budget.exact_above_ten
    return (
        game.sweep(int(work * _QUICK_SWEEP)) or game.solve(work) or game.sweep(work * _FULL_SWEEP)
    )


def _evened(values: Sequence[float], demands: Sequence[Demand]) -> list[float]:
    """Equal requests get their mean, whatever the samples or the order driven did to each."""
    equal: defaultdict[Demand, list[float]] = defaultdict(list)
    for value, demand in zip(values, demands, strict=True):
        equal[demand].append(value)
    means = {demand: fmean(group) for demand, group in equal.items()}
    return [means[demand] for demand in demands]
