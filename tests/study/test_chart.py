from xml.etree import ElementTree

from konsai.formats.scenario_file import load_scenario
from konsai.study.chart import time_space_chart
from konsai.study.run import run_study
from konsai.study.scenario import Scenario
from tests.study.scenarios import paper_findings, shuttle


def test_each_line_passes_the_labels_of_its_nodes_at_its_times():
    scenario, plan = load_scenario(), paper_findings().optimum
    svg = ElementTree.fromstring(time_space_chart(scenario, plan))
    times = {
        float(label.get("x")): label.text
        for label in svg.findall("{*}text[@text-anchor='middle']")
        if label.text != "time"
    }
    rows = {
        float(label.get("y")): label.text for label in svg.findall("{*}text[@text-anchor='end']")
    }
    drawn = {}
    for line in svg.findall("{*}polyline[{*}title]"):
        points = [tuple(map(float, point.split(","))) for point in line.get("points").split()]
        drawn[line[0].text.split()[0]] = {
            int(times[x]): rows[min(rows, key=lambda row: abs(row - y))] for x, y in points
        }
    assert drawn == {name: dict(enumerate(t.nodes, t.start)) for name, t in plan.tracks.items()}


def test_markup_in_a_name_stays_text():
    name = '<script>alert("&")</script>'
    scenario = Scenario.parse(shuttle(name=name, users=[{"id": name, "from": "a", "to": "b"}]))
    svg = ElementTree.fromstring(time_space_chart(scenario, run_study(scenario).optimum))
    assert not svg.findall(".//{*}script")
    assert f"{name} (passenger)" in [label.text for label in svg.findall("{*}text")]
