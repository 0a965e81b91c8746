"""The method's operations on one scenario: Z_i, JOIN, the two optima and reduction by a log."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Literal, NamedTuple

from konsai.study.costs import StepPrices
from konsai.study.family import Family
from konsai.study.individuals import DRIVER
from konsai.study.limits import StudyBudget
from konsai.study.network import TimeNetwork
from konsai.study.optimum import cheapest
from konsai.study.paths import feasible_paths
from konsai.study.restrictions import forbidden
from konsai.study.scenario import Scenario

Policy = Literal["so", "fcfs"]


class Assignment(NamedTuple):
    accepted: list[str]
    plans: Family


class LinkModel:
    """Every operation draws on one budget, and raises InputError once that is spent."""

    def __init__(self, scenario: Scenario, budget: StudyBudget | None = None) -> None:
        self.scenario = scenario
        self.network = TimeNetwork(scenario)
        self.budget = budget or StudyBudget()
        self.paths = cache(self._paths)
        self._forbidden = cache(self._restrict)
        self._step_prices = cache(lambda names: StepPrices(scenario, self.network, names))

    def join(self, plans: Family, newcomer: str) -> Family:
        """The plans that also carry the newcomer. An empty family means a rejection."""
        paths = self.paths(newcomer)
        self.budget.pay_for_diagram(plans.join_size_bound(paths))
        return plans.join(paths).excluding(self._forbidden(newcomer))

    def assign(self, order: Sequence[str], policy: Policy = "so") -> Assignment:
        """Take the requests one by one. Under FCFS each is served best before the next comes."""
        accepted: list[str] = []
        plans = offered = self.paths(DRIVER)
        for newcomer in order:
            if joined := self.join(offered, newcomer):
                accepted.append(newcomer)
                plans = offered = joined
                if policy == "fcfs":
                    offered = self.best_for(joined, newcomer)
        return Assignment(accepted, plans)

    def best_for(self, plans: Family, name: str) -> Family:
        """What FCFS keeps: the plans in which the user takes a path that it likes best."""
        if self.scenario.fcfs_picks_from == "all":
            return self.least_cost(plans, [name])[1]
        _, best = self.least_cost(self.least_distance(plans)[1], [name])
        chosen = best.projected(self.paths(name).variables)
        self.budget.pay_for_diagram(plans.join_size_bound(chosen))
        return plans.including(chosen)

    def least_cost(self, plans: Family, names: Iterable[str]) -> tuple[Fraction, Family]:
        """Eq. 2, summed over the named individuals, and all the plans that reach it."""
        prices = self._step_prices(tuple(names))
        cost, best = cheapest(
            plans, prices.price, prices.no_stays, self.budget, prices.state_weight
        )
        return cost * prices.unit, best

    def least_distance(self, plans: Family) -> tuple[int, Family]:
        """Eq. 3, and all the plans that reach it."""
        links, distances = self.network.links, self.network.distances

        def price(variable: int, _: None) -> tuple[int, None]:
            link = links[variable]
            return distances[link.origin, link.destination], None

        return cheapest(plans, price, None, self.budget)

    def reduce(self, plans: Family, log: Mapping[str, list[str]]) -> Family:
        """Z^0[t]: the plans that agree with the log. They keep their past, for satiation."""
        individuals, taken = self.scenario.individuals, []
        for name, nodes in log.items():
            start, _ = individuals[name].window(self.scenario.steps)
            taken += self.network.walk(name, start, nodes)
        return plans.including(Family.one(taken))

    def _paths(self, name: str) -> Family:
        individual = self.scenario.individuals[name]
        return feasible_paths(self.network, name, individual, self.scenario.steps, self.budget)

    def _restrict(self, name: str) -> Family:
        return forbidden(self.scenario, self.network, name, self.paths(name), self.budget)
