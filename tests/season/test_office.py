from datetime import date

import pytest

from konsai.model.times import clock_epoch
from konsai.planning.day import Day
from konsai.planning.options import Options
from konsai.problem.network import Network
from konsai.season.behaviour import Behaviour
from konsai.season.needs import Need, Person, Way
from konsai.season.office import Office
from konsai.season.options import Option, Stage
from konsai.season.setups import Setup
from tests.season.valley import VAN, hourly_buses, valley

DAY, AREA = date(2030, 4, 1), valley(timetable=hourly_buses())


def at(clock):
    return clock_epoch(DAY, clock, AREA.zone)


def office(area=AREA, **setup):
    options = Options(effort=0, explains=False)
    return Office(Network(area), DAY, Setup(1, **setup), Behaviour(), options)


def trip(number, arrives, back=None, takes_buses=True, **fields):
    ways = [Way("e", "clinic", None, at(arrives))]
    ways += [Way("clinic", "e", at(back), None)] if back else []
    person = Person(number, "e", 2, False, takes_buses)
    return Need(person, "passenger", tuple(ways), at("06:00"), 0, **fields)


def metres(of):
    return sum(route.distance_m for route in of.day.routes())


@pytest.mark.parametrize(
    ("steering", "heeds", "pools"), [(True, True, True), (True, False, False), (False, True, False)]
)
def test_steering_moves_a_willing_rider_into_a_van_that_goes_anyway(steering, heeds, pools):
    desk = office(steering=steering)
    desk.serve(trip(1, "10:00"))
    option = desk.serve(trip(2, "11:00", may_move=True, heeds_steering=heeds))
    assert (option.moved_s < 0, metres(desk)) == (pools, 32_000 if pools else 60_000)


def test_a_rider_who_is_refused_takes_the_nearest_other_time_if_the_trip_may_move():
    desk = office(valley(vehicles=[VAN | {"capacity": {"seat": 1}}]))
    desk.serve(trip(1, "10:00"))
    assert desk.serve(trip(2, "10:00")) is None
    assert 0 < abs(desk.serve(trip(3, "10:00", may_move=True)).moved_s) <= 3600
    assert list(desk.day.fleet.requests) == ["trip-1", "trip-3"]


def test_a_round_trip_that_suits_the_bus_needs_no_van():
    desk = office(buses=True)
    option = desk.serve(trip(1, "10:40", back="12:00"))
    assert [(s.departs, s.arrives) for s in option.stages] == [
        (at("10:00"), at("10:35")),
        (at("12:05"), at("12:40")),
    ]
    assert metres(desk) == 0


def test_with_no_bus_out_a_rider_goes_by_van_and_comes_back_by_bus():
    up = [each for each in hourly_buses()["trips"] if each["id"].startswith("up")]
    desk = office(valley(timetable={"trips": up}), buses=True)
    option = desk.serve(trip(1, "10:40", back="12:00"))
    assert [(bool(s.van_leg), s.buses) for s in option.stages] == [(True, 0), (False, 1)]
    assert metres(desk) == 32_000


@pytest.mark.parametrize(("buses", "takes_buses"), [(True, False), (False, True)])
def test_a_bus_needs_both_the_offer_and_a_rider_who_would_take_it(buses, takes_buses):
    option = office(buses=buses).serve(trip(1, "10:40", takes_buses=takes_buses))
    assert [stage.buses for stage in option.stages] == [0]


def test_time_lost_is_waiting_detours_changes_and_part_of_any_move():
    out, back = trip(1, "10:00", back="12:00").ways
    leg = out.leg(1200, AREA.zone)
    option = Option((Stage(out, leg), Stage(back, leg, 1, departs=at("12:05"))), moved_s=-1200)
    times = [at(clock) for clock in ("09:20", "09:50", "12:30", "12:45")]
    losses = option.losses_s(Network(AREA), Behaviour(change_min=5, shift_weight=0.5), times)
    assert [seconds / 60 for seconds in losses] == [40 - 28 + 10, 45 - 28 + 5 + 10]


def test_a_rejection_that_nobody_reads_is_given_no_other_times():
    one_seat = Network(valley(vehicles=[VAN | {"capacity": {"seat": 1}}]))
    for explains in (True, False):
        day = Day(one_seat, DAY, Options(explains=explains))
        _, second = (day.book(trip(n, "10:00").as_asked(600, AREA.zone), 0) for n in (1, 2))
        assert (second.status, bool(second.alternatives)) == ("rejected", explains)
