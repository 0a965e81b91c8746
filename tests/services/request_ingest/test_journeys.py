import pytest

from tests.journeys.valley import DATE, area, asking, at, leg
from tests.services.live import AREA
from tests.services.office.people import named_in


@pytest.fixture
async def valley(live):
    await live.put_area(area(id="hamlet"))
    await live.set_clock(at("07:00"))
    return live


async def journeys(caller, request, **params):
    answer = await caller.call("POST", f"{AREA}/journeys", request, expect=200, params=params)
    return answer.json()["journeys"]


async def test_a_journeys_request_is_booked_as_it_comes_with_its_contact(valley):
    app = await valley.issue("app", area="hamlet", owner="taxi")
    asked = asking(leg("home", "town", by="11:00"), leg("town", "home", after="14:00"), note="Cane")
    (journey,) = await journeys(app, asked)
    assert [part.get("trip") for part in journey["parts"]] == [None, "up-1012", "down-1500", None]
    assert (await valley.day())["decisions"] == []
    assert journey["request"]["note"] == "Cane"
    decision = await app.book(journey["request"])
    assert (decision["status"], decision["quote"]) == ("accepted", journey["quote"])
    (by_bus,) = await journeys(app, asking(leg("road", "town", by="11:00")))
    assert by_bus["request"] is None


async def test_an_app_learns_nothing_of_a_riders_record(valley):
    rider = {"id": "h", "name": "見本 花子", "board_s": 240, "load": {"seat": 2}}
    await valley.call("POST", "riders", rider, expect=201)
    app = await valley.issue("app", area="hamlet", owner="taxi")
    (journey,) = await journeys(app, asking(leg("home", "town", by="11:00"), rider="h"))
    assert not named_in(str(journey))
    assert "load" not in journey["request"]
    assert "board_s" not in journey["request"]["legs"][0]
    assert (await app.book(journey["request"]))["status"] == "accepted"


async def test_slack_lets_a_bus_leave_after_the_window(valley):
    asked = asking(leg("road", "town", after="09:00", before="09:20"))
    assert [j["parts"][0]["mode"] for j in await journeys(valley, asked)] == ["van"]
    assert (await journeys(valley, asked, bus_slack_s=3600))[0]["parts"][0]["trip"] == "up-1012"
    await valley.call("POST", f"{AREA}/journeys?bus_slack_s=-1", asked, expect=422)


async def test_the_trips_to_catch_and_to_meet_are_listed_with_their_limits(valley):
    found = await valley.get(f"{AREA}/connections?date={DATE}&from=town&to=road")
    assert [(c["trip"], c["at"], c["limit"][11:16]) for c in found["connections"]] == [
        ("up-1012", "dropoff", "10:07"),
        ("up-1212", "dropoff", "12:07"),
        ("up-1012", "pickup", "10:55"),
        ("up-1212", "pickup", "12:55"),
    ]
    refusal = await valley.call("GET", f"{AREA}/connections?date={DATE}&to=rode", expect=422)
    assert "to: unknown stop 'rode'" in refusal.json()["detail"]
    await valley.call("GET", f"{AREA}/connections?date=0001-01-01&to=road", expect=422)


async def test_a_lost_connection_is_rung_about_again_when_the_next_is_lost_too(valley):
    async def listed():
        (entry,) = (await valley.get("ring"))["entries"]
        return entry["rung"], [t.get("next_trip") for t in entry["troubles"] if t["kind"] != "late"]

    (journey,) = await journeys(valley, asking(leg("home", "town", by="11:00")))
    await valley.book(journey["request"])
    await valley.report("van-1", "r1", "delayed", "09:50", delay_s=1800)
    assert await listed() == (False, ["up-1212"])
    await valley.call("PUT", "ring/r", expect=204)
    assert await listed() == (True, ["up-1212"])
    await valley.report("van-1", "r2", "delayed", "10:00", delay_s=9000)
    assert await listed() == (False, [None])


async def test_a_trip_that_leaves_the_timetable_puts_its_riders_on_the_ring_list(valley):
    (journey,) = await journeys(valley, asking(leg("town", "home", after="14:00")))
    await valley.book(journey["request"])
    await valley.call("PATCH", AREA, {"timetable": {"trips": []}}, expect=409)
    await valley.call("PATCH", f"{AREA}?force=true", {"timetable": {"trips": []}}, expect=200)
    (entry,) = (await valley.get("ring"))["entries"]
    assert entry["troubles"] == [{"kind": "connection", "leg": 0}]
