"""Eq. 2: discounted move and stay costs, with satiation."""

from collections.abc import Collection
from fractions import Fraction
from functools import cache
from math import lcm

from konsai.study.individuals import Individual
from konsai.study.network import TimeNetwork
from konsai.study.satiation import Satiation
from konsai.study.scenario import Scenario

StayCounts = tuple[int, ...]


def _exact(number: float) -> Fraction:
    """The number as it was written, so that 0.1 + 0.2 ties with 0.3."""
    return Fraction(str(number))


class _Rates:
    """One individual's costs before discount, and where it counts its stays."""

    def __init__(self, individual: Individual, scenario: Scenario, first_counter: int) -> None:
        costs = individual.costs
        self.move, self.discount = _exact(costs.move), _exact(costs.discount)
        self.stays = {
            node: _stay_costs(individual, node, scenario.satiation, scenario.steps)
            for node in scenario.nodes
        }
        satiating = [node for node, curve in self.stays.items() if len(set(curve)) > 1]
        counter_per_node = scenario.satiation.count == "total"
        self.counters = {
            node: first_counter + i * counter_per_node for i, node in enumerate(satiating)
        }

    def denominator(self, steps: int) -> int:
        amounts = {self.move, *(cost for curve in self.stays.values() for cost in curve)}
        return lcm(*(cost.denominator for cost in amounts)) * (self.discount**steps).denominator


def _stay_costs(
    individual: Individual, node: str, satiation: Satiation, steps: int
) -> list[Fraction]:
    """The cost of a stay at the node after 0, 1, … others."""
    costs = individual.costs
    first_cost, ordinary = _exact(costs.stay_at.get(node, costs.stay)), _exact(costs.stay)
    least_stay = sum(activity.stay for activity in individual.activities if activity.node == node)
    if costs.threshold is None or first_cost >= 0:
        return [first_cost]
    if satiation.activities_only and not least_stay:
        return [ordinary]
    return [
        satiation.cost(first_cost, ordinary, n, least_stay, costs.threshold) for n in range(steps)
    ]


class StepPrices:
    """The summed costs of some individuals, in whole multiples of `unit`."""

    def __init__(self, scenario: Scenario, network: TimeNetwork, names: Collection[str]) -> None:
        self._links = network.links
        self._moving_resets_stays = scenario.satiation.count == "unbroken"
        self._rates: dict[str, _Rates] = {}
        counters = 0
        for name in names:
            self._rates[name] = _Rates(scenario.individuals[name], scenario, counters)
            counters += len(set(self._rates[name].counters.values()))
        self.no_stays: StayCounts = (0,) * counters
        scale = lcm(*(rates.denominator(scenario.steps) for rates in self._rates.values()))
        self.unit = Fraction(1, scale)
        # Long costs and many counters make each state of a search take more memory.
        self.state_weight = 1 + scale.bit_length() // 1024 + counters // 8
        self._discounted = cache(self._discount)

    def price(self, variable: int, stays: StayCounts) -> tuple[int, StayCounts]:
        """What taking the link costs, and the count of stays after it."""
        link = self._links[variable]
        rates = self._rates.get(link.individual)
        if rates is None:
            return 0, stays
        counter = rates.counters.get(link.origin)
        if counter is None or (link.moves and not self._moving_resets_stays):
            return self._discounted(variable, 0), stays
        count = 0 if link.moves else stays[counter] + 1
        after = (*stays[:counter], count, *stays[counter + 1 :])
        return self._discounted(variable, stays[counter]), after

    def _discount(self, variable: int, stayed: int) -> int:
        link = self._links[variable]
        rates = self._rates[link.individual]
        cost = rates.move if link.moves else rates.stays[link.origin][stayed]
        return int(cost * rates.discount**link.step / self.unit)
