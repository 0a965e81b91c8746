import datetime as dt

import pytest

from konsai import Area, Dispatcher, Report, Request
from konsai.figures.counting import count_day
from konsai.figures.counts import Counts, DayCounts, statistics_of
from konsai.figures.daily_log import daily_log
from konsai.figures.day_so_far import DaySoFar
from konsai.figures.trip import Trip
from konsai.problem.network import Network
from tests.services.hamlet import DATE, hamlet, ride

PRICES = {"ride": 300, "parcel": 200, "categories": {"child": 0.5}}


def at(clock):
    return dt.datetime.fromisoformat(f"{DATE}T{clock}+09:00")


def exactly(clock, origin="farm", destination="shop"):
    pickup = dict.fromkeys(("earliest", "latest"), at(clock).isoformat())
    return {"from": origin, "to": destination, "pickup": pickup}


ROUND_TRIP = [exactly("10:00"), exactly("14:00", "shop", "farm")]
AT_NIGHT = [exactly("22:00")]


class Office:
    """The farm is 2 km from the depot, and the shop 4 km beyond it."""

    def __init__(self, vans=("van-1",)):
        self.area = Area.parse(hamlet(vans=vans, tariff={"list": PRICES}))
        self.dispatcher, self.network = Dispatcher(self.area, effort=0), Network(self.area)
        self.requests, self.reports = {}, []

    def book(self, name, legs, **fields):
        self.requests[name] = Request.parse(ride(name, legs=legs) | fields)
        return self.dispatcher.book(self.requests[name])

    def report(self, kind, clock, van="van-1", **fields):
        said = {"id": f"{kind}-{clock}", "type": kind, "time": at(clock).isoformat()} | fields
        self.reports.append(Report.parse(said))
        self.dispatcher.report(van, self.reports[-1])

    def day(self, clock):
        self.dispatcher.advance(at(clock))
        contacts = {name: request.contact or "" for name, request in self.requests.items()}
        result, now = self.dispatcher.result(fares=True), int(at(clock).timestamp())
        trips = {name: Trip(**request.model_dump()) for name, request in self.requests.items()}
        return DaySoFar(self.area.tariff, trips, result, now, contacts)

    def total(self, clock="23:00"):
        return Counts.sum_of(count_day(self.day(clock), self.network).parts)

    def log(self, clock="23:00"):
        day = self.day(clock)
        return daily_log(day, self.network, day.result.routes[0], self.reports, Counts())


@pytest.fixture
def office():
    return Office()


def test_only_what_has_happened_is_counted(office):
    office.book("family", ROUND_TRIP, party={"adult": 1, "child": 2}, load={"seat": 3})
    assert office.total("09:00") == Counts()
    assert office.total("10:05") == Counts(vehicle_distance_m=2000, cost=200)
    assert office.total("12:00") == Counts(
        passengers=3, vehicle_distance_m=6000, loaded_distance_m=4000, takings=600, cost=600
    )
    assert office.total() == Counts(
        passengers=6, vehicle_distance_m=12_000, loaded_distance_m=8000, takings=1200, cost=1200
    )


def test_a_shared_road_is_loaded_once_and_luggage_is_no_parcel(office):
    office.book("shopper", [exactly("10:00")], load={"seat": 1, "parcel": 1})
    office.book("eggs", [exactly("10:01")], kind="parcel", load={"parcel": 2})
    total = office.total()
    assert (total.passengers, total.parcels, total.loaded_distance_m) == (1, 2, 4000)


def test_cancelling_the_return_keeps_the_outward_ride(office):
    office.book("p", ROUND_TRIP)
    office.dispatcher.cancel("p", at("11:00"))
    total = office.total()
    assert (total.passengers, total.takings, total.cancelled) == (1, 300, 1)


def test_a_no_show_is_no_passenger_but_its_drive_is_a_cost(office):
    office.book("p", [exactly("10:00")])
    office.report("no_show", "10:03", request="p")
    assert office.total() == Counts(no_shows=1, vehicle_distance_m=4000, cost=400)


def test_a_parcel_that_went_back_was_not_delivered(office):
    office.book("eggs", [exactly("10:00")], kind="parcel")
    office.report("undelivered", "10:12", request="eggs")
    total = office.total()
    assert (total.parcels, total.takings, total.loaded_distance_m) == (0, 200, 8000)


