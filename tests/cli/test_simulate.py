import json
from pathlib import Path

import pytest

from tests.formats.samples import area_fields, leg, request, van, write, write_lines


@pytest.fixture
def simulate(konsai):
    def run(lines, *options, **changes):
        write(Path("area.json"), json.dumps(area_fields(**changes), indent=1))
        return konsai("simulate", "area.json", write_lines(Path("day.jsonl"), *lines), *options)

    return run


def without_timings(text):
    result = json.loads(text)
    for decision in result["decisions"]:
        del decision["elapsed_ms"]
    return result


def test_the_example_shows_timetables_a_rejection_a_cancellation_and_totals(konsai):
    run = konsai("simulate", "--example")
    assert (run.status, run.err) == (0, "")
    for words in ("van-2", "Clinic 診療所", "wheelchair 1", "break", "JPY", "outside_hours"):
        assert words in run.out
    for words in ("Would fit: pickup", "ride-10: cancelled", "27 requests:"):
        assert words in run.out


def test_the_written_example_plays_like_the_one_built_in(konsai):
    assert konsai("example", "--out", "mine").status == 0
    options = ("--json", "--no-fares", "--seed", "3")
    built_in = konsai("simulate", "--example", *options)
    copied = konsai("simulate", "mine/area.json", "mine/requests.jsonl", *options)
    assert without_timings(copied.out) == without_timings(built_in.out)


def test_json_is_all_that_is_printed_and_fares_can_be_left_out(simulate):
    result = json.loads(simulate([request()], "--json").out)
    assert (result["summary"]["vehicle_distance_m"], result["fares"][0]["share"]) == (8000, 800)
    assert "fares" not in json.loads(simulate([request()], "--json", "--no-fares").out)


def test_the_policy_flag_does_what_the_areas_policy_does(konsai):
    konsai("example", "--out", ".")
    fields = json.loads(Path("area.json").read_bytes())
    write(Path("fcfs.json"), json.dumps(fields | {"policy": "fcfs"}))
    plain, flagged, edited = (
        without_timings(
            konsai("simulate", area, "requests.jsonl", "--json", "--no-fares", *more).out
        )
        for area, *more in (["area.json"], ["area.json", "--policy", "fcfs"], ["fcfs.json"])
    )
    assert flagged == edited != plain


def test_a_sheet_without_placed_at_is_decided_in_its_order(simulate, konsai):
    simulate([])
    rows = [f"{name},役場前,診療所,2030/4/1 9:00,9:05,4" for name in ("z", "a")]
    text = "\n".join(["id,from,to,pickup_earliest,pickup_latest,seat", *rows])
    run = konsai("simulate", "area.json", write(Path("day.csv"), text, "cp932"), "--json")
    statuses = {d["request"]: d["status"] for d in json.loads(run.out)["decisions"]}
    assert (run.status, statuses) == (0, {"z": "accepted", "a": "rejected"})


def test_an_empty_day_is_no_error(simulate):
    assert "0 requests" in simulate([]).out


def test_bad_input_exits_2_and_names_the_file_line_and_field(simulate):
    run = simulate([request(), request(id="r2", legs=[leg(to="zzz")])], "--json")
    assert run == (2, "", "error: day.jsonl: line 2: legs[0].to: unknown stop 'zzz'\n")


def test_a_break_that_the_van_cannot_reach_is_placed_in_the_area_file(simulate):
    rest = {"stop": "b", "earliest": "08:00", "latest": "08:05", "duration_s": 600}
    run = simulate([request()], vehicles=[van(breaks=[rest])])
    assert run.status == 2
    assert run.err.startswith("error: area.json: line ")
    assert "vehicles[0]" in run.err


def test_a_report_on_another_vans_visit_is_placed_on_its_line(simulate):
    report = {"id": "x", "type": "no_show", "time": "2030-04-01T09:00", "request": "r1"}
    line = {"report": report, "vehicle": "tiny", "placed_at": "2030-04-01T09:00"}
    run = simulate(["", line, request()], vehicles=[van(), van(id="tiny", capacity={})])
    assert run.status == 2
    assert run.err.startswith("error: day.jsonl: line 2: ")


def test_a_report_page_is_written_but_never_over_an_input(simulate):
    assert simulate([request()], "--report", "pages/day.html").status == 0
    assert "2030-04-01T09:" in Path("pages/day.html").read_text(encoding="utf-8")
    assert simulate([request()], "--report", "day.jsonl").status == 2
    assert json.loads(Path("day.jsonl").read_bytes()) == request()


@pytest.mark.parametrize(
    "arguments", [[], ["area.json"], ["--example", "area.json"], ["--example", "--effort", "-1"]]
)
def test_a_wrong_command_line_exits_2(konsai, arguments):
    run = konsai("simulate", *arguments)
    assert (run.status, run.out, "error" in run.err) == (2, "", True)


def test_a_sheet_ends_with_its_warnings_and_how_it_was_read_on_standard_error(simulate, konsai):
    simulate([])
    sheet = write(Path("day.csv"), "From,To,Time,Fare\na,b,2030/4/1 9:00,300\n")
    run = konsai("simulate", "area.json", sheet, "--json", "--no-fares")
    assert json.loads(run.out)["summary"]["accepted"] == 1
    warning, count, *_, last = run.err.splitlines()
    assert warning.startswith("warning: day.csv: line 1: left out 'Fare'")
    assert (count, last) == ("day.csv: read 1 booking", "  Fare: left out")


def test_the_timetable_shows_a_changed_request_and_says_which_change_was_refused(simulate):
    moved = {"change": request(placed_at="2030-03-31T13:00", legs=[leg(to="c")], load={"seat": 3})}
    too_many = {"change": request(placed_at="2030-03-31T14:00", load={"seat": 9})}
    out = simulate([request(), moved, too_many], "--no-fares").out
    assert ("seat 3" in out, "seat 9" in out, "return to sender" in out) == (True, False, False)
    assert "r1: 1 change made" in out
    assert "r1: a change was refused, and the booking stands (too_large" in out
