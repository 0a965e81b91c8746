"""The rules on facts and assumptions, one by one."""

from itertools import permutations

import pytest

from konsai import InputError, NothingToCancelError, Report
from konsai.planning.reports import receiving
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

ANN = ride("ann", "CE", "09:00-09:10")
EGGS = ride("eggs", "BD", "09:00-09:10", kind="parcel")
TWO_VANS = valley(van(), van("spare"))


def states(dispatcher, name):
    return [state for state, _ in legs(dispatcher, name)]


def undo(taken_back, clock):
    return report("withdrawn", clock, report=taken_back.id)


def paying(dispatcher):
    dispatcher.advance()
    return [fare.request for fare in dispatcher.result(fares=True).fares]


def test_the_same_reports_give_the_same_record_in_any_order():
    sent = [
        report("departed", "08:52", "ann", "pickup"),
        report("broke_down", "08:57"),
        report("resumed", "09:20"),
        report("served", "09:26", "ann"),
        report("served", "09:39", "ann"),
    ]
    for order in permutations(sent):
        dispatcher = booked(TWO_VANS, ANN)
        for each in order:
            dispatcher.report("van", each)
        assert timetable(dispatcher) == ["09:26 pickup ann C", "09:39 dropoff ann E"]
        assert (decision(dispatcher, "ann").vehicle, legs(dispatcher, "ann")) == (
            "van",
            [("done", 16)],
        )
        assert [line[6:] for line in timetable(dispatcher, "spare")] in ([], ["skipped ann C"])


def test_a_rider_is_aboard_whichever_vehicle_reports_her_and_takes_up_its_room():
    one_seat = {"capacity": {"seat": 1}}
    dispatcher = booked(valley(van(**one_seat), van("spare", **one_seat)), ANN)
    dispatcher.report("spare", report("served", "08:58", "ann", "pickup"))
    assert timetable(dispatcher) == ["09:00 skipped ann C"]
    assert timetable(dispatcher, "spare") == ["08:58 pickup ann C", "09:09 dropoff ann E"]
    assert dispatcher.book(ride("bob", "CE", "08:59-09:01")).vehicle == "van"


def test_a_pickup_is_not_assumed_where_a_reported_rider_has_the_seat():
    dispatcher = booked(valley(van(capacity={"seat": 1})), ANN, ride("cat", "CA", "10:00-10:10"))
    dispatcher.advance(at("09:05"))
    dispatcher.report("van", report("served", "08:58", "cat", "pickup"))
    assert (states(dispatcher, "ann"), states(dispatcher, "cat")) == (["planned"], ["aboard"])
    actions = [line[6:] for line in timetable(dispatcher) if "skipped" not in line]
    assert actions == ["pickup cat C", "dropoff cat A", "pickup ann C", "dropoff ann E"]


@pytest.mark.parametrize("cancelled", ["08:55", "09:02"])
def test_a_rider_who_is_reported_aboard_arrives_though_she_had_cancelled(cancelled):
    dispatcher = booked(valley(), ANN)
    dispatcher.report("van", report("departed", "08:50"))
    assert dispatcher.cancel("ann", at(cancelled)).status == "cancelled"
    dispatcher.report("van", report("served", "09:01", "ann", "pickup"))
    assert (decision(dispatcher, "ann").status, paying(dispatcher)) == ("accepted", ["ann"])


def test_a_no_show_is_expected_of_a_van_that_another_has_relieved():
    dispatcher = booked(TWO_VANS, ANN)
    dispatcher.report("van", report("delayed", "08:55", delay_s=900))
    dispatcher.report("van", report("no_show", "09:15", "ann"))
    assert timetable(dispatcher, "spare") == ["09:05 pickup ann C", "09:16 dropoff ann E"]


def test_another_van_takes_over_a_rider_from_one_that_broke_down():
    dispatcher = booked(TWO_VANS, ANN)
    dispatcher.report("van", report("served", "09:00", "ann", "pickup"))
    dispatcher.report("van", report("broke_down", "09:02"))
    dispatcher.report("spare", report("served", "09:30", "ann", "pickup"))
    assert timetable(dispatcher, "spare") == ["09:30 pickup ann C", "09:41 dropoff ann E"]


@pytest.mark.parametrize(("clock", "state"), [("09:29:59", "planned"), ("09:30", "done")])
def test_after_departed_a_visit_is_not_assumed_until_it_is_half_an_hour_overdue(clock, state):
    dispatcher = booked(valley(), ANN)
    dispatcher.report("van", report("departed", "08:50", "ann", "pickup"))
    dispatcher.advance(at(clock))
    assert states(dispatcher, "ann") == [state]