def test_each_van_counts_the_leg_that_it_made():
    office = Office(("van-1", "van-2"))
    office.report("broke_down", "11:00", office.book("p", ROUND_TRIP).vehicle)
    day = office.day("23:00")
    vans = count_day(day, office.network).vehicles
    assert [(van.passengers, van.takings) for van in vans.values()] == [(1, 300), (1, 300)]
    distances = {route.vehicle: route.distance_m for route in day.result.routes}
    assert {name: van.vehicle_distance_m for name, van in vans.items()} == distances


def test_only_reported_pickups_are_on_time_or_late(office):
    for name, clock in (("prompt", "09:00"), ("late", "11:00"), ("unreported", "13:00")):
        office.book(name, [exactly(clock)])
    assert office.total("08:00").on_time is None
    office.report("served", "09:00", request="prompt", action="pickup")
    office.report("served", "11:04", request="late", action="pickup")
    total = office.total()
    assert (total.passengers, total.reported_pickups, total.on_time) == (3, 2, 0.5)


@pytest.mark.parametrize(
    ("callers", "refusals"),
    [
        ([{"rider": "r1"}] * 3, 1),
        ([{"contact": "000-0000-0001"}, {"contact": "０００００００００01"}], 1),
        ([{"rider": "r1"}, {"rider": "r2"}, {"contact": "r1"}], 3),
        ([{}, {}], 2),
        ([{"rider": "r1"}, {"rider": "r1", "legs": [exactly("22:00", "farm", "clinic")]}], 2),
        ([{"rider": "r1"}, {"rider": "r1"}, {"rider": "r1", "legs": ROUND_TRIP}], 0),
        ([{"rider": "r1", "legs": ROUND_TRIP}, {"rider": "r1"}], 1),
    ],
)
def test_one_callers_tries_for_a_trip_are_one_refusal(office, callers, refusals):
    decisions = [office.book(f"p{i}", **{"legs": AT_NIGHT} | c) for i, c in enumerate(callers)]
    total = office.total()
    assert total.rejected == refusals
    assert total.rejected_requests == sum(d.status == "rejected" for d in decisions)


def test_a_periods_punctuality_weighs_every_pickup_alike():
    def day(van, on_time, reported):
        counts = Counts(on_time_pickups=on_time, reported_pickups=reported)
        return DayCounts.model_validate_json(DayCounts(vehicles={van: counts}).encode())

    days = {dt.date(2030, 5, 1): day("b", 9, 9), dt.date(2030, 4, 30): day("a", 0, 1)}
    statistics = statistics_of(days, "JPY")
    assert statistics.total.on_time == 0.9
    assert [(m.month, m.on_time) for m in statistics.months] == [("2030-04", 0), ("2030-05", 1)]
    assert [van.vehicle for van in statistics.vehicles] == ["a", "b"]


def test_a_log_tells_reported_times_from_those_worked_out(office):
    office.book("p", ROUND_TRIP, load={"seat": 2})
    assert office.log("08:00") is None
    office.report("departed", "09:52", request="p", action="pickup")
    office.report("served", "10:00", request="p", action="pickup")
    assert (office.log("12:00").ended, office.log("12:00").collected) == (None, 600)
    log = office.log()
    assert tuple(vars(log.started).values()) == ("depot", at("09:52"), True)
    assert tuple(vars(log.ended).values()) == ("depot", at("14:17"), False)
    assert [(c.stop, c.people, c.distance_m, c.reported) for c in log.calls] == [
        ("farm", 2, 2000, True),
        ("shop", 2, 4000, False),
        ("shop", 2, 0, False),
        ("farm", 2, 4000, False),
    ]


def test_a_log_ends_where_the_van_broke_down_and_omits_what_was_withdrawn(office):
    office.book("p", ROUND_TRIP)
    office.report("delayed", "10:30", delay_s=600)
    office.report("withdrawn", "10:31", report="delayed-10:30")
    office.report("broke_down", "11:00")
    log = office.log()
    assert tuple(vars(log.started).values()) == ("depot", at("09:55"), False)
    assert tuple(vars(log.ended).values()) == ("shop", at("11:00"), True)
    assert [incident.type for incident in log.incidents] == ["broke_down"]
