"""A whole study of one scenario."""

from konsai.model.errors import InputError, Problem
from konsai.study.coalitions import fcfs_orders, so_coalitions
from konsai.study.en_route import en_route_outcomes
from konsai.study.findings import Findings
from konsai.study.individuals import DRIVER
from konsai.study.model import LinkModel, Policy
from konsai.study.optimal_plan import Objective, optimal_plan
from konsai.study.scenario import Scenario
from konsai.study.shapley import shapley_values


def run_study(scenario: Scenario, policy: Policy = "so", objective: Objective = "cost") -> Findings:
    """`policy` and `objective` choose the plan shown. InputError if the scenario is too large."""
    model = LinkModel(scenario)
    if not model.paths(DRIVER):
        message = "has no path that does its activities and reaches its destination in time"
        raise InputError(Problem(message, DRIVER))
    en_route = en_route_outcomes(model, scenario.en_route) if scenario.en_route else {}
    optimum = optimal_plan(model, scenario.players, policy, objective)
    coalitions, orders = so_coalitions(model), fcfs_orders(model)
    distances = {tuple(o.users): o.distance for o in orders if o.distance is not None}
    return Findings(
        name=scenario.name,
        satiation=scenario.satiation,
        paths={name: model.paths(name).count() for name in scenario.individuals},
        joint_paths={name: outcome.full.plans for name, outcome in en_route.items()},
        reduced_paths={name: outcome.reduced.plans for name, outcome in en_route.items()},
        en_route=en_route,
        so=coalitions,
        fcfs=orders,
        shapley=shapley_values(scenario.players, distances),
        optimum=optimum,
    )
