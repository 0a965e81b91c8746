import pytest

from konsai import Area, Dispatcher, InputError
from tests.journeys.valley import DATE, TRIPS, area, at, dispatcher, leg, request, trip


def rides(journey):
    return [part.trip or "van" for part in journey.parts]


def offered(vans, *legs, by_app=False, **more):
    return [rides(j) for j in vans.journeys(request(*legs, **more), by_app=by_app).journeys]


def test_a_stop_that_no_van_reaches_is_reached_by_van_and_then_bus():
    vans = dispatcher()
    (journey,) = vans.journeys(request(leg("home", "town", by="11:00"))).journeys
    van, bus = journey.to_json()["parts"]
    assert (van["mode"], van["from"], van["to"]) == ("van", "home", "road")
    assert (bus["trip"], bus["departs"]) == ("up-1012", f"{DATE}T10:12:00+09:00")
    assert journey.request.legs[0].connects.trip == "up-1012"
    assert vans.result().decisions == []
    decision = vans.book(journey.request)
    assert (decision.status, decision.quote) == ("accepted", journey.quote)
    assert vans.result().summary.vehicle_distance_m == journey.extra_m == 9600


def test_a_van_meets_the_bus_once_there_has_been_time_to_change():
    (journey,) = dispatcher().journeys(request(leg("town", "home", after="14:00"))).journeys
    assert rides(journey) == ["down-1500", "van"]
    assert f"{journey.parts[1].departs:%H:%M}" == "15:45"
    assert journey.request.legs[0].connects.at == "pickup"


def test_a_journey_by_bus_alone_has_nothing_to_book():
    found = dispatcher().journeys(request(leg("road", "town", after="09:00"))).to_json()
    (journey,) = found["journeys"]
    assert (journey["request"], journey["quote"], journey["extra_m"]) == (None, 0, 0)


def test_out_by_van_and_back_by_bus_keeps_the_least_stay():
    vans, out = dispatcher(), leg("road", "clinic", after="11:00", before="11:10")
    asked = request(out, leg("clinic", "road", min_stay_s=9000))
    found = {tuple(rides(j)): j for j in vans.journeys(asked).journeys}
    assert set(found) == {("van", "van"), ("van", "down-1500")}
    (van,) = found["van", "down-1500"].request.legs
    assert f"{van.dropoff.latest:%H:%M}" == "12:49"
    assert vans.book(found["van", "down-1500"].request).status == "accepted"


def test_a_van_home_waits_for_the_stay_after_a_bus_out():
    legs = (
        leg("road", "clinic", after="10:05", before="10:15"),
        leg("clinic", "home", min_stay_s=3600),
    )
    found = {tuple(rides(j)): j for j in dispatcher().journeys(request(*legs)).journeys}
    assert f"{found['up-1012', 'van'].parts[1].departs:%H:%M}" == "11:30"


def test_the_stay_counts_from_the_appointment_and_not_from_an_early_bus():
    trips = [
        trip("early", ("road", "07:00"), ("town", "07:30")),
        trip("too-soon", ("town", "08:40"), ("road", "09:10")),
        trip("after", ("town", "13:00"), ("road", "13:30")),
    ]
    legs = leg("road", "town", by="10:00"), leg("town", "road", min_stay_s=3600)
    assert offered(dispatcher(trips), *legs) == [["early", "after"]]


def test_a_bus_that_suits_comes_before_the_van_and_one_that_does_not_after_it():
    vans = dispatcher()
    assert offered(vans, leg("road", "clinic", after="10:10")) == [["up-1012"], ["van"]]
    assert offered(vans, leg("road", "clinic", after="08:10")) == [["van"], ["up-1012"]]


@pytest.mark.parametrize(("leaves", "made"), [("10:55", True), ("10:54", False)])
def test_a_change_of_bus_needs_the_transfer_time(leaves, made):
    vans = dispatcher([*TRIPS, trip("train", ("town", leaves), ("city", "11:30"))])
    assert offered(vans, leg("road", "city", after="10:00")) == [["up-1012", "train"]] * made


def test_nobody_boards_or_alights_where_the_trip_forbids_it():
    calls = ("road", "10:12", {"board": False}), ("clinic", "10:30"), ("town", "10:50")
    vans = dispatcher([trip("up", *calls[:2], (*calls[2], {"alight": False}), ("city", "11:30"))])
    assert offered(vans, leg("clinic", "town", after="09:00")) == []
    (journey,) = vans.journeys(request(leg("road", "city", after="09:00"))).journeys
    assert [part.origin for part in journey.parts] == ["road", "clinic"]


