import io

from rich.console import Console

from konsai.model.request import Request
from konsai.model.resolve import resolve_request
from konsai.model.result import Decision, Result, Route
from konsai_services.cli.day_tables import print_day
from tests.formats.samples import area, area_fields, leg, request
from tests.planning import samples as valley


def visit(action, stop, time, name="r1", number=0):
    return {"action": action, "stop": stop, "time": time, "request": name, "leg": number}


def decision(name, status, **more):
    return Decision(request=name, status=status, exact=True, elapsed_ms=1, **more)


def shown(village, lines, result):
    """The lines, each with single spaces."""
    page = io.StringIO()
    print_day(Console(file=page, width=120), village, lines, result)
    return [" ".join(line.split()) for line in page.getvalue().splitlines()]


def printed(village, requests, decisions, visits):
    lines = [resolve_request(village, Request.parse(fields)) for fields in requests]
    route = Route(vehicle="van", date="2030-04-01", visits=visits, distance_m=8000)
    return shown(village, lines, Result.of(decisions, [route]))


def test_a_timetable_shows_names_and_what_is_aboard_after_each_visit():
    lines = printed(
        area(),
        [request(load={"seat": 2}, legs=[leg(), leg()]), request(id="f1", kind="parcel")],
        [decision("r1", "accepted", legs=[{"state": "done", "late_s": 61}, {"state": "no_show"}])],
        [
            visit("pickup", "a", "2030-04-01T23:50+09:00"),
            visit("pickup", "a", "2030-04-01T23:51+09:00", "f1"),
            visit("dropoff", "b", "2030-04-02T00:05+09:00"),
            visit("skipped", "a", "2030-04-02T00:20+09:00", number=1),
        ],
    )
    assert lines[0] == "van Mon 2030-04-01, 08:00 to 18:00, 8.0 km"
    assert lines[3:7] == [
        "23:50 役場前 pick up r1 (1/2) seat 2",
        "23:51 役場前 pick up f1 parcel 1, seat 2",
        "00:05+1 診療所 drop off r1 (1/2) parcel 1",
        "00:20+1 役場前 skipped r1 (2/2) parcel 1",
    ]
    assert {"r1 (1/2): 2 min late", "r1 (2/2): did not show"} <= set(lines)


def test_a_rejection_shows_its_reason_and_the_times_that_would_fit():
    offer = {"legs": [leg(pickup={"earliest": "2030-04-01T10:00", "latest": "2030-04-01T10:20"})]}
    why = {"reason": "fully_booked", "message": "No room.", "alternatives": [offer]}
    assert printed(area(), [request()], [decision("r1", "rejected", **why)], [])[:4] == [
        "Rejected",
        "r1: 役場前 to 診療所, 2030-04-01, pickup from 09:00",
        "fully_booked: No room.",
        "Would fit: pickup 10:00 to 10:20",
    ]


def test_a_repeated_hour_is_told_apart_by_its_offset():
    visits = [
        visit("pickup", "a", "2030-04-01T02:30+02:00"),
        visit("dropoff", "b", "2030-04-01T02:30+01:00"),
    ]
    lines = printed(area(), [request()], [], visits)
    assert [line[:14] for line in lines[3:5]] == ["02:30 UTC+0200", "02:30 UTC+0100"]


def test_markup_and_escape_codes_in_a_name_stay_text():
    stops = [{"id": "a", "name": "[bold]x[/nope] :bus: \x1b[2J"}, *area_fields()["stops"][1:]]
    lines = printed(area(stops=stops), [request()], [], [visit("pickup", "a", "2030-04-01T09:00")])
    assert "[bold]x[/nope] :bus: \\x1b[2J" in lines[3]


def played(village, requests, *reports):
    """What is printed for a day on which the van's driver makes these reports."""
    dispatcher = valley.booked(village, *requests)
    for each in reports:
        dispatcher.report("van", each)
    dispatcher.advance()
    lines = [resolve_request(village, each) for each in requests]
    return shown(village, lines, dispatcher.result(fares=True))


def test_a_standby_is_not_taken_for_a_break():
    lunch = {"stop": "D", "earliest": "12:00", "latest": "12:00", "duration_s": 1800}
    lines = played(
        valley.valley(valley.van(breaks=[lunch])),
        [valley.ride("cat", "DA", "11:00-11:10")],
        valley.report("departed", "08:00", "cat"),
    )
    assert lines[3:5] == ["08:15 D standby -", "11:00 D pick up cat seat 1"]
    assert lines[6] == "12:00 D break 30 min -"


def test_an_undelivered_parcel_stays_aboard_until_it_is_back_with_its_sender():
    eggs = valley.ride("eggs", "BD", "09:00-09:10", kind="parcel")
    lines = played(valley.valley(), [eggs], valley.report("undelivered", "09:12", "eggs"))
    assert lines[3:6] == [
        "09:00 B pick up eggs parcel 1",
        "09:12 D nobody home eggs parcel 1",
        "09:22 B return to sender eggs -",
    ]
    assert "eggs: undelivered, returned to the sender" in lines


def test_a_missed_deadline_is_told_from_mere_lateness():
    lines = played(
        valley.valley(),
        [valley.ride("ann", "CE", "09:00-09:10", "-09:20"), valley.ride("bob", "ED", "09:15")],
        valley.report("delayed", "08:55", delay_s=600),
    )
    assert {"ann: 1 min late, past its deadline", "bob: 7 min late"} <= set(lines)
