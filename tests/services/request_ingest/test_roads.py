"""The kept roads and road closures, over HTTP."""

import pytest

from tests.roads.maps import DATE, FARM_BRIDGE, LANDSLIDE, position, ride, valley

NEXT_DATE = "2030-04-02"


@pytest.fixture
def area(tmp_path):
    return valley(tmp_path, "hamlet")


async def test_the_network_is_kept_whole_but_is_in_no_outline(live, area):
    await live.call("GET", "map", expect=404)
    await live.put_area(area)
    assert (await live.get(""))["roads"] == area["roads"]
    assert (await live.get("outline"))["roads"] == area["roads"] | {"packed": None}
    drawing = await live.call("GET", "map", expect=200)
    assert len(drawing.json()["lines"]["local"]) == 5
    await live.call("PATCH", "", {"closed": ["2030-05-03"]}, expect=200)
    await live.call("GET", "map", headers={"If-None-Match": drawing.headers["ETag"]}, expect=304)
    app = await live.issue("app", owner="sample-app")
    for method, path in (("GET", "map"), ("POST", "map/ways"), ("POST", "closures/preview")):
        await app.call(method, path, expect=403)


async def test_a_closure_is_previewed_refused_forced_priced_and_reopened(start, area):
    async with start() as live:
        await live.put_area(area)
        await live.set_clock(f"{DATE}T07:00")
        await live.book(ride("train", "shop", "clinic", dropoff={"latest": f"{DATE}T09:10"}))
        await live.book(ride("near", "depot", "shop", clock="08:00"))
        await live.book(ride("next-day", "shop", "clinic", NEXT_DATE))

        preview = (await live.call("POST", "closures/preview", LANDSLIDE, expect=200)).json()
        touched = {"request": "train", "date": DATE, "extra_s": 480, "cut_off": False}
        assert preview == {"bookings": [pytest.approx(touched, abs=2)], "cut_off": []}
        refusal = await live.call("POST", "closures", LANDSLIDE, expect=409)
        assert refusal.json()["requests"] == ["train"]
        assert await live.get("closures") == {"closures": []}

        await live.call("POST", "closures", LANDSLIDE, params={"force": True}, expect=201)
        await live.call("POST", "closures", LANDSLIDE, expect=200)
        await live.call("POST", "closures", LANDSLIDE | {"name": "Other"}, expect=409)
        for date, cost in ((DATE, 1200), (NEXT_DATE, 800)):
            assert sum(fare["share"] for fare in (await live.priced_day(date))["fares"]) == cost
        pairs = [["shop", "clinic"], ["shop", "nowhere"]]
        closed, usual = [
            (await live.call("POST", "map/ways", {"date": date, "pairs": pairs})).json()["ways"]
            for date in (DATE, NEXT_DATE)
        ]
        assert closed[0] != usual[0] and closed[1] is None

        await live.call("DELETE", "closures/slide", expect=204)
        await live.call("DELETE", "closures/slide", expect=404)
        assert (await live.get("requests/train"))["legs"][0]["late_s"] == 0


async def test_a_closure_outlasts_a_restart_and_holds_for_a_new_stop(start, area):
    async with start(("request-ingest", "matching-engine")) as live:
        await live.put_area(area)
        await live.call("POST", "closures", LANDSLIDE, expect=201)
        await live.call("PUT", "closures/slide", LANDSLIDE | {"to": NEXT_DATE}, expect=200)
    async with start(("request-ingest", "matching-engine")) as live:
        house = {"id": "house", "name": "Sample House", **position(2.5, 0)}
        await live.call("POST", "stops", house, expect=201)
        trips = [ride(date, "depot", "house", date) for date in (NEXT_DATE, "2030-04-03")]
        assert [(await live.book(trip))["quote"] for trip in trips] == [1100, 500]


async def test_a_preview_names_what_would_be_cut_off_and_a_point_off_the_road(live, area):
    await live.put_area(area)
    await live.book(ride("milk", "farm", "shop", NEXT_DATE))
    preview = (await live.call("POST", "closures/preview", FARM_BRIDGE, expect=200)).json()
    assert preview["cut_off"] == ["farm"]
    assert [(b["request"], b["cut_off"]) for b in preview["bookings"]] == [("milk", True)]
    for path in ("closures/preview", "closures"):
        refusal = await live.call("POST", path, LANDSLIDE | {"at": [position(9, 9)]}, expect=422)
        assert refusal.json()["errors"][0]["field"] == "road_closures[0].at[0]"
