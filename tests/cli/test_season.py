import json
import re
from pathlib import Path

import pytest

from konsai.season.behaviour import Behaviour
from konsai.season.experiment import TOPICS, Experiment
from konsai.season.running import run_season
from konsai_services.cli.season import command, plots
from tests.season.valley import STOPS, VAN, hourly_buses, season, valley, valley_json

SMALL = ("--people", 25, "--days", 3, "--seeds", 2, "--effort", 20)


@pytest.fixture
def area(tmp_path):
    def write(**changes):
        (tmp_path / "area.json").write_text(json.dumps(valley_json(**changes), indent=1))
        return "area.json"

    return write


def test_json_has_both_policies_at_each_size_of_fleet(konsai, area):
    run = konsai("season", area(), *SMALL, "--vans", 1, 3, "--seed", 7, "--jobs", 1, "--json")
    runs = json.loads(run.out)["runs"]
    assert {(r["policy"], r["vans"], r["seed"]) for r in runs} == {
        (policy, vans, seed) for policy in ("so", "fcfs") for vans in (1, 3) for seed in (7, 8)
    }
    assert {len(r["days"]) for r in runs} == {3}
    assert {"requests", "accepted", "vehicle_distance_m"} < runs[0]["days"][0].keys()
    assert (run.status, run.err) == (0, "Not compared, buses: the area has no timetable\n")


def test_any_number_of_processes_gives_the_same_findings_and_counts_every_day():
    area, told = valley(timetable=hourly_buses()), []
    experiment = Experiment(people=25, days=2, seeds=2, effort=20)
    shared = run_season(area, experiment, jobs=2, progress=lambda *days: told.append(days))
    assert shared == run_season(area, experiment)
    assert told[-1] == (28, 28)


def test_the_tables_say_what_was_compared_by_ring_and_under_other_assumptions(konsai, area):
    flags = ("--compare", "policy", "--vary", "loss=0,1", "--place", "shop=e", "--jobs", 1)
    out = konsai("season", area(), *SMALL, *flags).out
    for text in ("SO against FCFS, with 1 van", "Far, to 16.0 km", "When varied", "shop: e"):
        assert text in out
    assert "Steering" not in out


def test_the_page_needs_nothing_else_and_keeps_names_as_text(konsai, area):
    stops = [{"id": stop, "name": f"<script>{stop}</script>"} for stop in STOPS]
    flags = ("--compare", "policy", "--vary", "loss=0.9", "--report", "out/s.html", "--jobs", 1)
    assert konsai("season", area(id="<b>&", stops=stops), *SMALL, *flags).status == 0
    page = Path("out/s.html").read_text(encoding="utf-8")
    assert not re.search(r"<script|<b>|src=|url\(|https?:", page)
    assert "&lt;script&gt;clinic" in page
    assert page.count("<polyline") == 6
    assert "loss=0.9" in page


@pytest.mark.parametrize("flags", [("--compare",), ("--set", "will=0"), ("--set", "trips=0")])
def test_a_season_with_little_in_it_still_has_its_tables_and_page(konsai, area, flags):
    least = ("--people", 1, "--days", 1, "--seeds", 1, "--jobs", 1, "--report", "s.html")
    run = konsai("season", area(), *least, *flags)
    assert (run.status, "One seed gives no intervals" in run.out) == (0, True)
    assert not re.search(r"\b(nan|None|inf)\b", Path("s.html").read_text(encoding="utf-8"))


def test_a_plot_puts_each_day_at_its_value():
    findings = season(people=60)
    trend = plots.trend(findings, "served_a_day", ["1 van, SO"])
    heights = [100 - float(point.split(",")[1]) for point in trend.curves[0].line.split()]
    values = [height / 100 * trend.ticks[-1][0] for height in heights]
    assert values == pytest.approx([day.accepted for day in findings.runs[0].days], abs=0.05)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--people 0", "--people: must be at least 1"),
        ("--people many", "--people: invalid int value"),
        ("--people 10001", "--people: must be at most 10,000"),
        ("--people 9000 --vary trips=7", "needs a day; the limit is 2,000"),
        ("--days -1", "--days: must be at least 1"),
        ("--days 1800 --seeds 100", "days in all, and the limit is 100,000"),
        ("--days 900 --people 9000", "needs in all, and the limit is 10,000,000"),
        ("--vans 2 0", "--vans: must be at least 1"),
        ("--seed -1", "--seed: must be at least 0"),
        ("--jobs 0", "--jobs: must be at least 1"),
        ("--start soon", "--start: 'soon' is not a date"),
        ("--start 0001-01-01", "--start: must be in the years"),
        ("--start 9999-12-30", "--start: must be in the years"),
        ("--compare trains", "invalid choice: 'trains'"),
        ("--set los=1", "--set los: unknown field; did you mean 'loss'?"),
        ("--set loss", "--set: 'loss' needs a name, '=' and a value"),
        ("--set loss=nan", "--set loss: must be a finite number"),
        ("--set clinic=0 station=0 shop=0 visit=0", "--set: one of clinic"),
        ("--vary loss=0.1,2", "--vary loss: must be at most 1"),
        ("--vary loss=0.1,", "--vary loss: must be a number, not ''"),
        ("--place pub=a", "--place pub: must be 'centre'"),
        ("--place shop=stor", "--place: unknown stop 'stor'; did you mean 'store'?"),
        ("--report area.json", "area.json: is an input"),
    ],
)
def test_a_bad_flag_is_refused_with_its_cause(konsai, area, flags, cause):
    run = konsai("season", area(), *flags.split())
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"vehicles": []}, r"area.json: line \d+: vehicles: a season needs a van"),
        ({"vehicles": [VAN | {"days": []}]}, "no van works in the year from 2030-04-01"),
        ({"travel": {"links": []}}, r"area.json: line \d+: travel: a season needs a stop"),
    ],
)
def test_an_area_that_can_have_no_season_is_refused(konsai, area, changes, cause):
    run = konsai("season", area(**changes))
    assert run.status == 2
    assert re.search(cause, run.err)


def test_the_command_and_its_page_have_the_librarys_topics_and_parameters():
    page = (Path(__file__).parents[2] / "docs" / "season.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `(\w+)` \| ([\d.]+) \|", page, re.MULTILINE)
    assert {name: float(value) for name, value in listed} == dict(Behaviour())
    assert command._TOPICS == TOPICS
