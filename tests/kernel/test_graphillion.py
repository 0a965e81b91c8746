import json

import pytest

from konsai import _kernel as kernel
from konsai.planning.diagrams.export import export
from tests.kernel.child import python
from tests.kernel.problems import START, STEP, all_plans, family, feasible_problems, problems

LOAD = """
import json, sys
from graphillion import setset
universe, text = json.load(sys.stdin)
setset.set_universe([tuple(element) for element in universe] or ["unused"])
json.dump([sorted(plan) for plan in setset.loads(text)], sys.stdout)
"""


def from_json(plans):
    return {frozenset(map(tuple, plan)) for plan in plans}


def test_join_equals_graphillions_join_with_the_same_restrictions():
    possible = [(i, p) for i, p in enumerate(problems()) if p.tour.possible][:50]
    asked = [
        (i, [list(map(sorted, family(all_plans(p.tour, [job])))) for job in range(len(p.jobs))])
        for i, p in possible
    ]
    answers = json.loads(
        python("-m", "tests.kernel.graphillion_oracle", given=json.dumps(asked).encode())
    )
    assert sum(map(bool, answers)) > 20
    for (_, problem), plans in zip(possible, answers, strict=True):
        assert family(all_plans(problem.tour)) == from_json(plans)


@pytest.mark.parametrize("kind", ["many plans", "the empty plan", "no plan"])
def test_an_exported_diagram_loads_in_graphillion(kind):
    diagram = {
        "many plans": all_plans(max(feasible_problems(), key=lambda p: len(p.plans)).tour),
        "the empty plan": kernel.Diagram(),
        "no plan": all_plans(next(problem for problem in problems() if not problem.plans).tour),
    }[kind]
    exported = export(diagram, lambda step, visit: (visit, START + step * STEP))
    loaded = python("-c", LOAD, given=json.dumps([exported.universe, exported.text]).encode())
    assert from_json(json.loads(loaded)) == family(diagram)
    assert exported.plans == len(family(diagram))
