from datetime import date

import pytest

from konsai import BrokenBookingsError, Dispatcher, InputError, Request
from tests.planning.samples import DATE, STOPS, at, booked, leg, legs, ride, trip, valley, van


def refusal(decision):
    return decision.reason, decision.cause, decision.leg


def placed(request, clock, day=DATE):
    return request.model_copy(update={"placed_at": at(clock, day)})


def between(kind, ready, due, name="box"):
    windows = {"pickup": {"earliest": ready}, "dropoff": {"latest": due}}
    return Request.parse({"id": name, "kind": kind, "legs": [{"from": "B", "to": "D", **windows}]})


@pytest.mark.parametrize(
    ("rules", "clock", "day", "expected"),
    [
        ({"notice_s": 3600}, "09:00", DATE, None),
        ({"notice_s": 3600}, "09:01", DATE, ("too_late", "notice")),
        ({"cutoff": {"days_before": 1, "time": "17:00"}}, "17:00", date(2030, 3, 31), None),
        (
            {"cutoff": {"days_before": 1, "time": "17:00"}},
            "17:01",
            date(2030, 3, 31),
            ("too_late", "cutoff"),
        ),
        ({"opens_days": 7}, "00:00", date(2030, 3, 25), None),
        ({"opens_days": 7}, "23:59", date(2030, 3, 24), ("too_early", "not_open")),
    ],
)
def test_booking_rules_bind_apps_and_not_the_office(rules, clock, day, expected):
    request, area = placed(ride("ann", "BD", "10:00"), clock, day), valley(booking=rules)
    decided = Dispatcher(area).book(request, by_app=True)
    assert (decided.reason, decided.cause) == (expected or (None, None))
    assert Dispatcher(area).book(request).status == "accepted"


def test_an_app_is_offered_and_promised_only_times_that_leave_notice():
    day = Dispatcher(valley(booking={"notice_s": 3600}))
    soon = ride("ann", "BD", "09:10", placed="09:00")
    assert day.availability(soon, by_app=True).times[0].legs[0].pickup.earliest == at("10:00")
    assert day.book(soon, by_app=True).alternatives[0].legs[0].pickup.earliest == at("10:00")
    wide = day.book(ride("bob", "BD", "09:10-10:30"), by_app=True)
    assert wide.promised[0].earliest >= at("10:00")


def test_an_app_cannot_change_a_ride_to_a_time_without_notice():
    day = booked(valley(booking={"notice_s": 3600}), ride("ann", "BD", "12:00"))
    assert day.change(ride("ann", "BD", "09:30", placed="09:00"), by_app=True).cause == "notice"


@pytest.mark.parametrize(
    ("day", "cause"),
    [("2030-04-29", "holiday"), ("2030-05-06", "holiday"), ("2030-04-30", None)],
    ids=["Showa Day", "in place of a Sunday's", "working day"],
)
def test_an_area_is_closed_on_its_public_holidays(day, cause):
    request = between("passenger", f"{day}T09:00", f"{day}T10:00")
    assert Dispatcher(valley(holidays="jp")).book(request).cause == cause


@pytest.mark.parametrize("code", ["Japan", "XX", "JP-NOWHERE", "", "utils"])
def test_an_unknown_country_is_refused(code):
    with pytest.raises(InputError, match=r"holidays: .* is not a country code"):
        valley(holidays=code)


def with_d_closed():
    return valley(stops=[{"id": s, "closed": [str(DATE)] if s == "D" else []} for s in STOPS])


def test_a_closed_stop_cannot_be_booked_but_is_driven_through():
    day = Dispatcher(with_d_closed())
    refused = day.book(trip("ann", leg("AB", "09:00"), leg("BD", "11:00")))
    assert refusal(refused) == ("unreachable", "stop_closed", 1)
    assert day.availability(ride("bob", "BD", "09:00")).times == []
    assert day.book(ride("cho", "CE", "09:00")).status == "accepted"


def test_closing_a_stop_breaks_its_bookings_but_strands_nobody_who_has_set_out():
    there_and_back = trip("ann", leg("BD", "09:00"), leg("DB", "12:00"))
    day = booked(valley(), there_and_back, ride("bob", "BD", "14:00"))
    day.advance(at("10:00"))
    with pytest.raises(BrokenBookingsError) as error:
        day.edit_area(with_d_closed())
    assert error.value.requests == ["bob"]
    day.edit_area(with_d_closed(), force=True)
    assert (legs(day, "ann")[1], legs(day, "bob")) == (("planned", 0), [("unserved", 0)])
    day.edit_area(valley())
    assert legs(day, "bob") == [("planned", 0)]


@pytest.mark.parametrize(("back", "cause"), [("12:15", "break"), ("18:00", "shift")])
def test_a_refusal_names_the_leg_and_tells_a_break_from_the_end_of_the_shift(back, cause):
    lunch = {"stop": "A", "earliest": "12:00", "latest": "12:00", "duration_s": 3600}
    day = Dispatcher(valley(van(breaks=[lunch])))
    refused = day.book(trip("ann", leg("BD", "09:00"), leg("DB", back)))
    assert refusal(refused) == ("outside_hours", cause, 1)


def dates(day):
    return [str(route.date) for route in day.result().routes]


def test_a_parcel_goes_on_the_first_date_that_can_serve_it():
    day = Dispatcher(valley(closed=["2030-04-02"]))
    assert day.book(between("parcel", "2030-04-01T18:00", "2030-04-05T12:00")).status == "accepted"
    assert dates(day) == ["2030-04-03"]
    assert day.cancel("box").status == "cancelled"


def test_a_parcel_passes_over_a_date_that_is_full():
    area = valley(van(hours=("08:00", "08:35"), capacity={"parcel": 1}))
    first, second = (between("parcel", "2030-04-01T08:00", "2030-04-02T12:00", n) for n in "ab")
    assert dates(booked(area, first, second)) == ["2030-04-01", "2030-04-02"]


def test_a_parcel_that_no_date_can_serve_is_rejected_once():
    day = Dispatcher(valley())
    assert day.book(between("parcel", "2030-04-01T18:00", "2030-04-02T07:00")).reason
    assert day.result().summary.requests == 1


def test_a_passenger_keeps_the_date_of_the_first_stated_time():
    request = between("passenger", "2030-04-01T18:00", "2030-04-02T12:00")
    assert Dispatcher(valley()).book(request).reason == "outside_hours"
