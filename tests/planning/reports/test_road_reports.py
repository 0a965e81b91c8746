"""Delays, breakdowns and resumptions."""

import pytest

from tests.planning.samples import (
    at,
    booked,
    decision,
    leg,
    legs,
    report,
    ride,
    timetable,
    trip,
    valley,
    van,
)

ANN = ride("ann", "CE", "09:00-09:10")
BOB = ride("bob", "ED", "09:20-09:30")
TWO_VANS = valley(van(), van("spare", "E", capacity={"seat": 1}, hours=("09:10", "17:00")))


def delay(clock, minutes, *visit):
    return report("delayed", clock, *visit, delay_s=60 * minutes)


@pytest.mark.parametrize("named", [(), ("ann",), ("ann", "pickup")])
@pytest.mark.parametrize("said_departed", [False, True])
@pytest.mark.parametrize(("minutes", "pickup", "late"), [(2, "09:02", 0), (30, "09:30", 20)])
def test_a_delay_on_the_road_puts_off_the_visit_by_that_much(
    named, said_departed, minutes, pickup, late
):
    dispatcher = booked(valley(), ANN)
    if said_departed:
        dispatcher.report("van", report("departed", "08:50"))
    dispatcher.report("van", delay("08:55", minutes, *named))
    dispatcher.advance()
    assert timetable(dispatcher)[0] == f"{pickup} pickup ann C"
    assert legs(dispatcher, "ann") == [("done", late)]


def test_delays_add_up_but_one_that_comes_twice_counts_once():
    dispatcher = booked(valley(), ANN)
    for each in (delay("08:55", 20), delay("08:55", 20), delay("08:58", 5)):
        dispatcher.report("van", each)
    assert timetable(dispatcher)[0] == "09:25 pickup ann C"


@pytest.mark.parametrize(("clock", "pickup"), [("08:10", "09:00"), ("08:40", "09:20")])
def test_a_vehicle_that_is_delayed_while_standing_cannot_leave_for_that_long(clock, pickup):
    dispatcher = booked(valley(), ANN)
    dispatcher.report("van", delay(clock, 30))
    assert timetable(dispatcher)[0] == f"{pickup} pickup ann C"


@pytest.mark.parametrize(
    "going", [report("resumed", "08:50"), report("departed", "08:50", "ann", "pickup")]
)
def test_a_delay_ends_when_the_driver_says_that_they_are_going(going):
    dispatcher = booked(valley(), ANN)
    dispatcher.report("van", delay("08:40", 120))
    dispatcher.report("van", going)
    assert timetable(dispatcher) == ["09:00 pickup ann C", "09:11 dropoff ann E"]


def test_a_delay_outlasts_the_late_report_of_an_earlier_visit():
    dispatcher = booked(valley(), ANN)
    dispatcher.report("van", delay("09:05", 30))
    dispatcher.report("van", report("served", "09:00", "ann", "pickup"))
    assert timetable(dispatcher) == ["09:00 pickup ann C", "09:41 dropoff ann E"]


def test_a_delay_is_moot_once_a_later_visit_is_reported():
    dispatcher = booked(valley(), ANN, BOB)
    dispatcher.report("van", report("served", "09:11", "ann", "dropoff"))
    before = timetable(dispatcher)
    dispatcher.report("van", delay("09:05", 30))
    assert timetable(dispatcher) == before


def test_a_delay_that_leaves_no_feasible_plan_still_serves_everyone_and_marks_them():
    dispatcher = booked(valley(), ANN, BOB)
    promised = decision(dispatcher, "bob").promised
    dispatcher.report("van", delay("09:05", 30))
    assert timetable(dispatcher)[1:] == [
        "09:41 dropoff ann E",
        "09:42 pickup bob E",
        "09:48 dropoff bob D",
    ]
    assert legs(dispatcher, "ann") + legs(dispatcher, "bob") == [("aboard", 15), ("planned", 12)]
    assert decision(dispatcher, "bob").promised == promised


