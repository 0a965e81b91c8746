"""Among plans that are equally short, the one that a dispatcher would choose."""

from collections import Counter
from random import Random

import pytest

from konsai import Dispatcher
from konsai.planning.day import Day
from konsai.planning.options import Budget, Options
from konsai.problem.network import Network
from tests.planning.samples import DATE, booked, decision, leg, ride, timetable, trip, valley, van

LOW_RUNGS = Options(effort=100, budget=Budget(whole=0, orders=0))


def order(dispatcher, vehicle="van"):
    return [line[6:] for line in timetable(dispatcher, vehicle)]


def test_a_rider_alights_at_the_first_call_at_her_stop_even_if_she_then_waits_longer():
    there_and_back = trip("ann", leg("DA", "09:00"), leg("AD", "12:00-12:10"))
    dispatcher = booked(valley(), there_and_back, ride("bob", "AB", "09:16-09:26"))
    assert order(dispatcher)[:3] == ["pickup ann D", "dropoff ann A", "pickup bob A"]


def test_a_rider_with_an_appointment_is_not_driven_about_until_it_is_due():
    day = [ride("bob", "DE", "09:30-09:40"), ride("ann", "AD", dropoff="09:00-10:00")]
    assert order(booked(valley(), *day))[:2] == ["pickup ann A", "dropoff ann D"]


def test_a_rider_stays_aboard_at_her_stop_only_while_she_may_not_alight():
    day = [ride("ann", "AC", "09:00", "09:24-"), ride("bob", "CD", "09:11")]
    assert order(booked(valley(), *day))[:2] == ["pickup ann A", "pickup bob C"]


def test_a_rider_alights_before_parcels_are_unloaded():
    day = [ride("box", "AC", "09:00", kind="parcel"), ride("ann", "AC", "09:00-09:10")]
    assert order(booked(valley(), *day))[2:] == ["dropoff ann C", "dropoff box C"]


@pytest.mark.parametrize("policy", ["so", "fcfs"])
@pytest.mark.parametrize("objective", ["vehicle_distance", "total_distance", "total_cost"])
def test_a_parcel_with_only_a_deadline_goes_at_once(policy, objective):
    parcel = ride("box", "AD", dropoff="-16:00", kind="parcel")
    dispatcher = booked(valley(policy=policy, objective=objective), parcel)
    assert timetable(dispatcher) == ["08:00 pickup box A", "08:16 dropoff box D"]


def test_a_parcel_waits_for_a_rider_where_that_is_shorter():
    day = [ride("box", "AD", dropoff="-16:00", kind="parcel"), ride("ann", "AD", "14:00")]
    assert timetable(booked(valley(), *day))[-1] == "14:17 dropoff box D"


@pytest.mark.parametrize("effort", [0, 200])
@pytest.mark.parametrize(
    "scarce", [{"seat": 4, "wheelchair": 1}, {"seat": 2, "wheelchair": 1}, {"seat": 9}]
)
def test_a_walker_leaves_the_scarce_van_free_wherever_it_is_listed(scarce, effort):
    vans = [van("scarce", capacity=scarce), van("plain", capacity={"seat": 4})]
    for fleet in (vans, vans[::-1]):
        dispatcher = Dispatcher(valley(*fleet), effort=effort)
        for i in range(4):
            dispatcher.book(ride(f"r{i}", "DA", f"{9 + 2 * i:02}:00"))
        assert {d.vehicle for d in dispatcher.result().decisions} == {"plain"}


def test_the_search_frees_the_scarce_van_once_another_can_take_over():
    vans = [van("lift", capacity={"seat": 4, "wheelchair": 1}), van("plain", capacity={"seat": 4})]
    dispatcher = Dispatcher(valley(*vans))
    for request in (
        ride("ann", "EA", "09:00"),
        ride("bob", "BA", "09:00"),
        ride("cat", "CA", "15:00"),
    ):
        dispatcher.book(request)
    assert decision(dispatcher, "bob").vehicle == "lift"
    dispatcher.cancel("ann")
    assert decision(dispatcher, "bob").vehicle == "plain"


def test_the_scarce_van_is_used_where_it_is_shorter():
    lift = van("lift", "D", capacity={"seat": 4, "wheelchair": 1})
    dispatcher = booked(valley(van(), lift), ride("ann", "DE", "09:00"))
    assert decision(dispatcher, "ann").vehicle == "lift"


def test_on_a_day_too_large_for_the_whole_diagram_nobody_is_carried_past_their_stop():
    seen = Counter()
    for seed in range(6):
        random, day = Random(seed), Day(Network(valley(van(), van("second"))), DATE, LOW_RUNGS)
        goes_to = {}
        for i in range(24):
            stops, hour = "".join(random.sample("ABCDE", 2)), random.randint(9, 11)
            goes_to[f"r{i}"] = stops[1]
            day.book(ride(f"r{i}", stops, f"{hour:02}:00-{hour:02}:50"), 0)
            day.improve()
        for route in day.routes():
            aboard, here = set(), None
            for visit in route.visits:
                seen["carried past"] += visit.stop != here and here in map(goes_to.get, aboard)
                aboard, here = aboard ^ {visit.request}, visit.stop
                seen["visits"] += 1
    assert seen["visits"] > 200 and not seen["carried past"]


def test_quick_boardings_that_do_not_fit_name_a_step_at_which_they_do():
    pupils = [trip(f"k{i}", leg("BC", "09:00-09:03", board_s=15, alight_s=15)) for i in range(6)]
    bus = van(capacity={"seat": 9})
    refused = booked(valley(bus), *pupils[:4]).book(pupils[4])
    assert "step_s at 15" in refused.message
    booked(valley(bus, step_s=15), *pupils)


def test_the_step_is_not_blamed_where_the_seats_are_full():
    pupils = [trip(f"k{i}", leg("BC", "09:00-09:03", board_s=15, alight_s=15)) for i in range(3)]
    refused = booked(valley(van(capacity={"seat": 2})), *pupils[:2]).book(pupils[2])
    assert refused.reason == "fully_booked" and "step_s" not in refused.message
