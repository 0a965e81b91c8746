import json

import pytest

from konsai.formats.scenario_file import PAPER, load_scenario
from konsai.model.errors import InputError
from konsai.study.coalitions import fcfs_orders
from konsai.study.limits import StudyBudget
from konsai.study.model import LinkModel
from konsai.study.run import run_study
from konsai.study.scenario import Scenario
from tests.study.scenarios import paper_data, ring, shuttle

LOG = ("en_route", "log")


@pytest.mark.parametrize(
    ("place", "value", "expected"),
    [
        (("version",), 2, "version: "),
        (("step",), 3, "step: unknown field; did you mean 'steps'?"),
        (("steps",), "14", "steps: "),
        (("nodes", 1), 3, "nodes[1]: '3' is repeated"),
        (("links", 0, "to"), "9", "links[0].to: unknown node '9'"),
        (("links", 0, "to"), "1", "links[0].to: the link starts and ends at the same node"),
        (("links", 1, "to"), "1", "links[1]: ('2', '1') is repeated"),
        (("driver", "arrival"), 15, "driver.arrival: is outside the window, 0 to 14"),
        (("driver", "activities"), [{"node": 1, "stay": 11}], "driver: has no path"),
        (("users", 0, "id"), "driver", "users[0].id: 'driver' is the driver's id"),
        (("users", 1, "id"), "Pa", "users[1].id: 'Pa' is repeated"),
        (("users", 1, "start"), 14, "users[1].start: is not before the end, 14"),
        (("users", 1, "end"), 15, "users[1].end: is after the last time, 14"),
        (("users", 0, "activities", 0, "node"), "7", "users[0].activities[0].node: unknown node"),
        (("users", 0, "costs", "stay_at", "7"), 1, "users[0].costs.stay_at.7: unknown node"),
        (("users", 0, "costs", "discount"), 0, "users[0].costs.discount: "),
        (("coalition", 0), "pa", "coalition[0]: unknown user 'pa'; did you mean 'Pa'?"),
        (("satiation", "curve"), "cubic", "satiation.curve: "),
        (("en_route", "time"), 7, "en_route.requests[0]: 'Fb' starts at 6, before its request"),
        ((*LOG, "Fb"), ["4"], "en_route.log.Fb: unknown booked individual"),
        ((*LOG, "Pb"), ["4"], "en_route.log.Pb: needs a node for each time from 3 to 6"),
        ((*LOG, "Pb", 0), "5", "en_route.log.Pb[0]: is not the origin"),
        ((*LOG, "Pb", 3), "1", "en_route.log.Pb[3]: no link leads from '4' to '1'"),
        ((*LOG, "Pb", 2), "5", "en_route.log.Pb: no plan of the booked users agrees"),
        (("users", 1, "load"), 5, "en_route.log.Pb: 'Pb' is rejected"),
    ],
)
def test_a_fault_is_named_with_its_field(place, value, expected):
    data = part = paper_data()
    for key in place[:-1]:
        part = part[key]
    part[place[-1]] = value
    with pytest.raises(InputError) as caught:
        run_study(Scenario.parse(data))
    assert str(caught.value).startswith(expected)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (ring(nodes=2000, steps=5, users=1), "over 50 nodes"),
        (ring(nodes=3, steps=10**9, users=1), "over 100 steps"),
        (ring(nodes=3, steps=5, users=80), "over 8 users"),
        (ring(nodes=3, steps=5, users=7), "the orders of over 6 users"),
        (ring(nodes=30, steps=60, users=2), "is 16,200, over 6,000"),
        (ring(nodes=9, steps=30, users=5), "one JOIN may take"),
        ({"id": "village", "stops": [], "vehicles": []}, "this is an area"),
    ],
)
def test_a_scenario_too_large_is_sent_to_simulate(data, cause):
    with pytest.raises(InputError, match=f"{cause}.*`konsai simulate`"):
        run_study(Scenario.parse(data))


def test_many_small_operations_are_refused_once_their_budget_is_spent():
    with pytest.raises(InputError, match=r"over 20,000 diagram nodes.*`konsai simulate`"):
        fcfs_orders(LinkModel(load_scenario(), StudyBudget(20_000)))


def test_a_user_with_no_path_is_in_no_coalition():
    stuck = {"id": "Q", "from": "a", "to": "a", "activities": [{"node": "b", "stay": 1}]}
    data = shuttle(en_route={"time": 0, "requests": ["Q"]})
    data["users"][1] = stuck
    findings = run_study(Scenario.parse(data))
    assert (findings.paths["Q"], findings.joint_paths) == (0, {"Q": 0})
    assert [(g.users, g.distance) for g in findings.so] == [
        (["P"], 15),
        (["Q"], None),
        (["P", "Q"], None),
    ]
    assert findings.shapley == {"P": None, "Q": None}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_a_file_reads_the_same_in_any_common_encoding(tmp_path, encoding):
    data, file = shuttle(name="山あいの村"), tmp_path / "scenario.json"
    file.write_text(json.dumps(data, ensure_ascii=False, indent=1), encoding, newline="\r\n")
    assert load_scenario(file) == Scenario.parse(data)


def test_a_fault_in_a_file_is_named_with_its_line(tmp_path):
    file = tmp_path / "scenario.json"
    file.write_text(PAPER.read_text().replace('"capacity"', '"capacty"'))
    with pytest.raises(InputError, match=r"scenario.json: line 13: driver.capacty: unknown field"):
        load_scenario(file)
