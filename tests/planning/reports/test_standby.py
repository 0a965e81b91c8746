import pytest

from tests.planning.samples import (
    at,
    booked,
    leg,
    legs,
    report,
    ride,
    timetable,
    trip,
    valley,
    van,
)

OUT = ["08:00 pickup ann A", "08:21 dropoff ann E"]


def with_a_long_gap(idle="return"):
    return booked(valley(idle=idle), ride("ann", "AE", "08:00"), ride("cho", "AB", "14:30"))


@pytest.mark.parametrize(("idle", "status"), [("return", "accepted"), ("stay", "rejected")])
def test_a_van_that_has_gone_back_can_take_a_ride_at_short_notice(idle, status):
    day = with_a_long_gap(idle)
    assert day.book(ride("bob", "AB", "13:50", placed="13:45")).status == status


def test_going_back_adds_no_distance():
    day = with_a_long_gap()
    assert timetable(day) == [
        *OUT,
        "08:42 standby A",
        "14:30 pickup cho A",
        "14:36 dropoff cho B",
        "14:42 standby A",
    ]
    planned = day.result()
    day.advance()
    assert day.result().routes == planned.routes
    assert planned.summary == with_a_long_gap("stay").result().summary


@pytest.mark.parametrize(
    "next_ride",
    [ride("cho", "DA", "14:30"), ride("cho", "AB", "09:10")],
    ids=["off its way", "idle for under half an hour"],
)
def test_otherwise_it_stays(next_ride):
    day = booked(valley(idle="return"), ride("ann", "AE", "08:00"), next_ride)
    assert timetable(day)[2].endswith(f"pickup cho {next_ride.legs[0].origin}")


def test_it_never_goes_to_standby_with_a_passenger():
    long_ride = trip("ann", leg("EA", "09:00", "11:00", max_ride_s=9000))
    day = booked(valley(van(home="C"), idle="return"), long_ride)
    assert timetable(day)[:2] == ["09:00 pickup ann E", "11:00 dropoff ann A"]


def test_a_van_is_not_diverted_on_its_way_back():
    day = with_a_long_gap()
    assert day.book(ride("bob", "EA", "08:30", placed="08:25")).status == "rejected"


def test_a_standby_is_reported_like_a_break():
    day = with_a_long_gap()
    day.report("van", report("served", "08:26", "ann", "dropoff"))
    day.report("van", report("departed", "08:28", action="standby"))
    day.report("van", report("served", "08:51", action="standby"))
    day.advance()
    visits = day.result().routes[0].visits
    standbys = [(f"{v.time:%H:%M}", v.reported) for v in visits if v.action == "standby"]
    assert standbys == [("08:51", "served"), ("14:42", None)]
    assert legs(day, "cho") == [("done", 0)]


def test_each_visit_says_when_to_leave_for_it():
    day = booked(valley(), ride("ann", "CE", "09:00"))
    for _ in range(2):
        leaving = [visit.leave_at for visit in day.result().routes[0].visits]
        assert leaving == [at("08:50"), at("09:01")]
        day.advance()


def test_a_standby_that_is_reported_after_leaving_it_keeps_the_log_in_order():
    day = booked(valley(), ride("ann", "BC", "10:00"), ride("bob", "CD", "09:00"))
    day.report("van", report("departed", "08:00", "ann", "pickup"))
    day.report("van", report("departed", "08:55", "bob", "pickup"))
    day.report("van", report("served", "09:10", action="standby"))
    times = [visit.time for visit in day.result().routes[0].visits]
    assert times == sorted(times)
