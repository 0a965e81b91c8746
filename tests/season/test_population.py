from datetime import date

import pytest

from konsai import InputError, simulate
from konsai.problem.network import Network
from konsai.season.behaviour import Behaviour
from konsai.season.dates import first_date, service_dates
from konsai.season.places import places_of
from konsai.season.population import Population
from tests.season.valley import STOPS, VAN, hourly_buses, valley

MONDAY = date(2030, 4, 1)


def population(area=None, size=200, seed=1, **behaviour):
    network = Network(area or valley())
    return Population(network, places_of(network, {}), size, Behaviour(**behaviour), seed)


def test_needs_depend_on_the_seed_and_the_date_and_not_on_what_was_drawn_before():
    used = population()
    others = used.needs_on(date(2030, 4, 2))
    assert used.needs_on(MONDAY) == population().needs_on(MONDAY)
    assert used.needs_on(MONDAY) not in (others, population(seed=2).needs_on(MONDAY))


def test_more_demand_adds_needs_and_changes_none():
    assert set(population().needs_on(MONDAY)) < set(population(trips=2).needs_on(MONDAY))


def test_needs_come_at_the_stated_rates():
    people = population(size=2000, trips=0.7, parcels=0.35, round_trips=0.6)
    needs = [need for day in range(1, 8) for need in people.needs_on(date(2030, 4, day))]
    trips = [need for need in needs if need.kind == "passenger"]
    assert len(trips) == pytest.approx(1400, rel=0.1)
    assert len(needs) - len(trips) == pytest.approx(700, rel=0.15)
    assert sum(len(trip.ways) == 2 for trip in trips) / len(trips) == pytest.approx(0.6, abs=0.05)


def test_a_trip_goes_between_home_and_the_place_of_its_purpose():
    needs = population(parcels=0, station=0, shop=0, visit=0).needs_on(MONDAY)
    away = [need for need in needs if need.person.home != "clinic"]
    assert away
    assert all(set(w[:2]) == {n.person.home, "clinic"} for n in away for w in n.ways)


def test_an_idle_van_could_serve_each_request_that_is_booked_ahead():
    requests = list(population(same_day=0, will=1).first_requests(MONDAY))
    assert len(requests) > 20
    assert all(simulate(valley(), [r], fares=False).summary.accepted for r in requests)


@pytest.mark.parametrize(("capacity", "kind"), [("seat", "passenger"), ("parcel", "parcel")])
def test_nobody_asks_for_what_no_van_carries(capacity, kind):
    people = population(valley(vehicles=[VAN | {"capacity": {capacity: 4}}]), wheelchairs=1)
    assert {(r.kind, r.load) for r in people.first_requests(MONDAY)} == {(kind, None)}


def test_places_go_by_name_unless_they_are_given():
    network = Network(valley())
    assert places_of(network, {}).destinations["shop"] == ["store"]
    given = places_of(network, {"shop": ["a", "b"], "centre": ["e"]})
    assert given.destinations == {"clinic": ["clinic"], "station": ["station"], "shop": ["a", "b"]}
    assert [given.ring_of(stop) for stop in STOPS] == [2, 2, 2, 1, 1, 1, 0, 0, 0]


def test_nobody_lives_where_no_van_can_go():
    area = valley(stops=[{"id": stop} for stop in (*STOPS, "island hospital")])
    places = places_of(Network(area), {})
    assert (list(places.homes), places.destinations["clinic"]) == (STOPS, ["clinic"])
    with pytest.raises(InputError, match="no van can drive to 'island hospital'"):
        places_of(Network(area), {"clinic": ["island hospital"]})


def test_closed_dates_holidays_and_days_off_are_passed_over():
    weekdays = VAN | {"days": ["mon", "tue", "wed", "thu", "fri"]}
    area = valley(vehicles=[weekdays], holidays="JP", closed=["2030-05-01"])
    dates = service_dates(area, date(2030, 4, 26), 4)
    assert [f"{day:%m-%d}" for day in dates] == ["04-26", "04-30", "05-02", "05-07"]


def test_a_season_begins_while_the_timetable_runs():
    trips = hourly_buses()["trips"]
    ended = [trip | {"since": "2026-10-01", "until": "2027-03-31"} for trip in trips]
    assert first_date(valley(timetable={"trips": trips})) == MONDAY
    assert first_date(valley(timetable={"trips": ended})) == date(2026, 10, 1)
