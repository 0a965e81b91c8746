"""Z_i: the paths of one individual that keep its times and do its activities."""

from konsai.study.family import DONE, NOTHING, Builder, Family
from konsai.study.individuals import Individual
from konsai.study.limits import StudyBudget
from konsai.study.network import Link, TimeNetwork

# A node, and the steps that each activity still needs.
_State = tuple[str, tuple[int, ...]]


def feasible_paths(
    network: TimeNetwork, name: str, individual: Individual, steps: int, budget: StudyBudget
) -> Family:
    start, end = individual.window(steps)
    activities = individual.activities

    def successors(time: int, state: _State) -> list[_State]:
        node, steps_left = state
        if sum(steps_left) > end - time or (
            time == individual.arrival and node != individual.destination
        ):
            return []
        stayed = tuple(
            max(0, left - (activity.node == node))
            for left, activity in zip(steps_left, activities, strict=True)
        )
        return [(to, stayed if to == node else steps_left) for to in network.exits[node]]

    first: _State = (individual.origin, tuple(activity.stay for activity in activities))
    layers: list[dict[_State, list[_State]]] = []
    reached = [first]
    for time in range(start, end):
        budget.spend(
            sum(len(network.exits[node]) + len(steps_left) for node, steps_left in reached)
        )
        layers.append({state: successors(time, state) for state in reached})
        reached = list(dict.fromkeys(state for onward in layers[-1].values() for state in onward))

    builder = Builder()
    rest: dict[_State, int] = {(individual.destination, (0,) * len(activities)): DONE}
    for time in reversed(range(start, end)):
        later, rest = rest, {}
        for state, onward in layers[time - start].items():
            rest[state] = NOTHING
            # Exits are in the order of their variables, and a diagram is built from the bottom.
            for after in reversed(onward):
                variable = network.variables[Link(time, state[0], after[0], name)]
                rest[state] = builder.node(variable, rest[state], later.get(after, NOTHING))
    return builder.family(rest[first])
