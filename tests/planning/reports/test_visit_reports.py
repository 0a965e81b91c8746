"""Reports that a driver has left for a visit, made it, or found nobody."""

from itertools import permutations

import pytest

from konsai import InputError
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
BOB = ride("bob", "ED", "09:12-09:22")
ROUND_TRIP = trip("ann", leg("CD", "09:00-09:10"), leg("DC", "11:00-11:10"))


@pytest.mark.parametrize(
    ("left", "pickup", "late"),
    [("08:30", "09:00", 0), ("08:50", "09:00", 0), ("09:05", "09:15", 5)],
)
@pytest.mark.parametrize("named", [(), ("ann",)])
def test_leaving_late_makes_the_visit_late_and_leaving_early_does_not(left, pickup, late, named):
    dispatcher = booked(valley(), ANN)
    dispatcher.report("van", report("departed", left, *named))
    assert timetable(dispatcher)[0] == f"{pickup} pickup ann C"
    assert legs(dispatcher, "ann") == [("planned", late)]


def test_a_pickup_reported_late_puts_off_all_that_was_assumed_to_follow():
    dispatcher = booked(valley(), ANN, BOB)
    dispatcher.report("van", report("served", "09:25", "ann", "pickup"))
    assert [line[:5] for line in timetable(dispatcher)] == ["09:25", "09:36", "09:37", "09:43"]
    assert legs(dispatcher, "ann") + legs(dispatcher, "bob") == [("aboard", 15), ("planned", 14)]


@pytest.mark.parametrize(
    "driven",
    [
        [("09:04", "ann", "pickup"), ("09:17", "ann", "dropoff"), ("09:19", "bob", "pickup")],
        [("08:55", "ann", "pickup"), ("09:04", "ann", "dropoff"), ("09:06", "bob", "pickup")],
        [("09:02", "ann", "pickup"), ("09:14", "bob", "pickup"), ("09:15", "ann", "dropoff")],
        [("09:12", "bob", "pickup"), ("09:18", "bob", "dropoff"), ("09:25", "ann", "pickup")],
    ],
    ids=["behind", "ahead", "swapped", "another way round"],
)
def test_reports_give_the_same_day_in_any_order_and_however_often(driven):
    days = []
    for order in permutations(driven):
        dispatcher = booked(valley(), ANN, BOB)
        for visit in (*order, *order):
            dispatcher.report("van", report("served", *visit))
        days.append((timetable(dispatcher), legs(dispatcher, "ann"), legs(dispatcher, "bob")))
    assert days == days[:1] * 6
    assert [line[:-2] for line in days[0][0][:3]] == [f"{t} {a} {name}" for t, name, a in driven]


def test_a_report_that_names_only_the_request_means_its_next_visit():
    dispatcher = booked(valley(), ROUND_TRIP)
    for clock in ("09:08", "09:15", "11:09", "11:16"):
        dispatcher.report("van", report("served", clock, "ann"))
    assert [line[:5] for line in timetable(dispatcher)] == ["09:08", "09:15", "11:09", "11:16"]


def test_a_drop_off_that_is_reported_alone_implies_its_pickup():
    dispatcher = booked(valley(), ROUND_TRIP)
    dispatcher.report("van", report("served", "08:45", "ann", "dropoff"))
    assert legs(dispatcher, "ann") == [("done", 0), ("planned", 0)]


@pytest.mark.parametrize("order", [1, -1])
def test_times_that_contradict_each_other_never_put_a_drop_off_before_its_pickup(order):
    dispatcher = booked(valley(), ANN)
    for visit in [("09:10", "ann", "pickup"), ("09:05", "ann", "dropoff")][::order]:
        dispatcher.report("van", report("served", *visit))
    assert [line[6:] for line in timetable(dispatcher)] == ["pickup ann C", "dropoff ann E"]


@pytest.mark.parametrize("clock", ["09:00", "09:04", "09:20"])
def test_a_no_show_skips_that_leg_and_keeps_the_others(clock):
    dispatcher = booked(valley(), ROUND_TRIP)
    dispatcher.report("van", report("no_show", clock, "ann"))
    assert timetable(dispatcher) == [
        f"{clock} skipped ann C",
        "11:00 pickup ann D",
        "11:06 dropoff ann C",
    ]
    assert legs(dispatcher, "ann") == [("no_show", 0), ("planned", 0)]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("absent_at", ["09:01", "09:04"])
def test_a_rider_who_is_reported_aboard_arrives_whatever_no_show_is_reported(order, absent_at):
    dispatcher = booked(valley(), ANN)
    both = [report("no_show", absent_at, "ann"), report("served", "09:03", "ann", "pickup")]
    for each in both[::order]:
        dispatcher.report("van", each)
    assert [line[6:] for line in timetable(dispatcher)] == ["pickup ann C", "dropoff ann E"]


def test_a_driver_who_takes_on_more_than_there_is_room_for_still_delivers_everyone():
    dispatcher = booked(valley(van(capacity={"seat": 1})), ANN, ride("cat", "CB", "10:00"))
    dispatcher.report("van", report("served", "09:00", "ann", "pickup"))
    dispatcher.report("van", report("served", "09:01", "cat", "pickup"))
    assert timetable(dispatcher)[2:] == ["09:12 dropoff ann E", "09:28 dropoff cat B"]


def test_a_pickup_brings_back_a_request_that_had_just_gone_to_another_van():
    dispatcher = booked(valley(van(), van("spare", hours=("08:55", "17:00"))), BOB)
    dispatcher.report("van", report("delayed", "08:40", delay_s=3600))
    assert decision(dispatcher, "bob").vehicle == "spare"
    dispatcher.report("van", report("served", "08:54", "bob", "pickup"))
    assert (decision(dispatcher, "bob").vehicle, timetable(dispatcher, "spare")) == ("van", [])


def test_a_break_counts_from_when_the_driver_took_it():
    lunch = {"stop": "A", "earliest": "12:00", "latest": "13:00", "duration_s": 1800}
    dispatcher = booked(valley(van(breaks=[lunch])), ride("ann", "AB", "12:30-12:40"))
    dispatcher.report("van", report("served", "12:05", None, "break"))
    assert timetable(dispatcher)[:2] == ["12:05 break A", "12:35 pickup ann A"]


@pytest.mark.parametrize(
    ("vehicle", "wrong", "field"),
    [
        ("bus", report("departed", "09:00"), "vehicle"),
        ("van", report("served", "09:00", "nobody"), "request"),
        ("van", report("undelivered", "09:00", "ann"), "type"),
        ("van", report("served", "09:00", "ann", leg=1), "leg"),
        ("van", report("served", "09:00", None, "break"), "action"),
    ],
)
def test_a_report_on_a_visit_that_does_not_exist_is_refused(vehicle, wrong, field):
    dispatcher = booked(valley(van(), van("spare")), ANN)
    dispatcher.advance(at("09:00"))
    before = dispatcher.result()
    with pytest.raises(InputError) as refusal:
        dispatcher.report(vehicle, wrong)
    assert (refusal.value.problems[0].field, dispatcher.result()) == (field, before)


def test_a_later_leg_reported_before_an_earlier_one_leaves_the_route_in_order():
    dispatcher = booked(valley(), ROUND_TRIP)
    dispatcher.report("van", report("served", "09:00", "ann", "pickup", leg=0))
    dispatcher.report("van", report("served", "08:50", "ann", "dropoff", leg=1))
    assert [line[:5] for line in timetable(dispatcher)] == ["09:00"] * 4
