"""Situations that trip up dispatchers, each with its right outcome."""

from datetime import timedelta
from itertools import pairwise

import pytest

from konsai import Dispatcher, InputError, Request, simulate
from tests.planning.rules import broken_rules
from tests.planning.samples import (
    DATE,
    STOPS,
    at,
    booked,
    decision,
    leg,
    link,
    ride,
    timetable,
    trip,
    valley,
    van,
)

ONE_SEAT = van(capacity={"seat": 1, "parcel": 1})


@pytest.mark.parametrize("form", ["links", "matrices"])
def test_a_vehicle_drives_through_another_stop_where_that_is_faster(form):
    minutes = [[0, 5, 30], [5, 0, 5], [30, 5, 0]]
    travel = {
        "links": {"links": [link("A", "B"), link("B", "C"), link("A", "C", 30, 1000)]},
        "matrices": {
            "duration_s": [[60 * m for m in row] for row in minutes],
            "distance_m": [[0, 2000, 1000], [2000, 0, 2000], [1000, 2000, 0]],
        },
    }
    area = valley(stops=[{"id": stop} for stop in "ABC"], travel=travel[form])
    dispatcher = booked(area, ride("ann", "AC", "09:00-", "-09:12"))
    assert timetable(dispatcher) == ["09:00 pickup ann A", "09:11 dropoff ann C"]
    assert dispatcher.result().summary.vehicle_distance_m == 8000


@pytest.mark.parametrize("costs", [{}, {"ride": 0, "wait": 0}, {"ride": -1}])
def test_an_open_pickup_is_put_late_enough_for_the_ride_limit(costs):
    request = trip("ann", leg("BC", None, "11:00-11:10", max_ride_s=1200), costs=costs)
    pickup, dropoff = booked(valley(), request).result().routes[0].visits
    assert at("11:00") <= dropoff.time <= at("11:10")
    assert dropoff.time - pickup.time <= timedelta(minutes=21)


@pytest.mark.parametrize(("vans", "taken_by"), [([van()], None), ([van(), van("other")], "other")])
def test_a_booking_that_would_stretch_an_accepted_ride_goes_elsewhere_or_is_rejected(
    vans, taken_by
):
    detour = ride("bob", "AD", "09:06")
    assert booked(valley(*vans), trip("ann", leg("BC", "09:00", max_ride_s=960)), detour)
    dispatcher = booked(valley(*vans), trip("ann", leg("BC", "09:00", max_ride_s=959)))
    assert dispatcher.book(detour).vehicle == taken_by
    assert timetable(dispatcher) == ["09:00 pickup ann B", "09:06 dropoff ann C"]


@pytest.mark.parametrize("objective", ["vehicle_distance", "total_distance", "total_cost"])
@pytest.mark.parametrize("costs", [{}, {"ride": 0, "wait": 0}])
def test_a_rider_is_picked_up_later_rather_than_kept_waiting_aboard(objective, costs):
    request = ride("ann", "BC", "09:00-09:30", "09:15-09:40", costs=costs)
    dispatcher = booked(valley(objective=objective), request)
    assert timetable(dispatcher) == ["09:09 pickup ann B", "09:15 dropoff ann C"]


@pytest.mark.parametrize(
    ("back", "reason"), [("11:00", "fully_booked"), ("16:55", "outside_hours")]
)
def test_a_round_trip_whose_return_does_not_fit_is_rejected_whole(back, reason):
    dispatcher = booked(valley(ONE_SEAT), ride("bob", "AE", "11:00"))
    assert dispatcher.book(trip("ann", leg("BC", "09:00"), leg("CB", back))).reason == reason
    assert timetable(dispatcher) == ["11:00 pickup bob A", "11:21 dropoff bob E"]


@pytest.mark.parametrize(
    ("request_", "reason", "nearest"),
    [
        (ride("ann", "BE", "05:00", "05:01", load={"seat": 9}), "unreachable", None),
        (ride("ann", "BC", "05:00", "05:01", load={"seat": 9}), "too_large", None),
        (ride("ann", "BC", "10:00", load={"stretcher": 1}), "too_large", None),
        (ride("ann", "BC", "05:00", "05:01", placed="06:00"), "window_too_short", "08:05"),
        (ride("ann", "BC", "05:00", placed="06:00"), "outside_hours", "08:05"),
        (ride("ann", "BC", "16:44"), "outside_hours", "16:43"),
        (ride("ann", "BC", "09:00", placed="08:56"), "too_late", "09:27"),
        (ride("ann", "BC", "09:00", placed="08:55"), "fully_booked", "09:27"),
    ],
)
def test_a_rejection_has_the_first_reason_that_applies_and_the_nearest_time(
    request_, reason, nearest
):
    area = valley(ONE_SEAT, links=[link(a, b) for a, b in pairwise("ABCD")])
    answer = booked(area, ride("bob", "AD", "09:00")).book(request_)
    assert (answer.status, answer.reason, answer.exact) == ("rejected", reason, True)
    times = [offer.legs[0].pickup.earliest for offer in answer.alternatives]
    assert times[:1] == ([at(nearest)] if nearest else [])


