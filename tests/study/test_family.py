import subprocess
import sys

from hypothesis import given, settings
from hypothesis import strategies as st

from konsai.study.family import Family

seeded = settings(derandomize=True, deadline=None)


def families(variables):
    return st.sets(st.frozensets(st.sampled_from(variables)), max_size=12)


def sets_of(family):
    return set(map(frozenset, family))


@seeded
@given(families(range(1, 7)), families(range(1, 7)))
def test_operations_equal_those_on_plain_sets(ours, theirs):
    left, right = Family.of(ours), Family.of(theirs)
    including = {a for a in ours if any(b <= a for b in theirs)}
    assert left.count() == len(ours)
    assert sets_of(left.join(right)) == {a | b for a in ours for b in theirs}
    assert sets_of(left.including(right)) == including
    assert sets_of(left.excluding(right)) == ours - including
    assert sets_of(left.projected([2, 5])) == {a & {2, 5} for a in ours}


@seeded
@given(families(range(1, 12, 2)), families(range(2, 12, 2)))
def test_a_join_never_outgrows_its_bound(odd, even):
    left, right = Family.of(odd), Family.of(even)
    assert left.join(right).size <= left.join_size_bound(right)


def test_a_count_past_64_bits_is_exact():
    family = Family.one([])
    for variable in range(1, 150, 3):
        family = family.join(Family.of([[variable], [variable + 1], [variable + 2]]))
    assert family.count() == 3**50


def test_studies_and_another_user_of_graphillion_leave_each_other_alone():
    script = """
from graphillion import setset
from konsai.study.model import LinkModel
from konsai.study.run import run_study
from konsai.study.scenario import Scenario
from konsai.formats.scenario_file import load_scenario
from tests.study.scenarios import ring, shuttle

small = LinkModel(Scenario.parse(shuttle()))
plans = small.assign(["P"]).plans
assert setset.universe() == []
setset.set_universe(["x", "y"])
theirs = setset([{"x"}, {"x", "y"}])
first = run_study(load_scenario())
assert setset.universe() == ["x", "y"]
assert sorted(map(sorted, ~theirs)) == [[], ["y"]]
run_study(Scenario.parse(ring(nodes=12, steps=14, users=2)))
setset.set_universe(["z"])
again = run_study(load_scenario())
assert (first.so, first.fcfs, first.optimum) == (again.so, again.fcfs, again.optimum)
print(again.joint_paths["Fb"], small.join(plans, "Q").count())
"""
    root = __file__.rsplit("tests", 1)[0]
    output = subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True)
    assert output.split() == ["14815", "1"]
