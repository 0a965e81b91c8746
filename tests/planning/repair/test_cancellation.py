import pytest

from konsai import Cancellation, NothingToCancelError, UnknownRequestError, simulate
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

ROUND_TRIP = trip("ann", leg("CD", "09:00"), leg("DC", "11:00"), placed="07:00")


def cancellation(name, clock):
    return Cancellation(cancel=name, placed_at=at(clock))


@pytest.mark.parametrize(
    ("clock", "states", "lines"),
    [
        ("08:50", ["cancelled", "cancelled"], []),
        ("08:51", ["cancelled", "cancelled"], ["09:00 skipped ann C"]),
        ("09:00", ["cancelled", "cancelled"], ["09:00 skipped ann C"]),
        ("09:01", ["aboard", "cancelled"], ["09:00 pickup ann C", "09:06 dropoff ann D"]),
        ("10:00", ["done", "cancelled"], ["09:00 pickup ann C", "09:06 dropoff ann D"]),
    ],
)
def test_cancelling_drops_the_legs_not_picked_up_but_turns_no_van_round(clock, states, lines):
    dispatcher = booked(valley(), ROUND_TRIP)
    decision = dispatcher.cancel("ann", at(clock))
    assert (decision.status, [leg.state for leg in decision.legs]) == ("cancelled", states)
    assert timetable(dispatcher) == lines


def test_a_rider_who_is_aboard_their_last_leg_has_nothing_to_cancel_and_arrives():
    dispatcher = booked(valley(), ROUND_TRIP)
    with pytest.raises(NothingToCancelError):
        dispatcher.cancel("ann", at("11:01"))
    dispatcher.advance()
    assert legs(dispatcher, "ann") == [("done", 0), ("done", 0)]


def test_nothing_is_left_to_cancel_twice_or_after_a_rejection():
    dispatcher = booked(valley(), ROUND_TRIP)
    dispatcher.cancel("ann")
    dispatcher.book(ride("bob", "BC", "03:00"))
    for name in ("ann", "bob"):
        with pytest.raises(NothingToCancelError):
            dispatcher.cancel(name)
    with pytest.raises(UnknownRequestError):
        dispatcher.cancel("nobody")


@pytest.mark.parametrize("clocks", [["06:00"], ["07:00"], ["07:30", "07:31"], ["06:00", "07:30"]])
def test_in_a_file_a_cancellation_may_overtake_its_request_or_come_twice(clocks):
    result = simulate(valley(), [*(cancellation("ann", clock) for clock in clocks), ROUND_TRIP])
    assert ([d.status for d in result.decisions], result.routes) == (["cancelled"], [])


def test_a_cancellation_frees_the_seat():
    dispatcher = booked(valley(van(capacity={"seat": 1})), ROUND_TRIP)
    assert dispatcher.book(ride("bob", "CD", "11:00")).reason == "fully_booked"
    dispatcher.cancel("ann")
    assert dispatcher.book(ride("bob again", "CD", "11:00")).status == "accepted"


def test_a_cancellation_on_a_delayed_van_puts_back_on_time_whom_it_can():
    riders = ride("ann", "AE", "09:00"), ride("bob", "AB", "09:42")
    dispatcher = booked(valley(van(capacity={"seat": 1})), *riders)
    dispatcher.report("van", report("delayed", "08:50", delay_s=900))
    assert legs(dispatcher, "bob") == [("planned", 5)]
    dispatcher.cancel("ann")
    assert legs(dispatcher, "bob") == [("planned", 0)]


def test_a_cancellation_never_breaks_one_promise_to_mend_another():
    area = valley(van(capacity={"seat": 1}), van("spare", capacity={"seat": 1}))
    riders = ride("ann", "AB", "09:10"), ride("cat", "AC", "08:45"), ride("bob", "AB", "09:00")
    dispatcher = booked(area, *riders)
    dispatcher.report(decision(dispatcher, "bob").vehicle, report("broke_down", "08:00"))
    assert legs(dispatcher, "ann") + legs(dispatcher, "bob") == [("planned", 0), ("planned", 22)]
    dispatcher.cancel("cat")
    assert legs(dispatcher, "ann") == [("planned", 0)]