@pytest.mark.parametrize(
    "later",
    [
        report("departed", "09:02", "ann", "dropoff"),
        report("departed", "09:02"),
        report("delayed", "09:03", "ann", "dropoff", delay_s=60),
    ],
    ids=lambda later: later.id,
)
def test_a_later_report_implies_the_visit_that_was_left_for(later):
    dispatcher = booked(valley(), ANN)
    dispatcher.report("van", report("departed", "08:50", "ann", "pickup"))
    dispatcher.report("van", later)
    assert states(dispatcher, "ann") == ["aboard"]
    with pytest.raises(NothingToCancelError):
        dispatcher.cancel("ann")


def test_a_cancellation_made_while_waiting_outlasts_the_half_hour():
    dispatcher = booked(valley(), ANN)
    dispatcher.report("van", report("departed", "08:50", "ann", "pickup"))
    dispatcher.cancel("ann", at("09:20"))
    assert (paying(dispatcher), timetable(dispatcher)) == ([], ["09:00 skipped ann C"])


def test_a_standby_is_reported_like_a_break():
    dispatcher = booked(valley(), ride("cat", "DA", "15:00-15:10"))
    dispatcher.report("van", report("departed", "08:00", "cat"))
    assert timetable(dispatcher)[:2] == ["08:15 standby D", "15:00 pickup cat D"]
    dispatcher.report("van", report("served", "08:22", None, "standby"))
    standby = dispatcher.result().routes[0].visits[0]
    assert (f"{standby.time:%H:%M}", standby.request, standby.reported) == ("08:22", None, "served")


def test_a_van_that_left_early_is_not_free_before_it_has_arrived():
    dispatcher = booked(valley(), ride("cat", "EA", "15:00-15:10"))
    dispatcher.report("van", report("departed", "08:00", "cat"))
    assert dispatcher.book(ride("bob", "AB", "08:05-08:30")).status == "rejected"
    assert dispatcher.book(ride("dan", "ED", "08:20-08:25")).status == "accepted"
    assert timetable(dispatcher)[:2] == ["08:20 standby E", "08:20 pickup dan E"]


def test_a_request_stays_with_the_van_that_has_left_early_for_it():
    dispatcher = booked(TWO_VANS, ride("cat", "EA", "15:00-15:10"))
    dispatcher.report("van", report("departed", "08:00", "cat"))
    booking = dispatcher._days[at("08:00").date()].fleet.bookings["cat"]
    assert booking.arrangement.pinned


def test_a_return_waits_for_an_outward_leg_that_is_late_on_another_van():
    home = trip("ann", leg("AE", "09:00-09:10"), leg("EA", "10:00-10:10"))
    dispatcher = booked(TWO_VANS, home)
    dispatcher.report("van", report("broke_down", "09:05"))
    assert decision(dispatcher, "ann").vehicle == "spare"
    dispatcher.report("van", report("resumed", "09:55"))
    assert timetable(dispatcher)[1:3] == ["10:15 dropoff ann E", "10:16 pickup ann E"]
    assert timetable(dispatcher, "spare") == ["10:00 skipped ann E"]


def test_nobody_pays_for_a_leg_that_a_late_report_shows_was_not_made():
    dispatcher = booked(valley(), ANN)
    assert paying(dispatcher) == ["ann"]
    dispatcher.report("van", report("broke_down", "09:05"))
    assert (states(dispatcher, "ann"), paying(dispatcher)) == (["unserved"], [])


def test_a_no_show_reported_ahead_for_a_middle_leg_leaves_the_other_legs():
    errands = trip("ann", leg("BC", "09:00"), leg("CD", "10:00"), leg("DB", "11:00"))
    dispatcher = booked(valley(), errands)
    dispatcher.report("van", report("no_show", "08:00", "ann", leg=1))
    dispatcher.advance()
    assert states(dispatcher, "ann") == ["done", "no_show", "done"]


@pytest.mark.parametrize("room", ["cancellation", "no-show", "withdrawal"])
def test_a_late_leg_is_tried_again_when_room_appears(room):
    one_seat = {"capacity": {"seat": 1}}
    area = valley(van(**one_seat), van("spare", **one_seat))
    dispatcher = booked(area, ride("bob", "AE", "08:55-08:56"), ANN)
    assert decision(dispatcher, "ann").vehicle == "spare"
    slip = report("broke_down", "08:30")
    dispatcher.report("spare", slip)
    assert legs(dispatcher, "ann") == [("planned", 17)]
    if room == "cancellation":
        dispatcher.cancel("bob", at("08:40"))
    elif room == "no-show":
        dispatcher.report("van", report("no_show", "08:55", "bob"))
    else:
        dispatcher.report("spare", undo(slip, "08:40"))
    assert legs(dispatcher, "ann") == [("planned", 0)]


