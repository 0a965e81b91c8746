"""Drivers whose times vary report the truth, and the limits that they miss are counted."""

from datetime import timedelta
from statistics import fmean, stdev

import pytest

from konsai import Dispatcher
from konsai.uneven import UnevenDrivers
from tests.planning.samples import DATE, at, booked, leg, ride, timetable, trip, valley, van

LUNCH = {"stop": "A", "earliest": "12:00", "latest": "12:30", "duration_s": 1800}


def driven(area, requests, spread, **more):
    dispatcher = booked(area, *requests)
    drivers = UnevenDrivers(dispatcher, spread, **more)
    drivers.drive_until()
    return dispatcher, drivers.legs


@pytest.mark.parametrize("idle", ["stay", "return"])
def test_on_even_roads_the_day_goes_as_planned(idle):
    area = valley(van(breaks=[LUNCH]), idle=idle)
    day = [ride("ann", "BD", "09:00"), trip("bob", leg("CA", "10:30"), leg("AC", "14:00"))]
    dispatcher, legs = driven(area, day, 0)
    assert timetable(dispatcher) == timetable(booked(area, *day))
    assert {visit.reported for visit in dispatcher.result().routes[0].visits} == {"served"}
    assert [(each.request, each.leg, each.missed) for each in legs] == [
        ("ann", 0, False),
        ("bob", 0, False),
        ("bob", 1, False),
    ]


def test_slow_roads_miss_each_kind_of_limit_unless_the_area_knows_of_them():
    day = [trip("ann", leg("CE", "09:00", "-09:22", max_ride_s=1260))]
    _, [late] = driven(valley(), day, 0, slowness=2.5)
    assert (late.late_pickup_s, late.late_arrival_s, late.long_ride_s) == (900, 1140, 240)
    _, [kept] = driven(valley(travel_factor=2), day, 0, slowness=2)
    assert late.missed and not kept.missed


def test_drives_vary_by_the_spread_round_their_stated_time_and_repeat_for_a_seed():
    def minutes(seed):
        dispatcher, _ = driven(
            valley(), [trip("ann", leg("AE", "09:00", board_s=0))], 0.2, seed=seed
        )
        pickup, dropoff = dispatcher.result().routes[0].visits
        return (dropoff.time - pickup.time) / timedelta(minutes=1)

    drives = [minutes(seed) for seed in range(100)]
    assert fmean(drives) == pytest.approx(20, abs=1)
    assert stdev(drives) == pytest.approx(4, abs=1)
    assert minutes(7) == drives[7]


def test_reserves_keep_appointments_that_plain_plans_miss():
    day = [ride(f"r{hour}", "EA", dropoff=f"-{hour}:00") for hour in (10, 12, 14, 16)]

    def missed(area):
        return sum(leg.missed for seed in range(15) for leg in driven(area, day, 0.2, seed=seed)[1])

    assert missed(valley()) > 15
    assert missed(valley(travel_spread=0.2)) <= 1


def test_a_rider_who_cancels_while_the_van_is_on_its_way_is_not_picked_up():
    dispatcher = booked(valley(), ride("ann", "EA", "09:00"), ride("bob", "DA", "10:00"))
    drivers = UnevenDrivers(dispatcher, 0)
    drivers.drive_until(at("08:50"))
    dispatcher.cancel("ann", at("08:50"))
    drivers.drive_until()
    assert [each.request for each in drivers.legs] == ["bob"]
    assert timetable(dispatcher)[0] == "09:00 skipped ann E"


def test_several_dates_are_driven_in_turn():
    dispatcher, dates = Dispatcher(valley(), effort=0), [DATE + timedelta(n) for n in (3, 0, 1)]
    for day in dates:
        pickup = {"earliest": at("09:00", day).isoformat()}
        dispatcher.book(trip(str(day), {"from": "B", "to": "D", "pickup": pickup}))
    drivers = UnevenDrivers(dispatcher, 0.2)
    drivers.drive_until()
    assert [each.date for each in drivers.legs] == sorted(dates)