def test_after_a_delay_those_aboard_arrive_and_others_move_to_a_van_that_is_on_time():
    dispatcher = booked(TWO_VANS, ANN, BOB)
    dispatcher.report("van", delay("09:05", 30))
    assert timetable(dispatcher) == ["09:00 pickup ann C", "09:41 dropoff ann E"]
    assert timetable(dispatcher, "spare") == ["09:20 pickup bob E", "09:26 dropoff bob D"]
    assert legs(dispatcher, "bob") == [("planned", 0)]


def test_the_rider_that_a_delayed_van_is_driving_to_may_go_to_another():
    dispatcher = booked(valley(van(), van("spare", "A", hours=("08:55", "17:00"))), ANN)
    dispatcher.report("van", delay("08:55", 30))
    assert timetable(dispatcher) == ["09:30 skipped ann C"]
    assert timetable(dispatcher, "spare")[0] == "09:05 pickup ann C"


@pytest.mark.parametrize(("minutes", "state"), [(60, "done"), (90, "unserved")])
def test_overtime_is_at_most_an_hour_except_for_those_aboard(minutes, state):
    dispatcher = booked(valley(van(hours=("08:00", "09:45"))), ANN, BOB)
    dispatcher.report("van", delay("09:05", minutes))
    dispatcher.advance()
    assert [legs(dispatcher, name)[0][0] for name in ("ann", "bob")] == ["done", state]


def test_a_breakdown_strands_those_aboard_and_hands_the_rest_over():
    dispatcher = booked(TWO_VANS, trip("ann", leg("CE", "09:00"), leg("EC", "11:00")), BOB)
    dispatcher.report("van", report("broke_down", "09:05"))
    assert legs(dispatcher, "ann") == [("unserved", 0), ("planned", 0)]
    assert timetable(dispatcher) == ["09:00 pickup ann C"]
    assert [line[:16] for line in timetable(dispatcher, "spare")[::2]] == [
        "09:20 pickup bob",
        "11:00 pickup ann",
    ]
    assert dispatcher.book(ride("cat", "AB", "13:00")).vehicle == "spare"


@pytest.mark.parametrize("going", [report("resumed", "09:30"), report("departed", "09:30")])
def test_a_van_that_gets_going_again_takes_back_whom_nobody_else_could_serve(going):
    dispatcher = booked(valley(), ANN, BOB)
    dispatcher.report("van", report("broke_down", "09:05"))
    assert legs(dispatcher, "ann") + legs(dispatcher, "bob") == [("unserved", 0)] * 2
    assert decision(dispatcher, "bob").status == "accepted"
    dispatcher.report("van", going)
    dispatcher.advance()
    assert legs(dispatcher, "ann") + legs(dispatcher, "bob") == [("done", 14), ("done", 11)]


def test_a_breakdown_reported_after_its_resumption_leaves_the_van_in_service():
    dispatcher = booked(valley(), ANN)
    dispatcher.report("van", report("resumed", "08:30"))
    dispatcher.report("van", report("broke_down", "08:10"))
    assert timetable(dispatcher) == ["09:00 pickup ann C", "09:11 dropoff ann E"]


def test_a_breakdown_reported_late_undoes_what_the_van_was_assumed_to_have_done():
    dispatcher = booked(valley(), ANN)
    dispatcher.advance(at("09:30"))
    assert legs(dispatcher, "ann") == [("done", 0)]
    dispatcher.report("van", report("broke_down", "08:55"))
    assert (legs(dispatcher, "ann"), timetable(dispatcher)) == ([("unserved", 0)], [])


def test_with_every_able_vehicle_broken_down_a_rejection_says_so():
    dispatcher = booked(valley(van(), van("bicycle", capacity={"parcel": 1})))
    dispatcher.report("van", report("broke_down", "08:10"))
    rejected = dispatcher.book(ANN)
    assert (rejected.reason, rejected.alternatives) == ("outside_hours", [])
    assert "out of service" in rejected.message
