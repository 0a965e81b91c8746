import re

from konsai.messaging.store import keys
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import DATE, hamlet, ride
from tests.services.live import OPERATOR_KEY
from tests.services.route_roles import OPEN_TO, filled


async def routes(live):
    paths = (await live.get("/openapi.json"))["paths"]
    found = [(m.upper(), path) for path in paths for m in paths[path] if path.startswith("/v1")]
    assert set(OPEN_TO) < set(found)
    return found


async def test_a_missing_unknown_or_revoked_key_is_refused_on_every_route(live):
    revoked = await live.issue("operator")
    await revoked.get("/v1/me")
    await live.call("DELETE", f"/v1/keys/{revoked.key_id}", expect=204)
    for method, path in await routes(live):
        for caller in (live.with_key(None), live.with_key("guess"), revoked):
            response = await caller.call(method, filled(path), expect=401)
            assert response.headers["www-authenticate"] == "Bearer"
            assert response.headers["content-type"] == "application/problem+json"


async def test_each_route_refuses_exactly_the_wrong_roles(live):
    callers = {
        "app": await live.issue("app", area="hamlet", owner="taxi"),
        "driver": await live.issue("driver", area="hamlet", vehicle="van-1"),
    }
    for method, path in await routes(live):
        for role, caller in callers.items():
            # An invalid position, so that the feed answers and ends.
            response = await caller.call(method, filled(path), headers={"Last-Event-ID": "?"})
            allowed = role in OPEN_TO.get((method, path), ())
            assert (response.status_code == 403) != allowed, (role, method, path)


async def test_a_key_for_one_area_works_in_no_other(live):
    await live.put_area(hamlet("elsewhere"))
    local = await live.issue("operator", area="hamlet")
    for method, path in await routes(live):
        if "{area}" in path:
            await local.call(method, filled(path, "elsewhere"), expect=403)
    assert (await local.get("/v1/areas"))["areas"] == ["hamlet"]
    assert [key["id"] for key in (await local.get("/v1/keys"))["keys"]] == [local.key_id]
    await local.call("POST", "/v1/keys", {"role": "operator"}, expect=403)
    await local.call("DELETE", f"/v1/keys/{(await live.get('/v1/me'))['id']}", expect=404)


async def test_an_app_sees_nothing_of_another_owners_request(priced):
    mine, theirs = [await priced.issue("app", owner=owner) for owner in ("mine", "theirs")]
    await theirs.book(ride("their-ride", origin="clinic", destination="station"))
    await priced.book(ride("office-ride", origin="clinic", destination="station"))
    await mine.book(ride("my-ride"))
    day = await mine.priced_day()

    assert [fare["request"] for fare in day["fares"]] == ["my-ride"]
    assert [visit["request"] for visit in day["routes"][0]["visits"]] == ["my-ride"] * 2
    assert day["summary"]["requests"] == 1
    seen = [day, await mine.get(f"days/{DATE}/requests"), await mine.get("requests/my-ride")]
    async with mine.feed(after="0") as feed:
        seen += await feed.until(lambda event: event.kind == "fare")
    assert {event.kind for event in seen[3:]} == {"area", "decision", "plan", "fare"}
    assert not re.search("their|office|station", repr(seen))

    for request in ("their-ride", "office-ride"):
        await mine.call("GET", f"requests/{request}", expect=404)
        await mine.cancel(request, expect=404)
    await mine.book(ride("their-ride", origin="clinic", destination="station"), expect=409)
    await mine.call("POST", "requests?owner=theirs", ride("forged"), expect=403)
    assert (await theirs.get("requests/their-ride"))["status"] == "accepted"


async def test_a_rotated_key_keeps_its_owners_requests(live):
    old = await live.issue("app", owner="taxi")
    await old.book(ride("p1"))
    await live.call("POST", "requests?owner=taxi", ride("p2"), expect=201)
    await live.call("DELETE", f"/v1/keys/{old.key_id}", expect=204)
    new = await live.issue("app", owner="taxi")
    assert [(await new.cancel(name))["status"] for name in ("p1", "p2")] == ["cancelled"] * 2


async def test_apps_without_an_owner_do_not_share_one(live):
    first, second = await live.issue("app"), await live.issue("app")
    await first.book(ride("p1"))
    await second.call("GET", "requests/p1", expect=404)


async def test_a_driver_sees_and_reports_for_one_vehicle(live):
    full = {"load": {"seat": 4}, "contact": "090-1234"}
    pickup = {"earliest": f"{DATE}T10:00", "latest": f"{DATE}T10:05"}
    legs = [{"from": "farm", "to": "shop", "pickup": pickup}]
    own, other = [await live.book(ride(name, legs=legs, **full)) for name in ("own", "other")]
    assert own["vehicle"] != other["vehicle"]
    driver = await live.issue("driver", area="hamlet", vehicle=own["vehicle"])

    day = await driver.day()
    assert [route["vehicle"] for route in day["routes"]] == [own["vehicle"]]
    assert [decision["request"] for decision in day["decisions"]] == ["own"]
    requests = (await driver.get(f"days/{DATE}/requests"))["requests"]
    assert [(r["id"], r["contact"]) for r in requests] == [("own", "090-1234")]
    await driver.call("GET", "requests/other", expect=404)
    await driver.call("POST", f"vehicles/{other['vehicle']}/reports", {}, expect=403)
    await live.cancel("own")
    async with driver.feed(after="0") as feed:
        events = await feed.until(lambda event: event.data.get("status") == "cancelled")
    assert "other" not in repr(events)


async def test_a_drivers_key_needs_its_area_and_vehicle(live):
    grant = {"role": "driver", "area": "hamlet"}
    problem = (await live.call("POST", "/v1/keys", grant, expect=422)).json()
    assert problem["errors"][0]["field"] == "vehicle"


async def test_no_secret_is_stored_or_listed(live):
    app = await live.issue("app", label="the bakery")
    listed = await live.get("/v1/keys")
    assert [key["label"] for key in listed["keys"]] == ["KONSAI_OPERATOR_KEY", "the bakery"]
    for secret in (app.key, OPERATOR_KEY):
        assert secret not in repr([listed, await live.redis.hgetall(keys.API_KEYS.key)])


async def test_the_first_key_can_be_revoked_for_good_once_there_is_another(start):
    async with start(SERVICES[:1]) as live:
        first = f"/v1/keys/{(await live.get('/v1/me'))['id']}"
        await live.call("DELETE", first, expect=409)
        await live.issue("operator")
        await live.call("DELETE", first, expect=204)
    async with start(SERVICES[:1]) as live:
        await live.call("GET", "/v1/me", expect=401)
