from datetime import date, datetime

import pytest

import konsai
from konsai.model.area import Area
from konsai.model.errors import BrokenBookingsError
from konsai.model.request import Change, Request
from konsai.problem.network import Network
from konsai_services.cli.day_report.final_requests import final_requests
from tests.formats.samples import problems_of
from tests.roads.maps import DATE, FARM_BRIDGE, LANDSLIDE, position, ride, valley

DAY = date.fromisoformat(DATE)
DATES = ["2030-03-31", DATE, "2030-04-02"]


@pytest.fixture(scope="module")
def closing(tmp_path_factory):
    fields = valley(tmp_path_factory.mktemp("valley"))
    return lambda *closures, **more: Area.parse(fields | {"road_closures": [*closures]} | more)


def rider(*trip, **leg):
    return Request.parse(ride(*trip, **leg))


def links(*roads):
    return {
        "links": [{"from": a, "to": b, "duration_s": m // 10, "distance_m": m} for a, b, m in roads]
    }


RING = links(
    ("depot", "shop", 500),
    ("shop", "clinic", 3500),
    ("clinic", "farm", 2000),
    ("farm", "depot", 4000),
)


def test_plans_quotes_and_fares_go_by_the_detour_on_its_dates_alone(closing):
    lines = [
        rider(day + at, "shop", "clinic", day, at) for day in DATES for at in ("09:00", "09:01")
    ]
    result = konsai.simulate(closing(LANDSLIDE), lines, effort=0)
    assert [route.distance_m for route in result.routes] == [8000, 12000, 8000]
    assert [decision.quote for decision in result.decisions[::2]] == [800, 1200, 800]
    assert [fare.share for fare in result.fares[::2]] == [400, 600, 400]


def test_offers_allow_for_the_detour(closing):
    dispatcher = konsai.Dispatcher(closing(LANDSLIDE))
    first = [
        dispatcher.availability(rider("a", "clinic", "shop", day)).times[0].legs[0].pickup.earliest
        for day in DATES
    ]
    assert [f"{moment:%H:%M}" for moment in first] == ["08:09", "08:12", "08:09"]


def test_a_stop_beyond_a_closure_is_unreachable_until_it_is_reopened(closing):
    lines = [rider(day, "farm", "clinic", day) for day in DATES]
    decisions = konsai.simulate(closing(FARM_BRIDGE), lines, fares=False).decisions
    assert [decision.reason for decision in decisions] == [None, "unreachable", "unreachable"]


def test_a_van_whose_break_is_cut_off_stays_in_and_the_area_still_runs(closing):
    van = closing().vehicles[0].model_dump()
    rest = {"stop": "farm", "earliest": "12:00", "latest": "13:00", "duration_s": 600}
    area = closing(FARM_BRIDGE, vehicles=[van | {"breaks": [rest]}, van | {"id": "van-2"}])
    assert konsai.simulate(area, [rider("a", "shop", "clinic")]).decisions[0].vehicle == "van-2"


def test_closures_add_up_where_their_dates_overlap(closing):
    over_the_pass = {"id": "snow", "from": DATES[0], "to": DATE, "at": [position(2, 1)]}
    network = Network(closing(LANDSLIDE | {"to": DATES[2]}, over_the_pass))
    paths = [network.on(date.fromisoformat(day)).path("depot", "clinic") for day in DATES]
    assert [path and path[1] for path in paths] == [4000, None, 6000]
    assert network.on(DAY).on(date(2030, 5, 1)).path("depot", "clinic")[1] == 4000


@pytest.mark.parametrize(
    ("blocked", "to_shop", "to_clinic"),
    [
        ((0.25, 0), None, None),
        ((0.75, 0), 500, None),
        ((1, 0), 500, None),
        ((3.5, 0.03), 500, None),
    ],
)
def test_a_stop_on_a_closed_road_is_reached_from_its_own_side(closing, blocked, to_shop, to_clinic):
    network = Network(closing(LANDSLIDE | {"at": [position(*blocked)]})).on(DAY)
    paths = [network.path("depot", stop) for stop in ("shop", "clinic")]
    assert [path and path[1] for path in paths] == [to_shop, to_clinic]


def test_a_stop_at_the_very_point_is_no_way_through(closing):
    network = Network(closing(LANDSLIDE | {"at": [position(0.5, 0)]})).on(DAY)
    assert network.path("depot", "clinic") is None


def test_a_detour_is_added_to_the_times_that_the_area_states(closing):
    travel = closing().travel.model_dump()
    travel["duration_s"] = [[2 * seconds for seconds in row] for row in travel["duration_s"]]
    network = Network(closing(LANDSLIDE, travel=travel))
    assert network.on(DAY).path("depot", "shop") == network.path("depot", "shop")
    more = network.on(DAY).seconds("depot", "clinic") - network.seconds("depot", "clinic")
    assert more == pytest.approx(240, abs=1)
    by_links = Network(closing(LANDSLIDE, travel=RING)).on(DAY)
    assert by_links.metres("clinic", "shop") == 5500


def test_an_area_of_links_closes_a_link_either_way(closing):
    closure = {"id": "works", "from": DATE, "to": DATE, "links": [{"from": "clinic", "to": "shop"}]}
    network = Network(closing(closure, travel=RING, roads=None))
    assert network.metres("shop", "clinic") == 3500
    assert network.on(DAY).metres("shop", "clinic") == 6500


def test_a_closure_that_would_break_a_booking_needs_force_and_reopening_mends_it(closing):
    dispatcher = konsai.Dispatcher(closing())
    for day in DATES:
        dispatcher.book(rider(day, "shop", "clinic", day, dropoff={"latest": f"{day}T09:10"}))
    with pytest.raises(BrokenBookingsError) as refusal:
        dispatcher.edit_area(closing(LANDSLIDE))
    assert refusal.value.requests == [DATE]

    def lateness():
        return [decision.legs[0].late_s > 0 for decision in dispatcher.result().decisions]

    dispatcher.edit_area(closing(LANDSLIDE), force=True)
    assert lateness() == [False, True, False]
    dispatcher.edit_area(closing())
    assert lateness() == [False] * 3


def test_reopening_leaves_a_past_date_as_it_was_driven(closing):
    dispatcher = konsai.Dispatcher(closing(LANDSLIDE))
    dispatcher.book(rider("a", "shop", "clinic"))
    dispatcher.advance(datetime(2030, 4, 2, 7))
    dispatcher.edit_area(closing())
    result = dispatcher.result(fares=True)
    assert (result.routes[0].distance_m, result.fares[0].share) == (12000, 1200)


@pytest.mark.parametrize(
    ("closure", "more", "field", "words"),
    [
        ({"at": [position(2, 0.5)]}, {}, "road_closures[0].at[0]", "over 50 m"),
        ({"at": []}, {}, "road_closures[0]", "give the points"),
        ({"to": "2030-03-01"}, {}, "road_closures[0].to", "before the first"),
        ({}, {"roads": None}, "road_closures[0].at", "--roads"),
        ({"links": [{"from": "shop", "to": "farm"}]}, {}, "road_closures[0].links[0]", "no link"),
    ],
)
def test_a_closure_that_could_close_nothing_is_refused(closing, closure, more, field, words):
    [problem] = problems_of(lambda: Network(closing(LANDSLIDE | closure, **more)))
    assert (problem.field, words in problem.message) == (field, True)


def test_a_report_shows_a_request_as_its_last_accepted_change_left_it(closing):
    def placed(clock, minute):
        fields = ride("a", "shop", "clinic", clock=clock) | {"placed_at": f"{DATE}T07:0{minute}"}
        return Request.parse(fields)

    changes = [placed("23:00", 3), placed("10:00", 1), placed("22:00", 2)]
    lines = [placed("09:00", 0), *(Change(change=each) for each in changes)]
    result = konsai.simulate(closing(), lines, effort=0, fares=False)
    [request] = final_requests(closing(), lines, result, effort=0, seed=0)
    assert request.first_time.hour == 10
