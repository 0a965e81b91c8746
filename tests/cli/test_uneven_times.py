"""A simulation with uneven times, from Python and from the command."""

import json

import pytest

import konsai
from konsai.model.report import ReportLine
from konsai_services.cli.main import main
from tests.planning.samples import at, leg, report, ride, trip, valley

TIGHT = trip("ann", leg("CE", "09:00", "-09:22", max_ride_s=1260), placed="07:00")
DAY = [TIGHT, trip("bob", leg("ED", "11:00", max_ride_s=900), placed="10:00")]


def visits(**options):
    return konsai.simulate(valley(), DAY, fares=False, **options).routes[0].visits


def test_slow_roads_miss_limits_and_an_ordinary_simulation_has_no_punctuality():
    assert "punctuality" not in konsai.simulate(valley(), DAY).to_json()
    assert konsai.simulate(valley(), DAY, slowness=2.5).to_json()["punctuality"] == {
        "spread": 0,
        "slowness": 2.5,
        "legs": 2,
        "missed": 1,
        "late_pickups": 1,
        "late_arrivals": 1,
        "long_rides": 1,
        "worst_s": 1140,
        "unserved": 0,
    }


def test_what_is_left_out_is_as_the_area_believes():
    area = valley(travel_factor=1.5, travel_spread=0.1)
    assert konsai.simulate(area, DAY, spread=0).punctuality.slowness == 1.5
    assert konsai.simulate(area, DAY, slowness=1).punctuality.spread == 0.1


def test_a_seed_repeats_its_day():
    assert visits(spread=0.2, seed=4) == visits(spread=0.2, seed=4) != visits(spread=0.2, seed=5)


def test_a_files_breakdown_is_played_and_its_own_arrivals_are_refused():
    def told(kind, *naming):
        return ReportLine(
            report=report(kind, "09:05", *naming), vehicle="van", placed_at=at("09:05")
        )

    day = [TIGHT, ride("bob", "AB", "11:00", placed="07:00")]
    assert konsai.simulate(valley(), [*day, told("broke_down")], spread=0).punctuality.unserved
    with pytest.raises(konsai.InputError, match="makes its own") as refusal:
        konsai.simulate(valley(), [*day, told("served", "ann", "pickup")], spread=0)
    assert refusal.value.problems[0].line == 3


@pytest.mark.parametrize("bad", [{"spread": -0.1}, {"spread": float("nan")}, {"slowness": 0}])
def test_an_impossible_spread_or_slowness_is_refused(bad, capsys):
    [(name, value)] = bad.items()
    with pytest.raises(konsai.InputError, match=name):
        konsai.simulate(valley(), DAY, **bad)
    with pytest.raises(SystemExit):
        main(["simulate", "--example", f"--{name}={value}"])
    assert f"--{name}: must be a number from" in capsys.readouterr().err


def test_the_terminal_the_json_and_the_report_show_the_punctuality(tmp_path, capsys):
    area, requests, page = (tmp_path / name for name in ("area.json", "day.jsonl", "day.html"))
    area.write_text(valley().model_dump_json(exclude_unset=True))
    requests.write_text("\n".join(each.model_dump_json(exclude_none=True) for each in DAY))
    command = ["simulate", str(area), str(requests), "--slowness", "2.5"]
    assert main([*command, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["punctuality"]["missed"] == 1
    assert main([*command, "--report", str(page)]) == 0
    assert "1 of 2 legs (50.0%) kept every limit" in capsys.readouterr().out
    assert "Legs that kept every limit: 1 of 2 (50.0%)." in page.read_text("utf-8")


def test_a_slow_stop_takes_its_own_time_however_slow_the_roads_are():
    area = valley(stops=[{"id": name, "approach_s": 120 * (name == "D")} for name in "ABCDE"])
    [route] = konsai.simulate(area, [ride("ann", "AD", "09:00")], slowness=2).routes
    assert route.visits[1].time == at("09:33")
