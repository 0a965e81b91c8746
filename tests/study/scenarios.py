"""Scenarios for tests: the paper's, a plain one to alter, and tiny random ones."""

import json
from functools import cache
from itertools import combinations
from typing import get_args

from hypothesis import strategies as st

from konsai.formats.scenario_file import PAPER, load_scenario
from konsai.study.run import run_study
from konsai.study.satiation import Count, Curve
from konsai.study.scenario import Scenario


@cache
def paper_findings():
    return run_study(load_scenario())


def paper_data():
    return json.loads(PAPER.read_text())


def shuttle(**changes):
    """Two users who both need the only trip from a to b."""
    return {
        "steps": 2,
        "nodes": ["a", "b"],
        "links": [{"from": "a", "to": "b", "distance": 5}],
        "driver": {"from": "a", "to": "a", "capacity": 2},
        "users": [{"id": "P", "from": "a", "to": "b"}, {"id": "Q", "from": "a", "to": "b"}],
    } | changes


def ring(nodes, steps, users):
    """Users who may wander anywhere, which makes the largest diagrams."""
    return {
        "steps": steps,
        "nodes": list(range(nodes)),
        "links": [{"from": i, "to": (i + 1) % nodes} for i in range(nodes)],
        "driver": {"from": 0, "to": 0, "capacity": users},
        "users": [{"id": f"u{i}", "from": i % nodes, "to": 0} for i in range(users)],
    }


@st.composite
def tiny_scenarios(draw):
    nodes = draw(st.sampled_from([["a", "b"], ["a", "b", "c"]]))
    steps = draw(st.integers(3, 7 - len(nodes)))
    node = st.sampled_from(nodes)
    amount = st.sampled_from([-3, -1, 0, 0.1, 0.2, 0.3, 2])

    def individual(start, end):
        stays = draw(st.dictionaries(node, st.integers(1, 2), max_size=draw(st.integers(0, 2))))
        return {
            "from": draw(node),
            "to": draw(node),
            "activities": [
                {"node": at, "stay": stay} for at, stay in stays.items() if stay < end - start - 1
            ],
            "arrival": draw(st.sampled_from([None] * 6 + [start + 1, end - 1, end])),
            "costs": {
                "move": draw(amount),
                "stay": draw(amount),
                "stay_at": draw(st.dictionaries(node, st.sampled_from([-6, -2, 1]))),
                "threshold": draw(st.sampled_from([1, 2, None])),
                "discount": draw(st.sampled_from([1, 0.5, 0.98])),
            },
        }

    users = []
    for name in "PQR"[: draw(st.integers(2, 3))]:
        start, end = draw(st.sampled_from([(0, steps), (0, steps), (1, steps), (0, steps - 1)]))
        load = draw(st.sampled_from([1, 1, 1, 2, 0]))
        users.append(
            {"id": name, "start": start, "end": end, "load": load} | individual(start, end)
        )
    links = [
        {
            "from": a,
            "to": b,
            "distance": draw(st.integers(0, 3)),
            "oneway": len(nodes) > 2 and draw(st.booleans()),
        }
        for a, b in combinations(nodes, 2)
    ]
    satiation = {
        "curve": draw(st.sampled_from(get_args(Curve))),
        "count": draw(st.sampled_from(get_args(Count))),
        "after_least_stay": draw(st.booleans()),
        "counts_own_step": draw(st.booleans()),
        "activities_only": draw(st.booleans()),
    }
    return Scenario.parse(
        {
            "steps": steps,
            "nodes": nodes,
            "links": links,
            "driver": individual(0, steps) | {"capacity": draw(st.integers(1, 2))},
            "users": users,
            "satiation": satiation,
            "fcfs_picks_from": draw(st.sampled_from(["all", "least_distance"])),
        }
    )
