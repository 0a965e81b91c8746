import pytest

from konsai import Dispatcher, InputError
from tests.planning.samples import booked, decision, legs, report, ride, valley, van


def two_vans(**far):
    return valley(van("near"), van("far", home="E", **far))


def test_no_search_moves_a_pinned_ride():
    day = Dispatcher(two_vans())
    day.book(ride("ann", "AB", "09:00", vehicle="far"))
    day.book(ride("bob", "AB", "09:00", vehicle="near"))
    assert decision(day, "ann").vehicle == "far"


def test_a_ride_is_moved_by_hand_with_its_promise():
    day = booked(two_vans(), ride("ann", "AB", "09:00-10:00"))
    before = decision(day, "ann")
    moved = day.change(ride("ann", "AB", "09:00-10:00", vehicle="far"))
    assert (before.vehicle, moved.vehicle, moved.promised) == ("near", "far", before.promised)


def test_a_refusal_says_when_the_pin_is_its_cause():
    day = Dispatcher(two_vans(hours=("13:00", "17:00")))
    refused = day.book(ride("ann", "AB", "09:00", vehicle="far"))
    assert (refused.reason, refused.cause) == ("outside_hours", "pin")


def test_a_breakdown_moves_a_pinned_ride_and_a_delay_does_not():
    day = booked(two_vans(), ride("ann", "AB", "10:00", vehicle="near"))
    day.report("near", report("delayed", "09:00", delay_s=4200))
    assert (decision(day, "ann").vehicle, legs(day, "ann")) == ("near", [("planned", 10)])
    day.report("near", report("broke_down", "09:10"))
    assert (decision(day, "ann").vehicle, legs(day, "ann")) == ("far", [("planned", 0)])


def test_an_app_neither_sets_a_pin_nor_takes_it_off():
    day = booked(two_vans(), ride("ann", "AB", "09:00", vehicle="far"))
    assert day.change(ride("ann", "AB", "11:00"), by_app=True).vehicle == "far"
    with pytest.raises(InputError, match="only an operator"):
        day.change(ride("ann", "AB", "11:00", vehicle="near"), by_app=True)


def test_an_unknown_vehicle_is_bad_input():
    with pytest.raises(InputError, match="vehicle: unknown vehicle 'fa'; did you mean 'far'"):
        Dispatcher(two_vans()).book(ride("ann", "AB", "09:00", vehicle="fa"))
