import asyncio

import pytest

from konsai.model.errors import InputError
from konsai.model.rider import Rider
from konsai_services.request_ingest.riders.register import Riders
from tests.services.hamlet import hamlet
from tests.services.office.people import HANAKO, ICHIRO, register


async def found(live, query, **more):
    answer = await live.call("GET", "riders", params={"q": query, **more}, expect=200)
    return [rider["id"] for rider in answer.json()["riders"]]


async def test_a_rider_is_added_once_and_read_as_written(live):
    added = await live.call("POST", "riders", HANAKO, expect=201)
    assert added.json() == HANAKO | {"version": added.headers["ETag"].strip('"')}
    assert await live.get(added.headers["Location"]) == added.json()
    assert (await live.call("POST", "riders", HANAKO, expect=200)).json() == added.json()
    await live.call("POST", "riders", HANAKO | {"name": "Another"}, expect=409)
    unnamed = await live.call("POST", "riders", {"id": None, "name": "Sample B"}, expect=201)
    assert await found(live, "") == [unnamed.json()["id"], "hanako"]


async def test_a_search_ignores_how_a_name_or_number_is_written(live):
    namesake = {"id": "7", "name": "髙見 京子", "kana": "タカミ キヨウコ", "phone": "000-11-7000"}
    await register(live, HANAKO, ICHIRO, namesake)
    spellings = {
        "hanako": ["見本花", "はなこ", "ﾊﾅｺ", "みほん　は", "000871234", "８７ー１２", "花子 見本"],
        "ichiro": ["ICHIRO", "ｓａｍｐｌｅｉ", "000-555-01", "ichiro sample"],
        "7": ["高見", "きょうこ"],
    }
    for rider, queries in spellings.items():
        for query in queries:
            assert await found(live, query) == [rider], query
    for query in ("hearing", "-", "*", "farm", "はなこ000x"):
        assert await found(live, query) == [], query
    # A whole id, and then a beginning, come before a part.
    assert await found(live, "7") == ["7", "hanako"]
    assert await found(live, "見") == ["hanako", "7"]
    assert await found(live, "見", limit=1) == ["hanako"]


async def test_a_stale_edit_is_refused_and_a_plain_one_changes_only_its_fields(live):
    seen = await live.call("POST", "riders", HANAKO, expect=201)
    stale = {"If-Match": seen.headers["ETag"]}
    await live.call("PATCH", "riders/hanako", {"note": None}, headers=stale, expect=200)
    await live.call("PATCH", "riders/hanako", {"phone": "000"}, headers=stale, expect=412)
    await live.call("PATCH", "riders/hanako", seen.json() | {"phone": "000"}, expect=412)
    await live.call("DELETE", "riders/hanako", headers=stale, expect=412)
    edits = [{"board_s": 120}, {"alight_s": 0}, {"home": "shop"}]
    await asyncio.gather(*(live.call("PATCH", "riders/hanako", e, expect=200) for e in edits))
    now = await live.get("riders/hanako")
    assert "note" not in now
    assert now.items() >= {"phone": "000-87-1234", "board_s": 120, "alight_s": 0}.items()
    assert now["home"] == "shop"


async def test_a_faulty_record_is_refused_with_its_field(live):
    await live.put_area(hamlet(tariff={"list": {"ride": 300, "categories": {"child": 0.5}}}))
    await register(live, HANAKO)
    faults = {
        "home": "frm",
        "name": "  ",
        "category": "chlid",
        "phone": 123,
        "id": "a/b",
        "tel": "",
    }
    for field, value in faults.items():
        for method, path in (("POST", "riders"), ("PATCH", "riders/hanako")):
            body = {"name": "Sample", field: value}
            refusal = (await live.call(method, path, body, expect=422)).json()
            assert refusal["errors"][0]["field"] == field
    await live.call("PATCH", "riders/hanako", {"name": None}, expect=422)
    await live.call("PATCH", "riders/nobody", {}, expect=404)


async def test_only_the_office_reaches_riders_standing_bookings_and_whom_to_ring(live):
    await register(live, HANAKO)
    callers = [await live.issue("app"), await live.issue("driver", area="hamlet", vehicle="van-1")]
    routes = ["GET riders", "GET riders/hanako", "GET riders/hanako/trips", "POST riders"]
    routes += ["PATCH riders/hanako", "DELETE riders/hanako", "GET ring", "PUT ring/p1"]
    routes += ["GET standing", "POST standing", "GET standing/s", "PUT standing/s"]
    routes += ["DELETE standing/s", "GET standing/s/dates", "PUT standing/s/dates/2030-04-01"]
    for caller in callers:
        for route in routes:
            await caller.call(*route.split(), expect=403)


async def test_a_sheet_is_registered_whole_or_not_at_all_and_twice_adds_nobody(live):
    await register(live, HANAKO)
    riders = Riders(live.store, (await live.backend.outline("hamlet")).area)
    rows = [{"name": "見本　花子", "phone": "000871234", "board_s": 90}, {"name": "Sample C"}]
    with pytest.raises(InputError, match=r"riders\[2\].home"):
        await riders.register_all([*map(Rider.parse, rows), Rider(name="D", home="moon")])
    assert await found(live, "") == ["hanako"]
    for outcomes in (["updated", "added"], ["unchanged", "unchanged"]):
        done = await riders.register_all([Rider.parse(row) for row in rows])
        assert [each.outcome for each in done] == outcomes
    assert (await live.get("riders/hanako")).items() >= {"board_s": 90, "home": "farm"}.items()