def test_a_parcel_aboard_stays_on_its_vehicle_and_takes_up_room():
    area = valley(ONE_SEAT, van("other", "E", capacity={"parcel": 1}, hours=("11:00", "17:00")))
    dispatcher = Dispatcher(area)
    dispatcher.book(ride("box", "AE", "09:00", "12:00-13:00", kind="parcel"))
    dispatcher.book(ride("ann", "AB", "09:01"))
    second = dispatcher.book(ride("bag", "BC", "10:00", kind="parcel", placed="09:01"))
    assert second.reason == "fully_booked"
    assert dispatcher.book(ride("bob", "BC", "10:00")).vehicle == "van"
    assert timetable(dispatcher)[-1] == "12:00 dropoff box E"


@pytest.mark.parametrize("position", range(3))
def test_only_the_van_with_a_wheelchair_place_gets_the_rider(position):
    vans = [van(f"near{i}", "B", capacity={"seat": 8}) for i in range(2)]
    vans.insert(position, van("lift", "E", capacity={"seat": 8, "wheelchair": 1}))
    dispatcher = Dispatcher(valley(*vans))
    assert dispatcher.book(ride("ann", "BC", "09:00", load={"wheelchair": 1})).vehicle == "lift"
    assert (
        dispatcher.book(ride("bob", "BC", "09:00-09:05", load={"wheelchair": 1})).reason
        == "fully_booked"
    )
    assert decision(dispatcher, "ann").vehicle == "lift"


def test_a_misspelt_field_is_an_error_that_names_it():
    with pytest.raises(InputError, match=r"legs\[0\].max_ride: unknown field.*'max_ride_s'"):
        trip("ann", leg("BC", "09:00", max_ride=60))


@pytest.mark.parametrize("stops", ["BE", "EB"])
@pytest.mark.parametrize("road", [[], [link("D", "E", oneway=True)], [link("E", "D", oneway=True)]])
def test_a_stop_with_no_road_in_or_out_is_unreachable(road, stops):
    area = valley(links=[link(a, b) for a, b in pairwise("ABCD")] + road)
    result = simulate(area, [ride("ann", stops, "09:00-")])
    assert (result.decisions[0].reason, result.decisions[0].alternatives) == ("unreachable", [])
    assert result.summary.vehicle_distance_m == 0


def test_several_requests_share_a_stop_but_none_goes_from_a_stop_to_itself():
    riders = [trip(name, leg("BC", "09:00", board_s=0, alight_s=0)) for name in ("a", "b", "c")]
    times = [line[:5] for line in timetable(booked(valley(), *riders))]
    assert times == ["09:00"] * 3 + ["09:05"] * 3
    with pytest.raises(InputError, match="starts and ends at the same stop"):
        ride("dan", "BB", "09:00")


@pytest.mark.parametrize(("service", "meet"), [(0, "09:05"), (60, "09:06-09:07")])
@pytest.mark.parametrize("order", [1, -1])
def test_in_a_full_van_one_alights_before_the_other_boards(service, meet, order):
    quick = {"board_s": service, "alight_s": service}
    riders = [trip("ann", leg("AB", "09:00", meet, **quick)), trip("bob", leg("BC", meet, **quick))]
    lines = timetable(booked(valley(ONE_SEAT), *riders[::order]))
    assert [line[6:] for line in lines[1:3]] == ["dropoff ann B", "pickup bob B"]


def test_a_van_stays_free_until_it_has_to_leave_for_a_booking():
    ahead = ride("ann", "ED", "16:00", placed="08:00")
    dispatcher = booked(valley(), ahead, ride("bob", "AB", "15:38", placed="15:38"))
    assert timetable(dispatcher)[:3] == [
        "15:38 pickup bob A",
        "15:44 dropoff bob B",
        "16:00 pickup ann E",
    ]


def test_a_van_that_has_left_is_not_diverted():
    dispatcher = booked(valley(), ride("ann", "ED", "16:00"))
    assert dispatcher.book(ride("bob", "CD", "15:50", placed="15:41")).status == "rejected"


def test_uphill_and_downhill_each_take_their_own_time():
    hill = [link("A", "B", 20, 3000, oneway=True), link("B", "A", 8, 2500, oneway=True)]
    dispatcher = booked(valley(links=hill), trip("ann", leg("AB", "09:00"), leg("BA", "10:00")))
    assert [line[:5] for line in timetable(dispatcher)] == ["09:00", "09:21", "10:00", "10:09"]
    assert dispatcher.result().summary.vehicle_distance_m == 5500


