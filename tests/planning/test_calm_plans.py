"""What is about to happen stays as it is, and what the office has pinned always does."""

import pytest

from konsai import Dispatcher
from tests.planning.samples import (
    at,
    booked,
    decision,
    leg,
    link,
    report,
    ride,
    timetable,
    trip,
    valley,
    van,
)


def van_of_bob_after_a_cancellation(saving_m, clock, **more):
    """Bob is on the van at A because Ann had the one at B, which is nearer by half the saving."""
    links = [link("A", "B", 1, saving_m // 2), link("B", "C"), link("B", "D"), link("D", "E")]
    dispatcher = Dispatcher(valley(van(), van("near", "B"), links=links))
    dispatcher.book(ride("ann", "ED", "10:00", vehicle="near"))
    dispatcher.book(ride("bob", "CB", "10:00", **more))
    dispatcher.book(ride("cat", "BC", "16:00"))
    assert decision(dispatcher, "bob").vehicle == "van"
    dispatcher.cancel("ann", at(clock))
    return decision(dispatcher, "bob").vehicle


@pytest.mark.parametrize(
    ("saving_m", "clock", "vehicle"),
    [(400, "08:30", "near"), (400, "09:30", "van"), (5_000, "09:30", "near")],
)
def test_a_ride_within_the_hour_changes_van_only_for_a_real_gain(saving_m, clock, vehicle):
    assert van_of_bob_after_a_cancellation(saving_m, clock) == vehicle


def test_no_search_moves_a_pinned_ride():
    assert van_of_bob_after_a_cancellation(5_000, "08:30", vehicle="van") == "van"


def test_a_ride_within_the_hour_changes_van_to_keep_its_promise():
    dispatcher = booked(valley(van(), van("spare")), ride("ann", "CA", "10:00"))
    dispatcher.report("van", report("delayed", "09:30", delay_s=3_000))
    assert timetable(dispatcher, "spare")[0] == "10:00 pickup ann C"


def test_a_report_does_not_change_the_next_stop_for_a_plan_that_is_no_shorter():
    # Three minutes sooner, the parcel could be fetched before Bob, at the same distance.
    day = [
        ride("ann", "BC", "09:00"),
        ride("bob", "BC", "09:30"),
        trip("box", leg("DC", "09:00-", board_s=600), kind="parcel"),
    ]
    dispatcher = booked(valley(van(home="C")), *day)
    assert timetable(dispatcher)[2] == "09:30 pickup bob B"
    dispatcher.report("van", report("served", "09:00", "ann", "pickup"))
    dispatcher.report("van", report("served", "09:03", "ann", "dropoff"))
    assert timetable(dispatcher)[2] == "09:30 pickup bob B"


def test_others_are_moved_to_make_room_on_the_van_that_a_request_is_pinned_to():
    dispatcher = booked(valley(van(), van("spare")), ride("ann", "EA", "10:00"))
    assert dispatcher.book(ride("bob", "AB", "10:00", vehicle="van")).vehicle == "van"
    assert decision(dispatcher, "ann").vehicle == "spare"


def test_a_pinned_ride_is_not_moved_to_make_room_and_offers_keep_to_the_pin():
    area, ann = valley(van(), van("spare")), ride("ann", "EA", "10:00", vehicle="van")
    bob = ride("bob", "AB", "10:00", vehicle="van")
    refused = booked(area, ann).book(bob)
    assert refused.reason == "fully_booked" and refused.alternatives
    for offer in [*refused.alternatives, *booked(area, ann).availability(bob).times[::40]]:
        assert offer.legs != bob.legs
        assert booked(area, ann).book(bob.model_copy(update={"legs": offer.legs})).vehicle == "van"
