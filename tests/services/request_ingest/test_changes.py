import json

from konsai.messaging import topics
from tests.services.hamlet import DATE, NEXT_DATE, hamlet, ride


async def change(caller, request, expect=200, **options):
    path = f"requests/{request['id']}"
    return (await caller.call("PUT", path, request, expect=expect, **options)).json()


async def contacts(live, date=DATE):
    return [r.get("contact") for r in (await live.get(f"days/{date}/requests"))["requests"]]


async def test_a_change_is_answered_stored_and_announced(live):
    await live.book(ride("p1", contact="old number"))
    changed = await change(live, ride("p1", hour=14, contact="new number"))
    assert changed["promised"][0]["earliest"].startswith(f"{DATE}T14")
    assert changed.items() <= (await live.get("requests/p1")).items()
    assert await contacts(live) == ["new number"]
    await live.settled()
    assert [event.get("changes") for event in await live.topic(topics.DECISIONS)] == [None, 1]


async def test_a_refused_change_is_a_409_and_the_old_booking_stands_with_its_contact(live):
    await live.book(ride("p1", contact="old number"))
    before = await live.day()
    refused = await change(live, ride("p1", hour=22, contact="new number"), 409)
    assert (refused["status"], refused["reason"]) == (409, "outside_hours")
    assert (await live.day(), await contacts(live)) == (before, ["old number"])
    await change(live, ride("p1") | refused["alternatives"][0])


async def test_a_booking_moves_between_dates_whole_and_survives_a_restart(start):
    async with start(("request-ingest", "matching-engine")) as live:
        await live.put_area()
        app = await live.issue("app", owner="taxi")
        await app.book(ride("p1", contact="a number"))
        await app.book(ride("p2", hour=15))
        moved = await change(app, ride("p1", date=NEXT_DATE, contact="a number"))
        assert moved["date"] == NEXT_DATE
    async with start(("request-ingest", "matching-engine")) as live:
        assert [d["request"] for d in (await live.day())["decisions"]] == ["p2"]
        assert await contacts(live, NEXT_DATE) == ["a number"]
        app = await live.issue("app", owner="taxi")
        assert (await change(app, ride("p1")))["changes"] == 2
        assert [d["request"] for d in (await app.day())["decisions"]] == ["p2", "p1"]
        assert (await live.day(NEXT_DATE))["decisions"] == []


async def test_a_late_retry_of_the_first_booking_does_not_undo_a_change(live):
    await live.book(ride("p1"))
    changed = await change(live, ride("p1", hour=14))
    assert await live.book(ride("p1"), expect=200) == changed


async def test_a_stale_change_is_refused(live):
    await live.book(ride("p1"))
    seen = {"If-Match": (await live.call("GET", "requests/p1")).headers["etag"]}
    await change(live, ride("p1", hour=11), headers=seen)
    await change(live, ride("p1", hour=12), 412, headers=seen)
    assert (await live.get("requests/p1"))["changes"] == 1


async def test_an_app_changes_only_its_own_and_pins_nothing(live):
    own, other = [await live.issue("app", owner=name) for name in ("taxi", "shop")]
    await own.book(ride("p1"))
    await change(other, ride("p1", hour=11), 404)
    await change(own, ride("p1", vehicle="van-2"), 422)
    await own.book(ride("p2", vehicle="van-2"), expect=403)
    assert (await change(live, ride("p1", vehicle="van-2")))["vehicle"] == "van-2"
    assert (await change(own, ride("p1", hour=11)))["vehicle"] == "van-2"


async def test_the_id_in_the_body_must_be_that_of_the_path(live):
    await live.book(ride("p1"))
    await live.call("PUT", "requests/p1", ride("p2"), expect=422)
    await live.call("PUT", "requests/p1", ride(None, hour=12), expect=200)
    await change(live, ride("nobody"), 404)


async def test_a_change_on_the_intake_topic_is_heard_of_either_way_and_shows_no_contact(live):
    await live.intake(request=ride("p1"))
    await live.intake(change=ride("p1", hour=22, contact="000-1234"))
    await live.intake(change=ride("p1", hour=12, contact="000-5678"))
    await live.settled()
    events = await live.topic(topics.DECISIONS)
    assert [event["status"] for event in events] == ["accepted"] * 3
    assert [event.get("refused_change", {}).get("reason") for event in events] == [
        None,
        "outside_hours",
        None,
    ]
    assert await contacts(live) == ["000-5678"]
    assert "000-1234" not in json.dumps([events, await live.topic(topics.DEAD_LETTERS)])


async def test_a_change_that_names_its_edition_is_not_applied_twice(live):
    await live.intake(request=ride("p1"))
    for hour, edition in ((11, "0.0"), (12, "1.0"), (11, "0.0")):
        await live.intake(change=ride("p1", hour=hour), edition=edition)
    await live.settled()
    assert (await live.get("requests/p1"))["promised"][0]["earliest"].startswith(f"{DATE}T12")


async def test_booking_rules_bind_an_apps_key_and_not_the_operators(live):
    await live.put_area(hamlet(booking={"cutoff": {"days_before": 1, "time": "09:00"}}))
    app = await live.issue("app", owner="taxi")
    assert (await app.book(ride("p1")))["cause"] == "cutoff"
    assert (await app.call("POST", "availability", ride("p2"))).json()["times"] == []
    assert (await live.book(ride("p3")))["status"] == "accepted"


async def test_the_times_for_a_change_count_its_own_room_as_free(live):
    await live.put_area(hamlet(vans=["van-1"]))
    full = ride("p1", load={"seat": 4})
    await live.book(full)

    async def offered(**params):
        found = await live.call("POST", "availability", full, expect=200, params=params)
        return len(found.json()["times"])

    assert await offered(replacing="p1") > await offered()


async def test_a_report_on_a_ride_that_has_left_the_date_reaches_that_date(live):
    await live.book(ride("p1", origin="shop", destination="farm"))
    leaves = (await live.get("requests/p1"))["visits"][0]["time"]
    await change(live, ride("p1", date=NEXT_DATE, placed_at=leaves))
    receipt = await live.report("van-1", "r1", "no_show", leaves, request="p1")
    assert receipt["status"] == "applied"
    assert (await live.get("requests/p1"))["legs"][0]["state"] == "planned"


async def test_a_parcel_is_stored_on_the_date_that_serves_it(live):
    windows = {"pickup": {"earliest": f"{DATE}T19:00"}, "dropoff": {"latest": f"{NEXT_DATE}T12:00"}}
    parcel = ride("box", kind="parcel", legs=[{"from": "farm", "to": "shop", **windows}])
    assert (await live.book(parcel))["date"] == NEXT_DATE
    assert (await live.get("clock"))["dates"] == [NEXT_DATE]
    assert (await live.cancel("box"))["status"] == "cancelled"
