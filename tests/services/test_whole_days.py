import asyncio
import datetime as dt
import threading

import pytest

from konsai import example, simulate
from konsai.messaging import topics
from konsai.model.request import Request
from konsai.planning.day import Day
from konsai_services.matching_engine import open_days
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import DATE, hamlet, ride, van
from tests.services.live import eventually

VILLAGE = example.load_village().model_copy(update={"id": "hamlet"})
LINES = sorted(example.lines_on(example.DATE), key=lambda line: line.placed_at)


async def over_http(live, line):
    if isinstance(line, Request):
        await live.book(line.model_dump(mode="json"))
    else:
        when = {"placed_at": line.placed_at.isoformat()}
        await live.call("DELETE", f"requests/{line.cancel}", params=when, expect=200)


async def over_the_topic(live, line):
    sent = line.model_dump(mode="json")
    await live.intake(**{"request": sent} if isinstance(line, Request) else sent)


@pytest.fixture(scope="module")
def simulated():
    return simulate(VILLAGE, LINES, effort=0).to_json()


def untimed(result):
    return [decision | {"elapsed_ms": 0} for decision in result["decisions"]]


@pytest.mark.parametrize(("send", "cached"), [(over_http, True), (over_the_topic, False)])
async def test_the_services_give_the_simulators_day(start, simulated, send, cached, monkeypatch):
    if not cached:
        # Every command then starts from the store, as after a restart.
        monkeypatch.setattr(open_days.OpenDays, "keep", lambda *_: None)
    async with start() as live:
        await live.put_area(VILLAGE.model_dump(mode="json"))
        for line in LINES:
            await send(live, line)
        await live.settled()
        await live.set_clock(f"{example.DATE + dt.timedelta(days=1)}T00:00")
        day = await live.priced_day(example.DATE)
    assert untimed(day) == untimed(simulated)
    assert (day["routes"], day["summary"]) == (simulated["routes"], simulated["summary"])
    fares = {fare["request"]: fare for fare in day["fares"]}
    assert len(fares) == len(simulated["fares"])
    assert all(fare.items() <= fares[fare["request"]].items() for fare in simulated["fares"])


async def book_a_day_that_a_move_shortens(live):
    """The first rider takes the near van; only the far one has room for the second."""
    vehicles = [
        van("near"),
        van("far", start="farm", end="station", capacity={"seat": 4, "cot": 1}),
    ]
    vehicles[1] |= {"start": "station"}
    await live.put_area(hamlet(vehicles=vehicles))
    first = await live.book(ride("p1", origin="depot", destination="farm"))
    assert first["vehicle"] == "near"
    await live.book(ride("p2", origin="depot", destination="farm", load={"cot": 1}))
    return first


async def test_the_fleet_search_commits_and_announces_a_shorter_plan(start):
    async with start(effort=None) as live:
        first = await book_a_day_that_a_move_shortens(live)
        async with live.feed(after="0") as feed:
            events = await feed.until(
                lambda e: (
                    (e.kind, e.data.get("request"), e.data.get("vehicle"))
                    == ("decision", "p1", "far")
                )
            )
        assert events[-1].data["promised"] == first["promised"]
        day = await live.priced_day()
        assert day["summary"]["vehicle_distance_m"] == 16_000
        assert sum(fare["share"] for fare in day["fares"]) == 1600

        async def announced():
            return [p for p in await live.topic(topics.PLANS) if not p["visits"]]

        assert [plan["vehicle"] for plan in await eventually(announced)] == ["near"]


async def test_effort_0_turns_the_search_off(start):
    async with start(SERVICES[:2], effort=0) as live:
        await book_a_day_that_a_move_shortens(live)
        await asyncio.sleep(0.3)
        assert (await live.day(DATE))["summary"]["vehicle_distance_m"] == 20_000


async def test_a_waiting_command_interrupts_the_search_which_is_then_taken_up_again(
    start, monkeypatch
):
    began, improve = threading.Semaphore(0), Day.improve

    def counted(day, interrupt):
        began.release()
        return improve(day, interrupt)

    monkeypatch.setattr(Day, "improve", counted)
    # Left alone, a search of this effort runs for hours.
    async with start(SERVICES[:2], effort=10**9) as live:
        await book_a_day_that_a_move_shortens(live)
        await asyncio.sleep(0.1)
        while began.acquire(blocking=False):
            pass
        await live.call("POST", "availability", ride("p3"), expect=200)
        assert await asyncio.to_thread(began.acquire, timeout=10)
        assert (await live.book(ride("p3", hour=15)))["status"] == "accepted"