def test_an_unserved_leg_is_tried_again_after_a_cancellation():
    short = {"capacity": {"seat": 1}, "hours": ("08:00", "09:45")}
    dispatcher = booked(
        valley(van(**short), van("spare", **short)), ride("bob", "AE", "08:55"), ANN
    )
    dispatcher.report("spare", report("broke_down", "08:30"))
    assert states(dispatcher, "ann") == ["unserved"]
    dispatcher.cancel("bob")
    assert legs(dispatcher, "ann") == [("planned", 0)]


def test_a_van_added_by_an_edit_fetches_the_rider_that_a_delayed_one_is_driving_to():
    dispatcher = booked(valley(), ANN)
    dispatcher.report("van", report("delayed", "08:52", delay_s=3600))
    dispatcher.edit_area(TWO_VANS)
    assert timetable(dispatcher, "spare")[0] == "09:02 pickup ann C"


def test_a_deadline_that_cannot_be_kept_is_marked():
    dispatcher = booked(
        valley(), ride("ann", "CE", "09:00-09:10", "-09:20"), ride("bob", "ED", "09:15")
    )
    dispatcher.report("van", report("delayed", "08:55", delay_s=600))
    marks = [d.to_json()["legs"] for d in dispatcher.result().decisions]
    assert marks[0] == [{"state": "planned", "late_s": 60, "missed_deadline": True}]
    assert "missed_deadline" not in marks[1][0] and marks[1][0]["late_s"] > 0


def test_a_rider_goes_to_the_van_that_makes_her_train_though_her_pickup_is_later():
    area = valley(van(), van("spare", hours=("09:10", "17:00")))
    train = ride("ann", "CE", "09:00-09:10", "-09:32")
    dispatcher = booked(area, ride("bob", "AB", "08:45"), train)
    dispatcher.report("van", report("delayed", "08:48", delay_s=1500))
    assert timetable(dispatcher, "spare") == ["09:20 pickup ann C", "09:31 dropoff ann E"]


@pytest.mark.parametrize(
    "slip",
    [
        report("no_show", "09:00", "ann"),
        report("served", "08:56", "ann", "dropoff"),
        report("broke_down", "08:56"),
        report("broke_down", "09:01"),
        report("delayed", "08:56", delay_s=3600),
        report("departed", "08:56", "bob"),
    ],
    ids=lambda slip: slip.id,
)
@pytest.mark.parametrize("order", [1, -1])
def test_a_withdrawn_report_leaves_no_trace_even_if_the_withdrawal_comes_first(slip, order):
    requests = ANN, ride("bob", "ED", "09:30-09:40")
    untouched, dispatcher = booked(valley(), *requests), booked(valley(), *requests)
    for each in [slip, undo(slip, "09:01")][::order]:
        dispatcher.report("van", each)
    untouched.advance(at("09:01"))
    assert timetable(dispatcher) == timetable(untouched)
    assert legs(dispatcher, "ann") + legs(dispatcher, "bob") == [("aboard", 0), ("planned", 0)]


def test_a_withdrawal_can_be_withdrawn_and_only_by_its_own_vehicle():
    dispatcher = booked(TWO_VANS, ANN)
    absent = report("no_show", "09:00", "ann")
    dispatcher.report("van", absent)
    dispatcher.report("spare", undo(absent, "09:01"))
    assert states(dispatcher, "ann") == ["no_show"]
    dispatcher.report("van", undone := undo(absent, "09:01"))
    dispatcher.report("van", undo(undone, "09:01:00"))
    assert states(dispatcher, "ann") == ["no_show"]


def test_a_slip_is_withdrawn_after_the_date_has_turned():
    dispatcher = booked(valley(), ANN)
    dispatcher.report("van", slip := report("no_show", "09:00", "ann"))
    fields = {"id": "undo", "type": "withdrawn", "time": "2030-04-02T08:00", "report": slip.id}
    dispatcher.report("van", Report.parse(fields))
    dispatcher.advance()
    assert states(dispatcher, "ann") == ["done"]


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"type": "withdrawn"}, "report"),
        ({"type": "withdrawn", "report": "1"}, "report"),
        ({"type": "resumed", "report": "0"}, "report"),
        ({"type": "undelivered"}, "request"),
    ],
)
def test_a_report_that_lacks_what_its_type_needs_is_refused(fields, field):
    with pytest.raises(InputError) as refusal:
        Report.parse({"id": "1", "time": at("09:00")} | fields)
    assert refusal.value.problems[0].field == field


