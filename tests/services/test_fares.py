import psutil

from konsai.messaging import topics
from konsai.messaging.store import keys
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import DATE, NEXT_DATE, hamlet, ride


async def fare_events(live):
    await live.settled(topics.COMMANDS, topics.COALITIONS)
    return await live.topic(topics.FARES)


async def test_a_booking_and_a_cancellation_each_adjust_the_others_fares(priced):
    await priced.book(ride("p1"))
    await priced.priced_day()
    await priced.book(ride("p2"))
    assert [fare["fare"] for fare in (await priced.priced_day())["fares"]] == [600, 600]
    await priced.cancel("p2")

    events = [event for event in await fare_events(priced) if event["request"] == "p1"]
    assert [(e["cause"], e.get("previous", {}).get("fare"), e["fare"]) for e in events] == [
        ("booking", None, 1200),
        ("booking", 1200, 600),
        ("cancellation", 600, 1200),
    ]
    versions = [event["coalition_version"] for event in events]
    assert versions == sorted(set(versions))
    assert (await priced.get("requests/p1"))["fare"].items() <= events[-1].items()
    assert "fare" not in await priced.get("requests/p2")
    async with priced.feed(after="0") as feed:
        seen = await feed.until(lambda event: event.data.get("cause") == "cancellation")
    assert (seen[-1].kind, seen[-1].data["event_id"]) == ("fare", events[-1]["event_id"])


async def test_a_no_show_adjusts_fares_and_the_days_end_makes_them_final(priced):
    for name in ("p1", "p2"):
        await priced.book(ride(name))
    await priced.priced_day()
    await priced.report("van-1", "r1", "no_show", "10:05", request="p2")
    assert (await fare_events(priced))[-1]["cause"] == "no_show"
    assert (await priced.get("requests/p1"))["fare"]["final"] is False
    await priced.set_clock(f"{NEXT_DATE}T00:00")
    last = (await fare_events(priced))[-1]
    assert (last["request"], last["final"], last["fare"]) == ("p1", True, 1200)


async def test_a_request_that_changes_van_is_told_its_old_and_new_fare(start):
    async with start() as live:
        await live.put_area()
        vehicle = (await live.book(ride("p1", hour=14)))["vehicle"]
        await live.priced_day()
        await live.report(vehicle, "r1", "broke_down", "09:00")
        moved = (await fare_events(live))[-1]
        assert moved["vehicle"] != vehicle
        assert moved["previous"] == {"share": 1200, "fare": 1200}
        assert [fare["vehicle"] for fare in (await live.priced_day())["fares"]] == [
            moved["vehicle"]
        ]


async def test_decisions_do_not_wait_for_fares_and_only_the_newest_coalition_is_priced(start):
    async with start(SERVICES[:3]) as live:
        await live.put_area(hamlet(vans=["van-1"]))
        for name in ("p1", "p2", "p3"):
            await live.book(ride(name))
        assert "fares" not in await live.day()
        await live.settled()
        waiting = await live.redis.xrange(keys.STREAM.of(topics.COALITIONS))
    async with start() as live:
        assert [event["fare"] for event in await fare_events(live)] == [400] * 3
        for _, fields in waiting:
            await live.write(fields[b"value"], topics.COALITIONS)
        assert len(await fare_events(live)) == 3


async def test_a_pricing_process_that_dies_is_replaced(priced):
    await priced.book(ride("p1"))
    await priced.priced_day()
    (pricing,) = [c for c in psutil.Process().children() if "pricing_process" in str(c.cmdline())]
    pricing.kill()
    await priced.book(ride("p2"))
    assert [fare["share"] for fare in (await priced.priced_day())["fares"]] == [600, 600]


async def test_the_accounts_give_each_routes_cost_and_takings(start):
    async with start() as live:
        await live.put_area(hamlet(tariff={"recovery": 0.5}))
        await live.book(ride("p1"))
        await live.priced_day()
        (route,) = (await live.get(f"days/{DATE}/accounts"))["routes"]
        assert (route["cost"], route["takings"], route["subsidy"]) == (1200, 600, 600)
