import pytest

from tests.services.hamlet import DATE, NEXT_DATE, hamlet, ride
from tests.services.office.people import HANAKO, register


@pytest.fixture
async def one_van(live):
    await live.put_area(hamlet(vans=["van-1"]))
    return live


def round_trip(name, back, **changes):
    request = ride(name, **changes)
    pickup = {"earliest": f"{DATE}T{back}", "latest": f"{DATE}T{back}"}
    request["legs"].append({"from": "shop", "to": "farm", "pickup": pickup})
    return request


async def troubles(live):
    entries = (await live.get("ring"))["entries"]
    return {e["id"]: [(t["kind"], t["leg"]) for t in e["troubles"]] for e in entries}


async def waiting(live):
    return (await live.get("ring"))["waiting"]


async def test_a_tick_is_shared_and_holds_until_the_trouble_gets_worse(one_van):
    live, other_desk = one_van, await one_van.issue("operator")
    await register(live, HANAKO)
    await live.book(ride("p1", rider="hanako"))
    await live.book(ride("fine", date=NEXT_DATE))
    await live.call("PUT", "ring/p1", expect=404)
    await live.report("van-1", "r1", "delayed", "09:55", delay_s=1800)
    (entry,) = (await live.get("ring"))["entries"]
    assert (entry["id"], entry["contact"]) == ("p1", "見本 花子 000-87-1234")
    assert [visit["action"] for visit in entry["visits"]] == ["pickup", "dropoff"]

    await live.call("PUT", "ring/p1", expect=204)
    assert await waiting(other_desk) == 0
    await live.report("van-1", "r2", "delayed", "09:56", delay_s=60)
    assert await waiting(live) == 0
    await live.report("van-1", "r3", "delayed", "09:57", delay_s=900)
    assert await waiting(live) == 1
    # A desk that ticks off what it saw earlier does not hide what came since.
    await other_desk.call("PUT", "ring/p1", {"troubles": entry["troubles"]}, expect=204)
    assert await waiting(live) == 1
    await live.call("PUT", "ring/p1", expect=204)
    await other_desk.call("DELETE", "ring/p1", expect=204)
    assert await waiting(live) == 1
    await live.set_clock(f"{DATE}T15:00")
    assert await troubles(live) == {}


async def test_a_no_show_with_a_return_is_listed_until_the_return_is_dropped(one_van):
    await one_van.book(round_trip("p1", "15:00"))
    await one_van.book(ride("single"))
    for name in ("p1", "single"):
        await one_van.report("van-1", name, "no_show", "10:05", request=name, leg=0)
    assert await troubles(one_van) == {"p1": [("no_show", 1)]}
    await one_van.call("DELETE", "requests/p1?from_leg=1", expect=200)
    assert await troubles(one_van) == {}


async def test_a_missed_deadline_a_squeezed_stay_and_an_unserved_ride_are_listed(one_van):
    train = ride("train")
    train["legs"][0]["dropoff"] = {"latest": f"{DATE}T10:20"}
    await one_van.book(train)
    await one_van.book(round_trip("visit", "10:50"))
    await one_van.book(ride("tomorrow", date=NEXT_DATE))
    assert await troubles(one_van) == {}
    await one_van.report("van-1", "r1", "delayed", "09:55", delay_s=2100)
    await one_van.put_area(hamlet(vans=["van-1"], closed=[NEXT_DATE]), force=True)
    found = await troubles(one_van)
    assert (found["train"], found["tomorrow"]) == ([("deadline", 0)], [("unserved", 0)])
    assert ("squeezed", 1) in found["visit"]
    await one_van.set_clock("2030-04-03T00:00")
    assert await troubles(one_van) == {}
