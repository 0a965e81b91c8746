import asyncio
import datetime as dt
import signal

import psutil

from konsai.messaging import topics
from konsai.messaging.store import keys
from konsai_services.fairness_evaluator import pricing, sweep
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import DATE, NEXT_DATE, hamlet, ride
from tests.services.live import eventually


def pricing_process():
    (child,) = [c for c in psutil.Process().children() if "pricing_process" in str(c.cmdline())]
    return child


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
    pricing_process().kill()
    await priced.book(ride("p2"))
    assert [fare["share"] for fare in (await priced.priced_day())["fares"]] == [600, 600]


async def test_a_pricing_process_that_hangs_is_replaced_and_its_fares_follow(start, monkeypatch):
    monkeypatch.setattr(sweep, "EVERY_S", 0.1)
    async with start() as live:
        await live.put_area(hamlet(vans=["van-1"]))
        await live.book(ride("p1"))
        await live.priced_day()
        hung = pricing_process()
        hung.send_signal(signal.SIGSTOP)
        with monkeypatch.context() as impatient:
            impatient.setattr(pricing, "PATIENCE_S", 0.2)
            impatient.setattr(sweep.Sweep, "_sweep", lambda *_: asyncio.sleep(0))
            await live.book(ride("p2"))
            (letter,) = await eventually(lambda: live.topic(topics.DEAD_LETTERS))
        assert letter["reason"] == "pricing took over 0.2 s"
        assert not hung.is_running()
        assert [fare["share"] for fare in (await live.priced_day())["fares"]] == [600, 600]


async def test_coalitions_whose_messages_were_skipped_get_the_same_fares(start, monkeypatch):
    async def play(live, area):
        path = f"/v1/areas/{area}"
        await live.put_area(hamlet() | {"id": area})
        for request in (ride("p1"), ride("p2"), ride("p3", date=NEXT_DATE)):
            await live.call(
                "POST", f"{path}/requests", request, expect=201, params={"owner": "app"}
            )
        await live.call("DELETE", f"{path}/requests/p3", expect=200)
        await live.settled()

    async def fares_in(area, date):
        async def priced():
            day = await live.get(f"/v1/areas/{area}/days/{date}")
            return "fares" in day and day

        fares = (await eventually(priced))["fares"]
        return [
            {name: fare[name] for name in ("request", "share", "fare", "signal")} for fare in fares
        ]

    monkeypatch.setattr(sweep, "EVERY_S", 0.1)
    async with start(SERVICES[:3]) as live:
        await play(live, "skipped")
        await live.context.store.client.delete(keys.STREAM.of(topics.COALITIONS))
        await play(live, "told")
    async with start() as live:
        assert await fares_in("skipped", DATE) == await fares_in("told", DATE) != []
        assert await fares_in("skipped", NEXT_DATE) == []
        events = [event for event in await fare_events(live) if event["area"] == "skipped"]
    assert [(e["request"], e["owner"], e["cause"]) for e in events] == [
        ("p1", "app", "booking"),
        ("p2", "app", "booking"),
    ]


async def test_a_damaged_fare_sheet_holds_up_no_other_date(priced):
    await priced.book(ride("p1"))
    await priced.priced_day()
    sheets = keys.FARES.of("hamlet", dt.date.fromisoformat(DATE))
    await priced.context.store.client.hset(sheets, "van-1", b"{")
    await priced.book(ride("p2"))
    await priced.book(ride("p3", date=NEXT_DATE))
    assert len((await priced.priced_day(NEXT_DATE))["fares"]) == 1
    (letter,) = await priced.topic(topics.DEAD_LETTERS)
    assert letter["topic"] == topics.COALITIONS


async def test_the_accounts_give_each_routes_cost_and_takings(start):
    async with start() as live:
        await live.put_area(hamlet(tariff={"recovery": 0.5}))
        await live.book(ride("p1"))
        await live.priced_day()
        (route,) = (await live.get(f"days/{DATE}/accounts"))["routes"]
        assert (route["cost"], route["takings"], route["subsidy"]) == (1200, 600, 600)
