"""What no joint plan may contain."""

from collections.abc import Iterator
from itertools import combinations

from konsai.study.family import Family
from konsai.study.individuals import DRIVER
from konsai.study.limits import StudyBudget
from konsai.study.network import Link, TimeNetwork
from konsai.study.scenario import Scenario


def forbidden(
    scenario: Scenario, network: TimeNetwork, newcomer: str, paths: Family, budget: StudyBudget
) -> Family:
    """The newcomer on a move link while the driver takes another, or while the vehicle is full."""
    overloads = list(_overloads(scenario, newcomer))
    links = [network.links[variable] for variable in paths.variables]
    moves = [link for link in links if link.moves]
    budget.spend(len(moves) * (len(network.distances) + sum(map(len, overloads))))
    variables, parts = network.variables, []
    for move in moves:
        parts += [
            [variables[move], variables[Link(move.step, *ends, DRIVER)]]
            for ends in network.distances
            if ends != (move.origin, move.destination)
        ]
        parts += [
            [variables[move._replace(individual=name)] for name in overload]
            for overload in overloads
        ]
    return Family.of(parts)


def _overloads(scenario: Scenario, newcomer: str) -> Iterator[list[str]]:
    """The groups with the newcomer that overfill the vehicle, and would fit with one fewer."""
    loads = {user.id: user.load for user in scenario.users}
    room = scenario.driver.capacity - loads.pop(newcomer)
    for size in range(len(loads) + 1):
        for others in combinations(loads, size):
            load = sum(loads[name] for name in others)
            if load > room and all(load - loads[name] <= room for name in others):
                yield [newcomer, *others]
