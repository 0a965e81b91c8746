"""The figures that the paper prints. They are only ever shown beside computed ones."""

from collections.abc import Iterable
from typing import NamedTuple

from konsai.study.findings import Group
from konsai.study.scenario import PAPER, Scenario

PATHS = {"driver": 1_597_054, "Pa": 90_134, "Pb": 1_922, "Fa": 476_496, "Fb": 1_136, "Fc": 1_136}
JOINT_PATHS = {"Fb": 14_815, "Fc": 2_052}
REDUCED_PATHS = {"Fb": 1_445, "Fc": 348}
# The JOIN and the eq. 2 search.
FULL_SECONDS = {"Fb": (103.7, 282.0)}
REDUCED_SECONDS = {"Fb": (31.7, 20.6)}
SHAPLEY = {"Pa": -4.5, "Pb": -2.1, "Fa": 2.6, "Fb": 2.4}
# By FCFS order: the least distance, and the plans that reach it.
TABLE_6: dict[tuple[str, ...], tuple[int, int]] = {
    ("Pa", "Fa"): (13, 1),
    ("Pa", "Fa", "Fb"): (16, 14),
    ("Pa", "Fb"): (15, 14),
    ("Pa", "Fb", "Fa"): (16, 2),
    ("Pb", "Fa"): (13, 1),
    ("Pb", "Fa", "Fb"): (14, 1),
    ("Pb", "Fb"): (11, 3),
    ("Pb", "Fb", "Fa"): (14, 1),
    ("Fa", "Pa"): (15, 45),
    ("Fa", "Pa", "Fb"): (18, 6),
    ("Fa", "Pb"): (13, 210),
    ("Fa", "Pb", "Fb"): (14, 1),
    ("Fa", "Fb"): (6, 60),
    ("Fa", "Fb", "Pb"): (14, 20),
    ("Fb", "Pa"): (15, 210),
    ("Fb", "Pa", "Fa"): (16, 2),
    ("Fb", "Pb"): (11, 30),
    ("Fb", "Pb", "Fa"): (14, 16),
    ("Fb", "Fa"): (6, 16),
    ("Fb", "Fa", "Pb"): (14, 20),
}


class Agreement(NamedTuple):
    """Rows of Table 6 matched in both figures and in distance, and orders that it lacks."""

    rows: int
    distances: int
    extra_orders: int


def is_paper_scenario(scenario: Scenario) -> bool:
    """Whether this is the paper's scenario, under any name and any reading of the method."""
    free = {"name", "satiation", "fcfs_picks_from"}
    paper = Scenario.model_validate_json(PAPER.read_bytes())
    return scenario.model_dump(exclude=free) == paper.model_dump(exclude=free)


def table_6_agreement(orders: Iterable[Group]) -> Agreement:
    found = {tuple(o.users): (o.distance, o.optimal_plans) for o in orders if len(o.users) > 1}
    shared = found.keys() & TABLE_6.keys()
    return Agreement(
        rows=sum(found[order] == TABLE_6[order] for order in shared),
        distances=sum(found[order][0] == TABLE_6[order][0] for order in shared),
        extra_orders=len(found) - len(shared),
    )
