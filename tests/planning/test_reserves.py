"""In an area whose times vary, plans keep time in hand before each limit."""

from datetime import timedelta

import pytest

from konsai import Dispatcher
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


def uneven(*vans, **more):
    return valley(*vans, travel_spread=0.2, **more)


def visit(dispatcher, request, action):
    visits = (v for route in dispatcher.result().routes for v in route.visits)
    return next(v for v in visits if (v.request, v.action) == (request, action))


def minutes(span):
    return span / timedelta(minutes=1)


def test_the_travel_factor_lengthens_every_drive_and_no_boarding_or_distance():
    dispatcher = booked(valley(travel_factor=1.1), ride("ann", "CE", "09:00"))
    assert timetable(dispatcher) == ["09:00 pickup ann C", "09:12 dropoff ann E"]
    assert visit(dispatcher, "ann", "pickup").leave_at == at("08:49")
    assert dispatcher.result().summary.vehicle_distance_m == 16_000


def test_a_ride_limit_follows_the_slowed_drive():
    area = valley(travel_factor=3, max_ride={"factor": 1, "extra_s": 0})
    assert timetable(booked(area, ride("ann", "AB", "09:00")))[-1] == "09:16 dropoff ann B"


def test_a_deadline_that_only_an_even_drive_keeps_is_refused_and_the_offers_are_accepted():
    tight = ride("ann", "AE", "09:00", "-09:25")
    assert Dispatcher(valley()).book(tight).status == "accepted"
    refused = Dispatcher(uneven()).book(tight)
    assert (refused.reason, refused.exact) == ("window_too_short", True)
    assert refused.alternatives
    for offer in refused.alternatives:
        moved = tight.model_copy(update={"legs": offer.legs})
        assert Dispatcher(uneven()).book(moved).status == "accepted"


def test_a_ride_limit_that_was_asked_for_needs_a_reserve_but_the_areas_own_allows_the_direct_ride():
    asked = trip("ann", leg("AE", "09:00-09:10", max_ride_s=1260))
    assert Dispatcher(uneven()).book(asked).reason == "window_too_short"
    strict = uneven(max_ride={"factor": 1, "extra_s": 60})
    assert Dispatcher(strict).book(ride("ann", "AE", "09:00-09:10")).status == "accepted"


def test_an_exact_pickup_time_is_kept_by_leaving_early():
    dispatcher = booked(uneven(), ride("ann", "EA", "09:00"))
    pickup = visit(dispatcher, "ann", "pickup")
    assert pickup.time == at("09:00")
    assert 30 <= minutes(pickup.time - pickup.leave_at) <= 33


def test_a_van_with_time_in_hand_leaves_no_sooner_than_it_must():
    pickup = visit(booked(uneven(), ride("ann", "BA", "09:00-09:10")), "ann", "pickup")
    assert (pickup.leave_at, pickup.time) == (at("08:55"), at("09:00"))


@pytest.mark.parametrize(("clock", "reason"), [("09:27", "fully_booked"), ("09:40", None)])
def test_the_drive_from_one_rider_to_the_next_has_a_reserve(clock, reason):
    first, second = ride("ann", "BA", "09:00"), ride("bob", "ED", clock)
    booked(valley(), first, second)
    assert booked(uneven(), first).book(second).reason == reason


def test_a_call_on_the_way_does_not_hide_a_long_drive_from_the_reserve():
    parcel = ride("box", "AD", "09:00", kind="parcel")
    second = ride("bob", "ED", "09:24")
    booked(valley(), parcel, second)
    assert booked(uneven(), parcel).book(second).reason == "fully_booked"


def test_an_appointment_is_reached_safely_early_and_not_hours_early():
    appointment = ride("ann", "EA", dropoff="-15:00")
    assert visit(booked(valley(), appointment), "ann", "dropoff").time == at("15:00")
    arrives = visit(booked(uneven(), appointment), "ann", "dropoff").time
    assert 11 <= minutes(at("15:00") - arrives) <= 25


@pytest.mark.parametrize("pickup", ["09:00-10:00", "09:00-", "-10:00"])
def test_a_promise_leaves_room_after_the_planned_time(pickup):
    dispatcher = booked(uneven(), ride("ann", "EA", pickup))
    promise, planned = decision(dispatcher, "ann").promised[0], visit(dispatcher, "ann", "pickup")
    assert minutes(promise.latest - promise.earliest) <= 10
    assert promise.earliest <= planned.time <= promise.latest - timedelta(minutes=5)


def test_every_time_that_is_available_is_accepted_and_no_other():
    day = [ride("ann", "AE", "09:00-09:10"), ride("bob", "DB", dropoff="10:00-10:20")]
    area = uneven(van(hours=("08:30", "11:00")))
    wanted = ride("cat", "CA", "09:00-09:05")
    found = booked(area, *day).availability(wanted)
    offered = {offer.legs[0].pickup.earliest for offer in found.times}
    assert found.exact and offered
    for start in (at("08:30") + timedelta(minutes=n) for n in range(0, 150, 2)):
        moved = ride("cat", "CA", f"{start:%H:%M}-{start + timedelta(minutes=5):%H:%M}")
        assert (booked(area, *day).book(moved).status == "accepted") == (start in offered)


@pytest.mark.parametrize(("delay", "late"), [(20, 0), (23, 3)])
def test_a_delay_uses_up_the_reserve_and_only_the_true_limit_makes_a_rider_late(delay, late):
    dispatcher = booked(
        uneven(van(), van("spare", "E")), ride("ann", "AE", "09:00", "-09:41", vehicle="van")
    )
    dispatcher.report("van", report("served", f"09:{delay}", "ann", "pickup"))
    assert timetable(dispatcher)[-1] == f"09:{delay + 21} dropoff ann E"
    assert bool(decision(dispatcher, "ann").legs[0].missed_deadline) == bool(late)


def test_a_waiting_rider_whose_reserve_is_used_up_is_not_late_and_stays_on_the_van():
    day = [ride("ann", "AB", "09:00"), ride("bob", "DE", "09:20-09:30")]
    dispatcher = booked(uneven(van(), van("spare")), *day)
    dispatcher.report("van", report("served", "09:00", "ann", "pickup"))
    dispatcher.report("van", report("served", "09:19", "ann", "dropoff"))
    assert "09:30 pickup bob D" in timetable(dispatcher)
    assert legs(dispatcher, "bob") == [("planned", 0)]


def test_using_up_one_reserve_leaves_the_later_ones_in_force():
    day = [ride("ann", "AB", "09:00"), ride("bob", "DE", "09:20-09:30"), ride("cat", "ED", "14:00")]
    dispatcher = booked(uneven(), *day)
    dispatcher.report("van", report("served", "09:19", "ann", "dropoff"))
    assert dispatcher.book(ride("dan", "BA", "13:33")).reason == "fully_booked"


def test_a_rider_is_handed_to_a_van_that_is_on_time_only_without_a_reserve():
    dispatcher = booked(uneven(van("van", "E"), van("spare")), ride("ann", "ED", "09:00"))
    dispatcher.report("van", report("broke_down", "08:40"))
    assert timetable(dispatcher, "spare")[0] == "09:00 pickup ann E"
    assert legs(dispatcher, "ann") == [("planned", 0)]


def test_turning_the_spread_on_breaks_no_booking():
    dispatcher = booked(valley(), ride("ann", "BA", "09:00"), ride("bob", "ED", "09:27"))
    before = timetable(dispatcher)
    dispatcher.edit_area(uneven())
    assert timetable(dispatcher)[:3] == before[:3]
    assert legs(dispatcher, "bob") == [("planned", 0)]
