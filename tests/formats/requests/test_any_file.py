import json

import pytest

from konsai.formats.requests.any_file import load_requests
from konsai.formats.requests.json_lines import json_lines_text
from tests.formats.samples import area, leg, places, problems_of, request, write, write_lines

CANCEL = {"cancel": "r1", "placed_at": "2030-04-01T08:00:00"}


def report(vehicle="van", **changes):
    fields = {"id": "x", "type": "no_show", "time": "2030-04-01T09:00", "request": "r1"}
    return {"report": fields | changes, "vehicle": vehicle, "placed_at": "2030-04-01T09:01"}


@pytest.fixture
def load(tmp_path):
    return lambda *lines: load_requests(write_lines(tmp_path / "day.jsonl", *lines), area())


def test_each_kind_of_line_is_read_in_the_files_order_with_offsets(load):
    cancel, booking, reported = load(CANCEL, "", request(), report())
    assert cancel.placed_at.isoformat() == "2030-04-01T08:00:00+09:00"
    assert booking.first_time.isoformat() == "2030-04-01T09:00:00+09:00"
    assert reported.report.time.isoformat() == "2030-04-01T09:00:00+09:00"


def test_all_bad_lines_are_named_at_once(load):
    problems = problems_of(
        load,
        request(),
        request(),
        "{oops",
        request(id="r2", placed_at=None),
        request(id="r3", legs=[leg(to="nowhere")]),
        '{"cancel": "r1", "cancel": "r2"}',
        {"cancle": "r1", "placed_at": "2030-04-01T08:00"},
        request(id="r4", note="あ" * 22_000),
        report(vehicle="vna"),
        "7",
    )
    assert places(problems) == [
        (2, "id"),
        (3, None),
        (4, "placed_at"),
        (5, "legs[0].to"),
        (6, "cancel"),
        (7, "cancle"),
        (8, None),
        (9, "vehicle"),
        (10, None),
    ]
    assert "repeated from line 1" in problems[0].message
    assert "did you mean 'cancel'" in problems[5].message
    assert "64 KiB" in problems[6].message


def test_a_line_may_name_only_a_request_and_leg_that_the_file_has(load):
    problems = problems_of(load, request(), CANCEL | {"cancel": "r7"}, report(leg=1))
    assert places(problems) == [(2, "cancel"), (3, "report.leg")]


def test_cancelling_a_request_whose_line_is_bad_is_no_second_fault(load):
    assert places(problems_of(load, request(kind="cat"), CANCEL)) == [(1, "kind")]


def test_reading_stops_at_the_first_request_past_a_dates_limit(load):
    next_day = request(id="next", legs=[leg(pickup={"latest": "2030-04-02T09:00"})])
    full = [request(id=f"r{i}") for i in range(5001)]
    [problem] = problems_of(load, next_day, *full, "never read")
    assert (problem.line, "5,000" in problem.message) == (5002, True)


def test_a_file_of_nothing_but_faults_is_not_read_to_its_end(load):
    problems = problems_of(load, *["x"] * 6000)
    assert (len(problems), problems[-1].message) == (5001, "stopped reading after 5,000 faults")


@pytest.mark.parametrize("text", [json.dumps([request()]), json.dumps(request(), indent=1)])
def test_json_that_is_not_in_lines_is_one_fault(load, text):
    [problem] = problems_of(load, text)
    assert "one line" in problem.message


def test_a_line_separator_inside_a_note_ends_no_line(load):
    [booking] = load(json.dumps(request(note="a\u2028b"), ensure_ascii=False))
    assert booking.note == "a\u2028b"


def test_written_lines_read_back_the_same(load):
    lines = load(request(load={"seat": 2}), CANCEL, report())
    assert load(json_lines_text(lines)) == lines


@pytest.mark.parametrize(
    "text", [json.dumps(request()), "from,to,pickup_latest\na,b,2030/4/1 9:00"]
)
def test_a_file_with_another_ending_is_known_by_its_content(tmp_path, text):
    [booking] = load_requests(write(tmp_path / "day.txt", text), area())
    assert booking.legs[0].destination == "b"


def change(**fields):
    return {"change": request(**{"placed_at": None} | fields), "placed_at": "2030-04-01T07:00"}


def test_a_change_has_its_time_beside_it_or_inside_it(load):
    inside = {"change": request(placed_at="2030-04-01T07:00")}
    _, first, second = lines = load(request(), change(), inside)
    assert first == second
    assert first.placed_at.isoformat() == "2030-04-01T07:00:00+09:00"
    assert first.request.first_time.isoformat() == "2030-04-01T09:00:00+09:00"
    assert load(json_lines_text(lines)) == lines


def test_a_bad_change_is_named_by_its_field(load):
    problems = problems_of(
        load,
        request(),
        change(legs=[leg(to="nowhere")]),
        change() | {"placed_at": None},
        change(placed_at="2030-04-01T07:30"),
        {"chnage": request()},
    )
    fields = ["change.legs[0].to", "placed_at", "placed_at", "chnage"]
    assert places(problems) == list(enumerate(fields, 2))
    assert places(problems_of(load, request(), change(id="r7"))) == [(2, "change.id")]


def test_a_cancellation_may_start_at_a_leg_that_the_request_or_its_change_has(load):
    from_return = CANCEL | {"from_leg": 1}
    assert places(problems_of(load, request(), from_return)) == [(2, "from_leg")]
    round_trip = change(legs=[leg(), {"from": "b", "to": "a"}])
    assert load(request(), round_trip, from_return)[2].from_leg == 1
