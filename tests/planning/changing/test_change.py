from datetime import date

import pytest

from konsai import Change, Dispatcher, InputError, Request, UnknownRequestError, simulate
from tests.planning.samples import (
    DATE,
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

NEXT_DAY = date(2030, 4, 2)
ONE_SEAT = {"capacity": {"seat": 1}}


def round_trip(back="11:00-11:10", **more):
    return trip("ann", leg("BD", "09:00-09:10"), leg("DB", back), **more)


def on_the_next_day(request, placed=None):
    data = request.model_dump_json().replace(str(DATE), str(NEXT_DAY))
    return Request.model_validate_json(data).model_copy(update={"placed_at": placed and at(placed)})


def test_a_change_replaces_the_booking_under_the_same_id():
    day = booked(valley(), ride("ann", "BD", "09:00"))
    changed = day.change(ride("ann", "BE", "10:00"))
    assert (changed.status, changed.changes) == ("accepted", 1)
    assert timetable(day) == ["10:00 pickup ann B", "10:16 dropoff ann E"]
    assert day.result().summary.requests == 1


def test_a_booking_is_not_in_the_way_of_its_own_change():
    day = booked(valley(van(**ONE_SEAT)), ride("ann", "BD", "09:00"))
    assert day.change(ride("ann", "BD", "09:05")).status == "accepted"


def test_a_refused_change_leaves_the_old_booking_and_offers_times_that_work():
    day = booked(valley(van(**ONE_SEAT)), ride("ann", "BD", "09:00"), ride("bob", "BD", "10:00"))
    before = day.result()
    refused = day.change(ride("ann", "BD", "10:00"))
    assert (refused.status, refused.reason) == ("rejected", "fully_booked")
    assert day.result() == before
    offered = ride("ann", "BD", "10:00").model_copy(update={"legs": refused.alternatives[0].legs})
    assert day.change(offered).status == "accepted"


def test_an_unchanged_leg_keeps_its_promise():
    day = booked(valley(), trip("ann", leg("BD", "09:00-10:00"), leg("DB", "12:00-13:00")))
    before = decision(day, "ann").promised
    later = day.change(trip("ann", leg("BD", "09:00-10:00"), leg("DB", "14:00-14:10")))
    assert later.promised[0] == before[0]
    only_back = day.change(trip("ann", leg("DB", "14:00-14:10")))
    assert only_back.promised == later.promised[1:]


def test_a_return_with_no_time_of_its_own_follows_the_way_out():
    def visit(out):
        return trip("ann", leg("BD", out), leg("DB", min_stay_s=1800))

    day = booked(valley(), visit("09:00"))
    assert day.change(visit("13:00")).promised[1].earliest >= at("13:40")


def test_the_alternatives_for_a_return_leave_the_way_out_alone():
    day = booked(valley(van(**ONE_SEAT)), round_trip(), ride("bob", "DA", "13:00"))
    refused = day.change(round_trip("13:00"))
    assert len(refused.alternatives) == 3
    assert all(offer.legs[0] == round_trip().legs[0] for offer in refused.alternatives)


@pytest.mark.parametrize(
    "changed",
    [
        trip("ann", leg("BE", "09:00-09:10"), leg("EB", "11:00-11:10")),
        trip("ann", leg("DB", "11:00-11:10")),
        round_trip(load={"seat": 2}),
        on_the_next_day(round_trip()),
    ],
    ids=["stop", "left out", "load", "date"],
)
def test_a_leg_that_is_picked_up_cannot_change(changed):
    day = booked(valley(), round_trip())
    day.advance(at("10:00"))
    before = day.result()
    refused = day.change(changed)
    assert (refused.reason, refused.cause, refused.leg) == ("too_late", "picked_up", 0)
    assert day.result() == before


def busy_later():
    return valley(van(**ONE_SEAT), van("spare", home="E", hours=("10:00", "17:00")))


def test_after_the_way_out_the_return_may_go_to_another_van():
    day = booked(busy_later(), round_trip(), ride("bob", "AB", "12:00", vehicle="van"))
    assert day.change(round_trip("12:00", placed="10:30")).vehicle == "spare"
    assert timetable(day, "spare") == ["12:00 pickup ann D", "12:11 dropoff ann B"]
    assert legs(day, "ann") == [("done", 0), ("planned", 0)]


def test_so_it_may_while_she_is_still_aboard():
    day = booked(busy_later(), round_trip(), ride("bob", "AB", "12:00", vehicle="van"))
    changed = day.change(round_trip("12:00", placed="09:00:30"))
    assert (changed.vehicle, changed.legs[0].state) == ("spare", "aboard")
    day.advance()
    assert timetable(day)[:2] == ["09:00 pickup ann B", "09:11 dropoff ann D"]
    assert legs(day, "ann") == [("done", 0), ("done", 0)]


def test_a_van_that_has_left_for_the_old_pickup_still_drives_there():
    day = booked(valley(), ride("ann", "DB", "09:00"))
    day.change(ride("ann", "CB", "10:00", placed="08:55"))
    day.advance()
    assert timetable(day) == ["09:00 skipped ann D", "10:00 pickup ann C", "10:06 dropoff ann B"]


def test_a_driver_who_finds_nobody_at_the_old_time_does_not_end_the_new_one():
    day = booked(valley(), ride("ann", "DB", "09:00"))
    day.change(ride("ann", "DB", "09:30", placed="08:55"))
    day.report("van", report("no_show", "09:02", "ann"))
    assert legs(day, "ann") == [("planned", 0)]
    day.report("van", report("no_show", "09:35", "ann"))
    assert legs(day, "ann") == [("no_show", 0)]


@pytest.mark.parametrize("reported_at", ["before", "after"])
def test_a_rider_who_missed_her_return_can_have_another(reported_at):
    day = booked(valley(), round_trip("11:00"))
    missed = report("no_show", "11:03", "ann", leg=1)
    if reported_at == "before":
        day.report("van", missed)
    else:
        day.report("van", report("departed", "10:59", "ann", "pickup", leg=1))
    assert day.change(round_trip("11:20-12:00", placed="11:20")).status == "accepted"
    day.report("van", missed)
    day.advance()
    assert legs(day, "ann") == [("done", 0), ("done", 0)]


def test_a_late_word_that_she_boarded_outranks_the_change():
    day = booked(valley(), ride("ann", "DB", "09:00"))
    day.change(ride("ann", "DB", "10:00", placed="08:58"))
    day.report("van", report("served", "08:57", "ann", "pickup"))
    day.advance()
    assert legs(day, "ann") == [("done", 0)]
    assert not any(line.startswith("10:00") for line in timetable(day))


def test_a_booking_moves_to_another_date_only_if_that_takes_it():
    day = booked(valley(van(days=["mon", "tue"])), ride("ann", "BD", "09:00"))
    assert day.change(on_the_next_day(ride("ann", "BD", "20:00"))).reason == "outside_hours"
    assert [route.date for route in day.result().routes] == [DATE]
    assert day.change(on_the_next_day(ride("ann", "BD", "09:00"))).changes == 1
    result = day.result()
    assert ([route.date for route in result.routes], result.summary.requests) == ([NEXT_DAY], 1)


def test_a_report_on_a_ride_that_has_left_the_date_is_still_taken():
    day = booked(valley(), ride("ann", "DB", "09:00"))
    day.change(on_the_next_day(ride("ann", "DB", "09:00"), placed="08:55"))
    day.report("van", report("no_show", "09:01", "ann"))
    day.advance()
    assert timetable(day) == ["09:01 skipped ann D", "09:00 pickup ann D", "09:11 dropoff ann B"]


def test_a_cancelled_booking_comes_back_only_on_purpose():
    day = booked(valley(), ride("ann", "BD", "09:00"))
    day.cancel("ann")
    assert day.change(ride("ann", "BD", "10:00")).cause == "cancelled"
    assert day.change(ride("ann", "BD", "10:00"), reinstate=True).status == "accepted"


def test_a_rejected_request_may_be_tried_at_another_time():
    day = Dispatcher(valley())
    day.book(ride("ann", "BD", "20:00"))
    assert day.change(ride("ann", "BD", "21:00")).status == "rejected"
    assert day.change(ride("ann", "BD", "10:00")).status == "accepted"
    assert day.result().summary.rejected == 0


def test_an_unknown_request_cannot_be_changed():
    with pytest.raises(UnknownRequestError):
        Dispatcher(valley()).change(ride("ann", "BD", "09:00"))


def test_a_quote_outlives_a_change_of_time_but_not_of_party():
    def area(price):
        return valley(tariff={"list": {"ride": price, "categories": {"child": 0.5}}})

    day = booked(area(300), ride("ann", "BD", "09:00"))
    day.edit_area(area(500))
    assert day.change(ride("ann", "BD", "10:00")).quote == 300
    assert day.change(ride("ann", "BD", "10:00", party={"child": 1})).quote == 250


def test_only_the_return_can_be_dropped():
    day = booked(valley(), round_trip())
    dropped = day.cancel("ann", at("08:00"), from_leg=1)
    assert (dropped.status, legs(day, "ann")) == ("accepted", [("planned", 0), ("cancelled", 0)])
    assert day.cancel("ann", at("08:57")).status == "cancelled"
    assert timetable(day) == ["09:00 skipped ann B"]


def test_a_stay_that_a_delay_eats_up_is_flagged():
    day = booked(valley(), round_trip("09:40-09:45"))
    assert decision(day, "ann").legs[1].squeezed is None
    day.report("van", report("delayed", "08:58", delay_s=1500))
    assert decision(day, "ann").legs[1].squeezed is True


def test_a_file_plays_changes_and_says_which_were_refused():
    lines = [
        ride("ann", "BD", "09:00", placed="07:00"),
        ride("bob", "BD", "12:00", placed="07:00"),
        Change(change=ride("ann", "BD", "10:00"), placed_at=at("07:10")),
        Change(change=ride("bob", "BD", "20:00", placed="07:20")),
    ]
    ann, bob = simulate(valley(), lines).decisions
    assert (ann.promised[0].earliest, ann.refused_change) == (at("10:00"), None)
    assert (bob.promised[0].earliest, bob.refused_change.reason) == (at("12:00"), "outside_hours")
    with pytest.raises(InputError, match=r"line 1: change\.id: no request 'ann'"):
        simulate(valley(), lines[2:])


def test_a_booking_whose_way_out_awaits_a_van_stays_accepted_without_its_return():
    day = booked(valley(), round_trip())
    day.report("van", report("broke_down", "08:00"))
    assert day.cancel("ann", from_leg=1).status == "accepted"


def test_an_unserved_way_out_does_not_hold_back_the_promise_of_a_new_return():
    area = valley(van(), van("late", hours=("13:00", "17:00")), promise_s=None)

    def visit(due):
        return trip("ann", leg("BD", "09:00"), leg("DB", dropoff=due, min_stay_s=18_000))

    day = booked(area, visit("-16:00"))
    day.edit_area(area.model_copy(update={"vehicles": area.vehicles[1:]}), force=True)
    day.cancel("ann", at("08:00"), from_leg=1)
    changed = day.change(visit("-13:40"))
    pickup = day.result().routes[-1].visits[0]
    assert changed.promised[1].earliest <= pickup.time <= changed.promised[1].latest
