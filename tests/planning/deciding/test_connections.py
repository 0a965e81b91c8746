from random import Random

import pytest

from konsai import BrokenBookingsError, Dispatcher, InputError
from tests.planning.samples import (
    DATE,
    at,
    booked,
    decision,
    leg,
    report,
    ride,
    trip,
    valley,
    van,
)


def train(name, *calls, **more):
    halts = [{"stop": call[0], "time": call[2:]} for call in calls]
    return {"id": name, "line": "Valley Line", "calls": halts} | more


TRAINS = [
    train("up-1012", "D 10:12", "E 10:20", days=["mon"]),
    train("down-1030", "E 10:22", "D 10:30", "C 10:35"),
    train("up-1112", "D 11:12", "E 11:20"),
]


def with_trains(*vans, trips=TRAINS):
    return valley(*vans, timetable={"trips": trips})


def catching(name="up-1012", date=str(DATE), placed=None, **more):
    connects = {"trip": name, "at": "dropoff", "date": date}
    return trip("ann", leg("BD", connects=connects, **more), placed=placed)


def times(day):
    return [visit.time for visit in day.result().routes[0].visits]


@pytest.mark.parametrize(
    "request_",
    [
        catching(),
        catching(date=None, pickup="08:00-"),
        catching(date=None, dropoff="-16:00"),
        catching(date=None, placed="07:00"),
    ],
    ids=["date", "another window", "its own window", "the next to come"],
)
def test_catching_a_trip_sets_the_deadline(request_):
    assert at("09:37") <= times(booked(with_trains(), request_))[1] <= at("10:07")


def test_a_stated_window_near_the_trip_is_only_cut_short():
    for stated, due in (("09:45-09:50", "09:50"), ("10:07-10:30", "10:07")):
        assert times(booked(with_trains(), catching(dropoff=stated)))[1] == at(due)


def test_meeting_a_trip_opens_the_pickup_after_the_time_to_change():
    connects = {"trip": "down-1030", "at": "pickup", "date": str(DATE)}
    day = booked(with_trains(), trip("ann", leg("DB", connects=connects)))
    assert decision(day, "ann").promised[0].earliest == at("10:35")


def test_a_trip_past_midnight_is_met_on_the_date_that_it_comes():
    night = [train("sleeper", "E 23:50", "D 33:00", days=["sun"])]
    connects = {"trip": "sleeper", "at": "pickup", "date": str(DATE)}
    day = booked(with_trains(trips=night), trip("ann", leg("DB", connects=connects)))
    assert times(day)[0] == at("09:05")


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        (catching("up-1013"), r"connects\.trip: unknown trip 'up-1013'; did you mean 'up-1012'"),
        (catching(date="2030-04-02"), "does not run on 2030-04-02"),
        (catching(date=None), r"connects\.date: is needed"),
        (catching(date="2030-04-08", pickup="09:00-"), "is not the date of the request's times"),
        (
            trip("ann", leg("BE", "09:00-", connects={"trip": "up-1012", "at": "dropoff"})),
            "nobody can board the trip 'up-1012' at 'E'",
        ),
    ],
)
def test_a_connection_that_cannot_be_is_refused_with_its_place(request_, message):
    with pytest.raises(InputError, match=rf"legs\[0\]\..*{message}"):
        Dispatcher(with_trains()).book(request_)


def delayed(day, minutes):
    leaves = day.result().routes[0].visits[0].leave_at
    day.report("van", report("delayed", f"{leaves:%H:%M}:01", delay_s=60 * minutes))
    return decision(day, "ann")


def test_a_connection_is_kept_by_another_van_if_it_can_be():
    day = booked(with_trains(van(), van("spare", home="C")), catching())
    day.report(decision(day, "ann").vehicle, report("broke_down", "09:00"))
    assert decision(day, "ann").legs[0].to_json() == {"state": "planned", "late_s": 0}


def test_a_lost_connection_names_the_next_trip_that_goes_the_same_way():
    missed = delayed(booked(with_trains(), catching()), 40).legs[0].missed_connection
    assert (missed.trip, missed.next_trip, missed.next_departs) == (
        "up-1012",
        "up-1112",
        at("11:12"),
    )


def test_a_shorter_change_is_a_missed_deadline_but_not_yet_a_lost_connection():
    day = booked(with_trains(), catching(pickup="09:56"))
    progress = delayed(day, 2).legs[0]
    assert (progress.missed_deadline, progress.missed_connection) == (True, None)


def test_an_edit_that_takes_the_trip_away_breaks_the_booking():
    day = booked(with_trains(), catching())
    with pytest.raises(BrokenBookingsError):
        day.edit_area(with_trains(trips=TRAINS[1:]))
    day.edit_area(with_trains(trips=TRAINS[1:]), force=True)
    assert decision(day, "ann").legs[0].missed_connection.trip == "up-1012"


def test_another_time_that_is_offered_no_longer_connects():
    day = booked(with_trains(van(capacity={"seat": 1})), ride("bob", "EA", "09:40"))
    refused = day.book(catching())
    assert refused.alternatives
    assert not any(offer.legs[0].connects for offer in refused.alternatives)


@pytest.mark.parametrize("seed", range(4))
def test_each_available_time_says_what_booking_it_adds(seed):
    random = Random(seed)
    others = [
        ride(f"r{hour}", random.sample("ABCDE", 2), f"{hour}:00-{hour}:20") for hour in (10, 12, 14)
    ]
    area, asked = valley(van(), van("far", home="E")), ride("ann", "BD", "09:00-09:15")
    offers = booked(area, *others).availability(asked).times
    assert len({offer.extra_m for offer in offers}) > 1
    for offer in random.sample(offers, 12):
        day = booked(area, *others)
        before = day.result().summary.vehicle_distance_m
        day.book(asked.model_copy(update={"legs": offer.legs}))
        assert day.result().summary.vehicle_distance_m - before == offer.extra_m