def test_an_undelivered_parcel_keeps_its_room_and_goes_back():
    dispatcher = booked(valley(van(capacity={"parcel": 1})), EGGS)
    dispatcher.report("van", report("undelivered", "09:12", "eggs"))
    assert timetable(dispatcher) == [
        "09:00 pickup eggs B",
        "09:12 skipped eggs D",
        "09:22 dropoff eggs B",
    ]
    assert dispatcher.book(ride("milk", "DE", "09:12-09:15", kind="parcel")).status == "rejected"
    dispatcher.report("van", report("served", "09:25", "eggs", "dropoff"))
    assert timetable(dispatcher)[2:] == ["09:25 dropoff eggs B"]
    assert (legs(dispatcher, "eggs"), paying(dispatcher)) == ([("undelivered", 0)], ["eggs"])


def test_a_parcel_that_is_taken_a_moment_after_all_is_delivered():
    dispatcher = booked(valley(), EGGS)
    dispatcher.report("van", report("undelivered", "09:11", "eggs"))
    dispatcher.report("van", report("served", "09:13", "eggs", "dropoff"))
    assert (timetable(dispatcher)[1:], states(dispatcher, "eggs")) == (
        ["09:13 dropoff eggs D"],
        ["done"],
    )


def test_the_later_legs_of_an_undelivered_parcel_are_not_made():
    crate = trip("crate", leg("BD", "09:00"), leg("DE", "11:00"), kind="parcel")
    dispatcher = booked(valley(), crate)
    dispatcher.advance(at("12:00"))
    dispatcher.report("van", report("undelivered", "09:11", "crate"))
    assert states(dispatcher, "crate") == ["undelivered", "unserved"]
    assert timetable(dispatcher)[-1].endswith("dropoff crate B")


def test_a_pickup_tapped_after_its_drop_off_does_not_move_the_drop_off():
    dispatcher = booked(valley(), ANN)
    dispatcher.report("van", report("served", "09:11", "ann", "dropoff"))
    dispatcher.report("van", report("served", "16:00", "ann", "pickup"))
    assert timetable(dispatcher) == ["09:11 pickup ann C", "09:11 dropoff ann E"]


def test_past_the_limit_a_vehicles_reports_are_refused(monkeypatch):
    monkeypatch.setattr(receiving, "MAX_REPORTS_PER_VEHICLE_DAY", 2)
    dispatcher = booked(valley(), ANN)
    for clock in ("08:01", "08:02", "08:02"):
        dispatcher.report("van", report("resumed", clock))
    with pytest.raises(InputError, match="the limit"):
        dispatcher.report("van", report("resumed", "08:03"))


def test_leaving_for_an_outward_drop_off_after_the_return_implies_no_second_trip():
    dispatcher = booked(valley(), trip("ann", leg("CD", "09:00"), leg("DC", "11:00")))
    dispatcher.report("van", report("served", "08:30", "ann", "dropoff", leg=1))
    dispatcher.report("van", report("departed", "08:31", "ann", "dropoff", leg=0))
    assert states(dispatcher, "ann") == ["unserved", "done"]


def test_a_delay_that_names_a_visit_shows_it_is_still_to_come_however_overdue():
    dispatcher = booked(valley(), ANN)
    dispatcher.report("van", report("departed", "08:50", "ann", "pickup"))
    dispatcher.report("van", report("delayed", "09:45", "ann", "pickup", delay_s=300))
    assert timetable(dispatcher)[0] == "09:50 pickup ann C"


def test_a_leg_after_a_no_show_still_waits_for_the_one_before_that():
    errands = trip("ann", leg("AE", "09:00"), leg("ED", "09:30"), leg("DA", "09:45-09:55"))
    dispatcher = booked(TWO_VANS, errands)
    dispatcher.report("van", report("no_show", "08:30", "ann", leg=1))
    dispatcher.report("van", report("delayed", "09:05", delay_s=3600))
    dispatcher.advance()
    visits = [v for route in dispatcher.result().routes for v in route.visits if v.leg != 1]
    assert [v.leg for v in sorted(visits, key=lambda v: v.time)] == [0, 0, 2, 2]
