"""What a rider's record adds to a request, and who gets to see it."""

import logging

from konsai.messaging import topics
from konsai.messaging.store import keys
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import DATE, hamlet, ride, van
from tests.services.office.people import (
    HANAKO,
    ICHIRO,
    SECRETS,
    ids_found,
    named_in,
    register,
    weekly,
)

NEEDS = {"load": {"wheelchair": 1, "seat": 1}, "board_s": 240, "category": "disabled"}
PRICES = {"list": {"ride": 300, "parcel": 200, "categories": {"disabled": 0.5}}}


def from_home(name, **changes):
    request = ride(name, rider="hanako", **changes)
    del request["legs"][0]["from"]
    return request


async def asked(caller, date=DATE):
    return {r["id"]: r for r in (await caller.get(f"days/{date}/requests"))["requests"]}


async def everything_in(live, *, personal):
    """The store's content as text: its personal kinds, or all the others, topics among them."""
    text = ""
    for key in map(bytes.decode, await live.redis.keys()):
        if (keys.kind_of(key).keeping is keys.Keeping.PERSONAL) == personal:
            read = {b"hash": live.redis.hvals, b"stream": live.redis.xrange}.get(
                await live.redis.type(key)
            )
            for value in await read(key) if read else ():
                parts = [value] if isinstance(value, bytes) else value[1].values()
                text += b"".join(parts).decode(errors="ignore")
    return text


async def with_a_wheelchair_van(live):
    capacity = {"seat": 4, "wheelchair": 1, "parcel": 2}
    await live.put_area(hamlet(vehicles=[van("van-1", capacity=capacity)], tariff=PRICES))
    await register(live, HANAKO | NEEDS)


async def test_the_record_fills_in_only_what_the_request_leaves_out(live):
    await with_a_wheelchair_van(live)
    assert (await live.book(from_home("usual")))["quote"] == 300
    own = ride("own", 12, rider="hanako", load={"seat": 1}, party={"adult": 1}, note="With a dog")
    own["legs"][0]["board_s"] = 60
    await live.book(own)
    await live.book(ride("box", 14, rider="hanako", kind="parcel"))
    await live.intake(None, request=from_home("topic", hour=16))
    await live.decided("topic")

    seen = await asked(live)
    for request in (seen["usual"], seen["topic"]):
        assert (request["load"], request["party"]) == (NEEDS["load"], {"disabled": 2})
        assert (request["legs"][0]["from"], request["legs"][0]["board_s"]) == ("farm", 240)
        assert (request["contact"], request["note"]) == ("見本 花子 000-87-1234", HANAKO["note"])
    assert (seen["own"]["load"], seen["own"]["legs"][0]["board_s"]) == ({"seat": 1}, 60)
    assert (seen["own"]["note"], seen["own"]["from_rider"]) == ("With a dog", ["contact"])
    assert seen["box"].keys().isdisjoint({"load", "party"})
    driver = await live.issue("driver", area="hamlet", vehicle="van-1")
    assert (await asked(driver))["usual"]["rider_name"] == "見本 花子"


async def test_a_retry_is_a_repeat_whatever_has_become_of_the_rider(live):
    await with_a_wheelchair_van(live)
    first = await live.book(from_home("p1"))
    changes = {"home": "depot", "load": None, "phone": "000-00-0000", "category": None}
    await live.call("PATCH", "riders/hanako", changes, expect=200)
    assert await live.book(from_home("p1"), expect=200) == first
    assert (await asked(live))["p1"]["contact"] == "見本 花子 000-00-0000"
    await live.call("DELETE", "riders/hanako", expect=204)
    assert await live.book(from_home("p1"), expect=200) == first
    assert (await live.book(from_home("p2"), expect=422))["errors"][0]["field"] == "rider"


async def test_an_app_books_with_a_rider_s_id_and_learns_nothing_of_who_it_is(live):
    await with_a_wheelchair_van(live)
    app, other = await live.issue("app", owner="a"), await live.issue("app", owner="b")
    await live.book(ride("office", 9, rider="hanako"))
    await app.book(ride("mine", rider="hanako"))
    await app.book(from_home("p2"), expect=422)
    await app.book(ride("p3", origin="(home)", rider="hanako"), expect=422)
    for route in (f"days/{DATE}/requests", "requests", "requests?rider=hanako", "requests/mine"):
        text = (await app.call("GET", route, expect=200)).text
        assert ("mine" in text, "office" in text, named_in(text)) == (True, False, [])
    assert await ids_found(app, q="花子") == await ids_found(other, rider="hanako") == []
    assert await ids_found(live, q="花子") == ["office", "mine"]


async def test_no_name_or_number_reaches_a_topic_or_a_log(start, copies, caplog):
    caplog.set_level(logging.DEBUG, "konsai_services")
    caplog.set_level(logging.DEBUG, "konsai")
    async with start(SERVICES[:2]) as live:
        await live.store.marks.trust(None)
        await with_a_wheelchair_van(live)
        request = from_home("x", contact="000-87-1234", note="花子's daughter")
        await live.call("POST", "standing", weekly(request=request, days=["mon"]), expect=201)
        await live.get("riders?q=花子")
        await live.get("requests?q=000-87-1234")
        await live.intake(request=ride("p1", rider="nobody", contact="見本 花子"))
        await live.settled(topics.INTAKE, topics.COMMANDS)
        assert await live.topic(topics.DEAD_LETTERS)
        assert named_in(await everything_in(live, personal=False)) == []
        assert named_in(await everything_in(live, personal=True)) == list(SECRETS)
    assert any(keys.STANDING.of("hamlet").encode() in copy.key for copy in copies)
    assert named_in(b"".join(m.value or b"" for m in copies).decode(errors="ignore")) == []
    logged = [str(vars(r)) for r in caplog.records if r.name.startswith("konsai")]
    assert any("/riders" in line for line in logged)
    assert named_in("".join(logged)) == []
    assert "%E8%8A%B1" not in "".join(logged)


async def test_deleting_a_rider_erases_the_person_and_keeps_the_counts(eve):
    await register(eve, HANAKO, ICHIRO)
    await eve.book(ride("past", 9, rider="hanako", contact="花子 000-87-1234"))
    await eve.book(ride("handed-on", 12, rider="hanako"))
    handed_on = ride("handed-on", 12, rider="ichiro", note="Ring twice")
    await eve.call("PUT", "requests/handed-on", handed_on, expect=200)
    pattern = weekly(request=from_home("x", note="Hard of hearing"), days=["mon"])
    await eve.call("POST", "standing", pattern, expect=201)
    await eve.set_clock(f"{DATE}T20:00")
    summary = (await eve.day())["summary"]

    await eve.call("DELETE", "riders/hanako", expect=204)
    await eve.call("DELETE", "riders/hanako", expect=404)
    assert named_in(await everything_in(eve, personal=True)) == []
    assert (await eve.day())["summary"] == summary
    assert (await eve.get("standing"))["standing"] == []
    assert (await eve.get("requests/dialysis-2030-04-08"))["status"] == "cancelled"
    assert (await asked(eve))["handed-on"]["note"] == "Ring twice"

    await register(eve, {"id": "hanako", "name": "Sample Newcomer"})
    assert (await asked(eve))["past"].keys().isdisjoint({"rider", "rider_name", "contact"})
    assert await ids_found(eve, rider="hanako") == []
