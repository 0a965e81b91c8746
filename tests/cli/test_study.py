import json

import pytest

from tests.study.scenarios import paper_data, shuttle


@pytest.fixture
def study(konsai, tmp_path):
    def run(*arguments, scenario=None):
        if scenario:
            (tmp_path / "scenario.json").write_text(json.dumps(scenario, indent=1))
            arguments = (tmp_path / "scenario.json", *arguments)
        return konsai("study", *arguments)

    return run


def lines_of(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_json_is_alone_on_standard_output_and_has_the_documented_keys(study, tmp_path):
    status, out, _ = study("--json", "--chart", tmp_path / "plan.svg")
    findings = json.loads(out)
    assert status == 0
    assert findings["paths"]["driver"] == 1_597_054
    assert findings["joint_paths"] == {"Fb": 14_815, "Fc": 2_052}
    assert findings["shapley"]["Pa"] == -4.5
    assert "total distance 22" in (tmp_path / "plan.svg").read_text()


def test_the_papers_scenario_is_shown_beside_the_published_figures(study):
    _, out, _ = study(scenario=json.loads(study("--template")[1]))
    assert {
        "driver 1,597,054 1,597,054",
        "Pa Pb Fa Fb 14,815 22 62",
        "Fa Pb 13 210 13 / 210",
        "Pb Fb Fa 18 3 14 / 1 *",
        "Pa -4.50 -4.5",
        "Pb -2.56 -2.1 *",
        "With Pb's line left out of the log, reduction leaves 1,445 and 348 plans.",
    } <= set(lines_of(out))


def test_a_published_order_that_does_not_form_is_still_shown(study):
    satiation = {"after_least_stay": False, "activities_only": False}
    _, out, _ = study(scenario=paper_data() | {"satiation": satiation})
    assert "Fb Pa Fa - 0 16 / 2 *" in lines_of(out)


def test_a_changed_scenario_gets_its_own_figures_and_no_published_ones(study):
    data = paper_data()
    data["driver"]["capacity"] = 3
    data["users"][1]["activities"][0]["stay"] = 3
    status, out, _ = study(scenario=data)
    assert status == 0
    assert "Paper" not in out
    assert "1,922" not in out
    assert "Pa 90,134" in lines_of(out)


def test_names_stay_text_in_the_terminal(study):
    name = "[red]\x9b31m"
    _, out, _ = study(scenario=shuttle(name=name, users=[{"id": name, "from": "a", "to": "b"}]))
    assert "\x9b" not in out
    assert r"[red]\x9b31m 2" in lines_of(out)


def test_a_fault_found_while_studying_exits_2_with_its_file_line_and_field(study):
    status, out, err = study(
        scenario=shuttle(links=[], driver={"from": "a", "to": "b", "capacity": 1})
    )
    assert (status, out) == (2, "")
    assert "scenario.json: line 8: driver: has no path" in err


def test_a_chart_is_never_written_under_another_formats_name(study, tmp_path):
    status, _, err = study("--chart", tmp_path / "plan.png")
    assert status == 2
    assert ".svg" in err
    assert not (tmp_path / "plan.png").exists()