@pytest.mark.parametrize(
    ("date", "pickup", "dropoff"),
    [
        ("2030-06-01", "2030-06-01T23:50:00+02:00", "2030-06-02T00:11:00+02:00"),
        ("2030-06-01", "2030-06-02T04:00:00+02:00", "2030-06-02T04:21:00+02:00"),
        ("2030-03-30", "2030-03-31T01:50:00+01:00", "2030-03-31T03:11:00+02:00"),
        ("2030-10-26", "2030-10-27T02:50:00+02:00", "2030-10-27T02:11:00+01:00"),
    ],
)
def test_elapsed_time_decides_past_midnight_and_over_a_clock_change(date, pickup, dropoff):
    area = valley(van(hours=("22:00", "29:00")), timezone="Europe/Berlin")
    request = trip("ann", {"from": "A", "to": "E", "pickup": {"earliest": pickup}})
    (route,) = simulate(area, [request], fares=False).to_json()["routes"]
    assert [route["date"], *(visit["time"] for visit in route["visits"])] == [date, pickup, dropoff]


@pytest.mark.parametrize("local", ["2030-03-31T02:30:00", "2030-10-27T02:30:00"])
def test_a_local_time_that_a_clock_change_skips_or_repeats_is_refused(local):
    request = trip("ann", {"from": "A", "to": "E", "pickup": {"earliest": local}})
    with pytest.raises(InputError, match="give the offset"):
        Dispatcher(valley(timezone="Europe/Berlin")).book(request)


@pytest.mark.parametrize("promise_s", [0, 240, 600])
def test_later_bookings_never_nudge_a_pickup_out_of_its_first_promise(promise_s):
    area = valley(van(capacity={"seat": 40}), promise_s=promise_s, max_ride={"extra_s": 3600})
    requests: list[Request] = [ride("ann", "BE", "09:00-10:00")]
    requests += [ride(f"r{i}", "B" + STOPS[2 + i % 3], f"09:{i:02}") for i in range(14)]
    dispatcher = Dispatcher(area, effort=20)
    (promise,) = dispatcher.book(requests[0]).promised
    accepted = sum(dispatcher.book(request).status == "accepted" for request in requests[1:])
    assert (promise.earliest, promise.latest) == (
        at("09:00"),
        at("09:00") + timedelta(0, promise_s),
    )
    assert decision(dispatcher, "ann").promised == [promise]
    assert accepted == 13
    assert not broken_rules(area, DATE, requests, dispatcher.result())


@pytest.mark.parametrize(
    "area",
    [
        valley(closed=[str(DATE)]),
        valley(van(off=[str(DATE)])),
        valley(van(days=["sun"])),
        valley(vehicles=[]),
    ],
    ids=["closed", "off", "weekday", "no vehicles"],
)
def test_with_no_vehicle_on_duty_a_request_is_rejected_and_no_time_is_offered(area):
    dispatcher, request = Dispatcher(area), ride("ann", "BC", "09:00-09:30")
    answer = dispatcher.availability(request)
    assert (answer.times, answer.quote, answer.exact) == ([], None, True)
    rejected = dispatcher.book(request)
    assert rejected.reason == ("outside_hours" if area.vehicles else "unreachable")
    assert (rejected.exact, rejected.alternatives) == (True, [])
    dispatcher.advance()
    assert dispatcher.result(fares=True).routes == []


def test_a_parcel_but_no_passenger_may_be_aboard_in_a_break():
    lunch = {"stop": "C", "earliest": "12:00", "latest": "12:00", "duration_s": 600}
    across = leg("BD", "11:50", max_ride_s=3600)
    dispatcher = Dispatcher(valley(van(breaks=[lunch])))
    assert dispatcher.book(trip("ann", across)).reason == "outside_hours"
    dispatcher.book(trip("box", across, kind="parcel"))
    assert timetable(dispatcher) == ["11:50 pickup box B", "12:00 break C", "12:15 dropoff box D"]


def test_a_request_is_moved_to_another_vehicle_to_make_room():
    lift = van("lift", "B", capacity={"seat": 1, "wheelchair": 1})
    dispatcher = booked(valley(lift, van("far", "E")), ride("ann", "BA", "09:00"))
    assert decision(dispatcher, "ann").vehicle == "lift"
    assert dispatcher.book(ride("bob", "DE", "09:00", load={"wheelchair": 1})).vehicle == "lift"
    assert timetable(dispatcher, "far") == ["09:00 pickup ann B", "09:06 dropoff ann A"]


@pytest.mark.parametrize(("policy", "status"), [("so", "accepted"), ("fcfs", "rejected")])
def test_first_come_first_served_keeps_an_earlier_riders_best_time(policy, status):
    dispatcher = booked(valley(policy=policy), ride("ann", "BC", "09:00-09:10"))
    assert dispatcher.book(ride("bob", "AC", "09:00")).status == status
