import json

from konsai.messaging.store import keys
from konsai_services.request_ingest.finding import search
from tests.services.hamlet import DATE, NEXT_DATE, ride
from tests.services.office.people import HANAKO, ICHIRO, ids_found, register


async def test_requests_are_found_across_dates_by_every_condition_given(live):
    others = [{"id": f"r{n}", "name": f"見本 {n}"} for n in range(3)]
    await register(live, HANAKO, ICHIRO, *others)
    app = await live.issue("app")
    await live.book(ride("c", 9, date="2030-06-01", rider="hanako"))
    await live.book(ride("b", 14, rider="hanako"))
    await live.book(ride("night", 23, date=NEXT_DATE, rider="ichiro"))
    await app.book(ride("z*", 9, contact="Sample Caller ０００-１２-３４５６", note="ツエ"))

    assert await ids_found(live) == ["z*", "b", "night", "c"]
    assert await ids_found(live, rider="hanako") == await ids_found(live, q="ﾊﾅｺ") == ["b", "c"]
    assert await ids_found(live, q="見本", **{"from": NEXT_DATE}) == ["c"]
    assert await ids_found(live, q="sample", to=NEXT_DATE) == ["z*", "night"]
    assert await ids_found(live, q="sample", rider="hanako") == []
    for query in ("000123456", "つえ", "z*"):
        assert await ids_found(live, q=query) == await ids_found(app, q=query) == ["z*"]
    assert await ids_found(live, q="*") == await ids_found(live, rider="han*") == []
    assert await ids_found(app, rider="", q="", to="") == ["z*"]

    page = await live.get("requests?newest_first=true&limit=2")
    rejected = page["requests"][1]
    assert (rejected["date"], rejected["reason"]) == (NEXT_DATE, "outside_hours")
    assert await ids_found(live, newest_first=True, offset=page["next_offset"]) == ["b", "z*"]
    for query in ("from=April", f"from={NEXT_DATE}&to={DATE}"):
        await live.call("GET", f"requests?{query}", expect=422)


async def test_a_booking_that_moves_is_found_once_and_an_erased_one_is_not(live):
    await register(live, HANAKO)
    await live.book(ride("old", rider="hanako", contact="Sample"))
    await live.book(ride("moved", rider="hanako"))
    moved = ride("moved", date="2030-09-02", rider="hanako")
    await live.call("PUT", "requests/moved", moved, expect=200)
    assert await ids_found(live, rider="hanako") == ["old", "moved"]
    await live.set_clock("2030-09-01T00:00")
    assert await ids_found(live, rider="hanako") == await ids_found(live) == ["moved"]
    assert await ids_found(live, q="sample") == []


async def test_a_rider_s_trips_are_those_to_come_those_past_and_the_usual(live):
    await register(live, HANAKO)
    for day, hour, to in ((1, 9, "shop"), (2, 10, "clinic"), (3, 10, "clinic"), (4, 11, "clinic")):
        await live.book(ride(f"p{day}", hour, "farm", to, f"2030-04-0{day}", rider="hanako"))
    await live.book(ride("later", 15, "farm", "station", "2030-04-03", rider="hanako"))
    await live.book(ride("never", 12, "shop", "farm", "2030-04-05", rider="hanako"))
    await live.cancel("never")
    await live.set_clock("2030-04-03T12:00")
    trips = await live.get("riders/hanako/trips")
    assert [trip["id"] for trip in trips["coming"]] == ["later", "p4", "never"]
    assert [trip["id"] for trip in trips["past"]] == ["p3", "p2", "p1"]
    ways = [(trip["legs"][0]["to"], trip["count"]) for trip in trips["usual"]]
    assert ways == [("clinic", 3), ("station", 1), ("shop", 1)]
    assert trips["usual"][0]["legs"][0]["pickup"] == {"earliest": "10:00", "latest": "10:30"}
    (promise,) = trips["coming"][0]["promised"]
    assert (trips["coming"][0]["begins"], trips["coming"][0]["ends"]) == tuple(promise.values())


async def test_notes_as_the_first_release_stored_them_are_found_and_repeated(live):
    notes = {"contact": 'Sample "Q" 000-1', "note": "back\\slash\nツエ"}
    for name in ("new", "old"):
        await live.book(ride(name, **notes))
    await live.redis.hset(keys.NOTES.of("hamlet"), "old", json.dumps(notes))
    await live.book(ride("old", **notes), expect=200)
    await live.book(ride("old", **notes | {"note": "another"}), expect=409)
    for query in ('"q" 0001', "k\\slash つえ"):
        assert await ids_found(live, q=query) == ["new", "old"]
    for query in ("contact", "words", "1back", '"'):
        assert await ids_found(live, q=query) == []


async def test_a_broad_search_is_paged_like_a_narrow_one(live, monkeypatch):
    monkeypatch.setattr(search, "_LOOKED_UP", 1)
    monkeypatch.setattr(search, "_FIRST_DATES", 1)
    for day in range(1, 6):
        await live.book(ride(f"p{day}", date=f"2030-04-0{day}", note="odd" if day % 2 else None))
    pages = [await live.get(f"requests?q=odd&limit=1&offset={n}") for n in range(3)]
    assert [page["requests"][0]["id"] for page in pages] == ["p1", "p3", "p5"]
    assert [page.get("next_offset") for page in pages] == [1, 2, None]
