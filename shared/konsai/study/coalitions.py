"""Every coalition under SO, and every order under FCFS. A common start is joined only once."""

from collections.abc import Iterator

from konsai.study.family import Family
from konsai.study.findings import Group
from konsai.study.individuals import DRIVER
from konsai.study.model import LinkModel


def so_coalitions(model: LinkModel) -> list[Group]:
    """All the coalitions, whether or not they form, the smallest first."""

    def grow(users: list[str], plans: Family, later: list[str]) -> Iterator[Group]:
        for i, newcomer in enumerate(later):
            joined = model.join(plans, newcomer)
            # The largest come first, so that a scenario past the limits is soon refused.
            larger = list(grow([*users, newcomer], joined, later[i + 1 :]))
            yield from (_measure(model, [*users, newcomer], joined), *larger)

    groups = grow([], model.paths(DRIVER), model.scenario.players)
    return sorted(groups, key=lambda group: len(group.users))


def fcfs_orders(model: LinkModel) -> list[Group]:
    """The orders in which everyone is accepted, each measured straight after its last JOIN."""
    players = model.scenario.players

    def grow(order: list[str], plans: Family) -> Iterator[Group]:
        if joined := model.join(plans, order[-1]):
            yield _measure(model, order, joined)
            if waiting := [name for name in players if name not in order]:
                kept = model.best_for(joined, order[-1])
                for newcomer in waiting:
                    yield from grow([*order, newcomer], kept)

    groups: list[Group] = []
    began = model.budget.spent
    for done, first in enumerate(players, 1):
        groups += grow([first], model.paths(DRIVER))
        # Give up early where the other orders would not fit, going by those so far.
        model.budget.require_room_for((model.budget.spent - began) * (len(players) - done) // done)
    return groups


def _measure(model: LinkModel, users: list[str], plans: Family) -> Group:
    if not plans:
        return Group(users=users, plans=0)
    distance, best = model.least_distance(plans)
    return Group(users=users, plans=plans.count(), distance=distance, optimal_plans=best.count())
