from datetime import timedelta
from itertools import pairwise

import pytest

from konsai.model.errors import BrokenBookingsError
from konsai.planning.day import Day
from konsai.problem.network import Network
from tests.planning.plain_area import epoch
from tests.planning.samples import (
    DATE,
    STOPS,
    at,
    booked,
    link,
    report,
    ride,
    timetable,
    trip,
    valley,
    van,
)

LUNCH = {"stop": "A", "earliest": "09:00", "latest": "09:00", "duration_s": 1800}
SHORTER = {
    "stops": [{"id": stop} for stop in "ABCD"],
    "links": [link(*p) for p in pairwise("ABCD")],
}


def roads(minutes):
    return [link(a, b, minutes) for a, b in pairwise(STOPS)]


def edited(area, clock="07:00", force=False):
    day = Day(Network(valley()), DATE)
    day.book(ride("ann", "CE", "09:00-09:10"), epoch(at("06:00")))
    before = day.result().decisions
    try:
        day.change_area(Network(area), epoch(at(clock)), force)
    except BrokenBookingsError:
        assert [d.promised for d in day.result().decisions] == [d.promised for d in before]
        assert day.fleet.network.area == valley()
        raise
    decision = day.decision("ann")
    assert (decision.status, decision.promised) == ("accepted", before[0].promised)
    return decision.vehicle, decision.legs[0].state, decision.legs[0].late_s // 60


@pytest.mark.parametrize(
    "area",
    [
        valley(van("new", "C"), van()),
        valley(van(hours=("08:55", "10:00"))),
        valley(van(capacity={"bicycle": 2, "seat": 1})),
        valley(van(breaks=[LUNCH | {"latest": "12:00"}])),
        valley(links=roads(20)),
        valley(step_s=420, policy="fcfs", objective="total_cost"),
    ],
    ids=["another van", "shorter shift", "fewer seats", "a break", "slower roads", "other rules"],
)
def test_an_edit_that_keeps_every_promise_needs_no_force(area):
    assert edited(area) == ("van", "planned", 0)


@pytest.mark.parametrize(
    ("area", "outcome"),
    [
        (valley(van("spare")), ("spare", "planned", 0)),
        (valley(van(off=[str(DATE)]), van("spare")), ("spare", "planned", 0)),
        (valley(van(hours=("09:30", "17:00"))), ("van", "planned", 30)),
        (valley(van(hours=("08:00", "09:15"))), ("van", "unserved", 0)),
        (valley(van(capacity={"parcel": 1})), ("van", "unserved", 0)),
        (valley(closed=[str(DATE)]), ("van", "unserved", 0)),
        (valley(**SHORTER), ("van", "unserved", 0)),
        (valley(links=roads(40)), ("van", "planned", 10)),
    ],
    ids=[
        "van gone",
        "van off",
        "later",
        "earlier",
        "no seats",
        "closed",
        "stop gone",
        "slow roads",
    ],
)
def test_an_edit_that_breaks_a_booking_names_it_and_is_replanned_only_if_forced(area, outcome):
    with pytest.raises(BrokenBookingsError) as refusal:
        edited(area)
    assert refusal.value.requests == ["ann"]
    assert edited(area, force=True) == outcome


@pytest.mark.parametrize(
    "area", [valley(van("spare")), valley(**SHORTER), valley(closed=[str(DATE)])]
)
def test_a_ride_that_is_over_stands_whatever_the_edit(area):
    assert edited(area, "12:00") == ("van", "done", 0)


def test_a_rider_aboard_arrives_though_a_forced_edit_takes_the_seat_away():
    area = valley(van(capacity={"parcel": 1}))
    with pytest.raises(BrokenBookingsError):
        edited(area, "09:01")
    assert edited(area, "09:01", force=True) == ("van", "aboard", 0)


def test_a_rider_whose_vehicle_is_taken_away_on_its_way_to_them_goes_to_another():
    assert edited(valley(van("spare", "C")), "08:55", force=True) == ("spare", "planned", 0)


def test_slower_roads_leave_a_drive_that_has_begun_as_it_was():
    dispatcher = booked(valley(), ride("ann", "CE", "09:00-09:10"))
    dispatcher.report("van", report("departed", "08:50", "ann", "pickup"))
    dispatcher.edit_area(valley(links=roads(7)))
    assert timetable(dispatcher) == ["09:00 pickup ann C", "09:15 dropoff ann E"]


def test_an_edit_that_breaks_one_date_changes_no_other():
    tomorrow = {"from": "B", "to": "C", "pickup": {"earliest": "2030-04-02T08:10"}}
    tomorrow["pickup"]["latest"] = "2030-04-02T08:15"
    dispatcher = booked(valley(), ride("ann", "CE", "09:00-09:10"), trip("bob", tomorrow))
    before = dispatcher.result()
    with pytest.raises(BrokenBookingsError) as refusal:
        dispatcher.edit_area(valley(links=roads(20)))
    assert (refusal.value.requests, dispatcher.result()) == (["bob"], before)


def test_a_past_date_is_priced_by_the_tariff_that_it_had():
    dispatcher = booked(valley(), ride("ann", "CE", "09:00-09:10"))
    dispatcher.advance(at("09:00", DATE + timedelta(days=1)))
    dispatcher.edit_area(valley(tariff={"cost_per_km": 1}))
    assert dispatcher.result(fares=True).fares[0].share == 1600


def test_a_change_from_first_come_to_system_optimum_frees_the_earlier_bookings():
    day = Day(Network(valley(policy="fcfs")), DATE)
    day.book(ride("ann", "CE", "09:00-09:10"), 0)
    day.change_area(Network(valley()), 0)
    assert day.book(ride("bob", "AB", "08:55"), 0).status == "accepted"


def test_fewer_seats_leave_the_rides_that_are_over_as_they_were():
    dispatcher = booked(valley(), ride("ann", "CE", "09:00"), ride("bob", "DE", "09:06"))
    dispatcher.report("van", report("served", "09:00", "ann", "pickup"))
    dispatcher.advance(at("10:00"))
    before = timetable(dispatcher)
    dispatcher.edit_area(valley(van(capacity={"seat": 1})))
    assert timetable(dispatcher) == before