def test_a_closed_stop_is_used_by_neither_van_nor_bus():
    fields = area()
    fields["stops"][2]["closed"] = [DATE]
    vans = Dispatcher(Area.parse(fields))
    (journey,) = vans.journeys(request(leg("home", "town", by="11:00"))).journeys
    assert journey.parts[1].origin == "clinic"
    assert offered(vans, leg("road", "town", by="11:00")) == []


def test_a_trip_past_midnight_belongs_to_the_date_that_it_began_on():
    night = trip("night", ("town", "23:50"), ("clinic", "24:10"), ("road", "24:30"), days=["mon"])
    vans = dispatcher([night], shift=("00:00", "24:00"))
    assert offered(vans, leg("town", "home", after="23:00")) == [["night", "van"]]
    assert ["night"] in offered(vans, leg("clinic", "road", after="2030-04-02T00:05"))
    assert offered(vans, leg("clinic", "road", after="00:05", before="01:00")) == [["van"]]


def test_last_nights_bus_is_no_way_to_be_there_by_the_morning():
    night = trip("night", ("road", "23:30"), ("town", "23:50"), ("city", "24:20"), days=["sun"])
    assert offered(dispatcher([night]), leg("road", "town", by="10:00")) == []
    assert offered(dispatcher([night]), leg("road", "city", by="00:30")) == [["night"]]


def test_a_van_home_with_no_time_of_its_own_is_not_put_off_to_the_next_date():
    vans = dispatcher([trip("night", ("road", "23:50"), ("clinic", "24:10"))])
    legs = leg("road", "clinic", after="20:00"), leg("clinic", "home", min_stay_s=600)
    assert offered(vans, *legs) == []


def test_a_van_fetches_its_rider_no_sooner_than_the_bus_needs():
    (journey,) = dispatcher().journeys(request(leg("home", "town", after="08:00"))).journeys
    assert [f"{time:%H:%M}" for time in (journey.parts[0].departs, journey.parts[0].arrives)] == [
        "09:56",
        "10:07",
    ]


def test_buses_run_on_a_date_when_the_vans_do_not():
    assert offered(dispatcher(closed=[DATE]), leg("road", "clinic", after="09:00")) == [["up-1012"]]


def test_a_bus_that_has_left_is_not_offered():
    asked = leg("road", "town", after="09:00")
    assert offered(dispatcher(), asked, placed_at=at("10:40")) == [["up-1212"]]


def test_a_parcel_rides_no_bus():
    vans = dispatcher()
    assert offered(vans, leg("road", "clinic", after="10:10"), kind="parcel") == [["van"]]
    assert offered(vans, leg("road", "town", after="10:10"), kind="parcel") == []


def test_booking_rules_bind_an_apps_van_and_not_its_bus():
    vans, now = dispatcher(booking={"notice_s": 7200}), {"placed_at": at("09:00")}
    asked = leg("home", "town", after="09:00")
    assert offered(vans, asked, **now) == [["van", "up-1012"]]
    assert offered(vans, asked, by_app=True, **now) == [["van", "up-1212"]]
    assert offered(vans, leg("road", "town", after="09:00"), by_app=True) == [["up-1012"]]


def test_when_the_van_is_busy_for_one_bus_the_next_is_offered():
    vans = dispatcher()
    busy = request(leg("hill", "clinic", after="09:30", before="09:35"), id="b", load={"seat": 4})
    assert vans.book(busy).status == "accepted"
    assert offered(vans, leg("home", "town", after="09:00")) == [["van", "up-1212"]]


def test_without_a_timetable_there_is_still_the_van():
    assert offered(dispatcher(timetable=None), leg("home", "clinic", after="09:00")) == [["van"]]


def test_a_request_of_many_legs_says_that_not_all_was_tried():
    ends = [("road", "clinic"), ("clinic", "road")] * 4
    found = dispatcher().journeys(
        request(leg(*ends[0], after="09:00"), *(leg(*e) for e in ends[1:]))
    )
    assert ["van"] * 8 in [rides(journey) for journey in found.journeys]
    assert not found.exact


def test_only_the_ways_asked_for_are_offered():
    asked = request(leg("road", "clinic", after="10:10"))
    assert [rides(j) for j in dispatcher().journeys(asked, ways=["van"]).journeys] == [["van"]]
    with pytest.raises(InputError, match="'tram' is not one of van, bus"):
        dispatcher().journeys(asked, ways=["tram"])
