import random

from konsai.messaging.store import keys
from tests.services.hamlet import DATE, NEXT_DATE, hamlet, ride, van


async def test_an_area_is_read_back_as_it_was_sent(live):
    area = hamlet(promise_s=None)
    assert await live.put_area(area) == area
    assert await live.get("") == area
    outline = await live.get("outline")
    assert "travel" not in outline
    assert (outline["promise_s"], outline["policy"], outline["day_starts_s"]) == (None, "so", 0)


async def test_an_area_larger_than_a_message_is_kept_whole(live):
    roads = random.Random(0)
    stops = [{"id": "depot"}, *({"id": f"s{n}"} for n in range(399))]
    matrix = [[roads.randrange(600, 1100) for _ in stops] for _ in stops]
    area = hamlet(stops=stops, travel={"duration_s": matrix, "distance_m": matrix})
    await live.put_area(area)
    assert await live.get("") == area
    assert await live.redis.hlen(keys.BLOBS.of("hamlet")) > 2
    assert (await live.book(ride("p1", origin="s1", destination="s398")))["status"] == "accepted"


async def test_an_invalid_area_is_refused_with_its_field(live):
    await live.call("PUT", "/v1/areas/other", hamlet(), expect=422)
    problem = await live.put_area(hamlet(vehicles=[van("v", start="dpot")]), expect=422)
    assert problem["errors"][0]["field"] == "vehicles[0].start"


async def test_an_area_whose_break_cannot_be_reached_is_not_created(live):
    rest = {"stop": "station", "earliest": "08:00", "latest": "08:01", "duration_s": 60}
    await live.put_area(hamlet("other", vehicles=[van("v", breaks=[rest])]), expect=422)
    await live.call("GET", "/v1/areas/other", expect=404)
    assert (await live.get("/v1/areas"))["areas"] == ["hamlet"]


async def test_an_edit_that_breaks_a_booking_names_it_and_changes_no_date(live):
    await live.book(ride("morning"))
    await live.book(ride("evening", hour=16, date=NEXT_DATE))
    await live.book(ride("dusk", hour=16, date="2030-04-03"))
    before = [await live.day(), await live.get("")]
    shift = {"start": "08:00", "end": "12:00"}
    short = hamlet(vehicles=[van(name, shift=shift, start="farm") for name in ("van-1", "van-2")])

    problem = await live.put_area(short, expect=409)
    assert problem["requests"] == ["evening", "dusk"]
    assert "evening" in problem["detail"]
    assert [await live.day(), await live.get("")] == before
    assert (await live.book(ride("afternoon", hour=15)))["status"] == "accepted"

    await live.put_area(short, force=True)
    assert (await live.get("requests/evening"))["legs"][0]["state"] == "unserved"
    assert (await live.get("requests/morning"))["legs"][0]["state"] == "planned"


async def test_a_past_date_keeps_the_area_that_it_ran_under(start):
    async with start() as live:
        await live.put_area()
        await live.book(ride("p1"))
        await live.set_clock(f"{NEXT_DATE}T06:00")
        past = await live.priced_day()
        await live.put_area(hamlet(vans=["van-9"], tariff={"cost_per_km": 1}))
        assert await live.priced_day() == past
    async with start() as live:
        assert (await live.book(ride("late", placed_at=None)))["reason"] == "too_late"
        assert (await live.priced_day())["routes"] == past["routes"]
        assert (await live.book(ride("p2", date=NEXT_DATE)))["vehicle"] == "van-9"


async def test_replaced_areas_do_not_pile_up(live):
    await live.book(ride("p1"))
    for day in range(10, 15):
        await live.put_area(hamlet(closed=[f"2030-05-{day}"]))
    assert await live.redis.hlen(keys.BLOBS.of("hamlet")) == 2
    assert await live.redis.keys(keys.UPLOAD.of("*")) == []


async def test_vehicles_and_closed_days_are_edited_without_the_roads(live):
    change = {"closed": [DATE], "vehicles": [van("van-3")]}
    outline = (await live.call("PATCH", "", change, expect=200)).json()
    assert outline["closed"] == [DATE]
    assert await live.get("") == hamlet() | change
    assert (await live.book(ride("p1")))["reason"] == "outside_hours"
    assert (await live.book(ride("p2", date=NEXT_DATE)))["vehicle"] == "van-3"


async def test_an_edit_of_an_older_version_does_not_overwrite_a_newer(live):
    seen = {"If-Match": (await live.get("outline"))["version"]}
    await live.call("PATCH", "", {"closed": [DATE]}, headers=seen, expect=200)
    await live.call("PATCH", "", {"closed": []}, headers=seen, expect=412)
    await live.call("PUT", "", hamlet(), headers=seen, expect=412)
    assert (await live.get("outline"))["closed"] == [DATE]
