"""Whatever goes wrong in one area, the others on its worker go on."""

import asyncio
import datetime as dt
import threading

import pytest

from konsai.messaging import topics
from konsai.messaging.bus.troubles import current_troubles
from konsai.messaging.store import keys
from konsai_services.matching_engine import edits, planning_threads
from konsai_services.request_ingest import resending, service
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import DATE, NEXT_DATE, hamlet, ride
from tests.services.held_planning import holding
from tests.services.live import eventually

OTHER = "/v1/areas/other/requests"


async def test_while_an_area_loads_the_others_are_decided(live, monkeypatch):
    loading, loaded, build = threading.Event(), threading.Event(), edits.build_network

    def slowly(compressed):
        loading.set()
        loaded.wait()
        return build(compressed)

    monkeypatch.setattr(edits, "build_network", slowly)
    edit = asyncio.create_task(live.call("PUT", "/v1/areas/large", hamlet("large")))
    try:
        await asyncio.to_thread(loading.wait, 30)
        for n in range(3):
            assert (await live.book(ride(f"p{n}")))["status"] == "accepted"
        # They came after the edit, so a crash now must bring them all again.
        assert len(await live.topic(topics.COMMANDS)) >= 4
    finally:
        loaded.set()
    await edit
    await live.settled()
    assert (await live.get("/v1/areas"))["areas"] == ["hamlet", "large"]


async def unreadable_dates(redis):
    await redis.hset(keys.DATES.of("hamlet"), "no date", "noise")
    return lambda: redis.hdel(keys.DATES.of("hamlet"), "no date")


async def key_of_another_type(redis):
    key = keys.COMMANDS.of("hamlet")
    await redis.rename(key, "aside")
    await redis.set(key, "text")
    return lambda: redis.rename("aside", key)


async def missing_definition(redis):
    key = keys.BLOBS.of("hamlet")
    field = (await redis.hget(keys.HEAD.of("hamlet"), "definition")) + b":0"
    chunk = await redis.hget(key, field)
    await redis.hdel(key, field)
    return lambda: redis.hset(key, field, chunk)


@pytest.mark.parametrize("damage", [unreadable_dates, key_of_another_type, missing_definition])
async def test_a_damaged_area_stops_no_other_and_keeps_its_bookings(start, monkeypatch, damage):
    monkeypatch.setattr(resending, "_FIRST_AFTER_S", 0.2)
    monkeypatch.setattr(resending, "_AGAIN_AFTER_S", 0.1)
    monkeypatch.setattr(service, "_RESEND_EVERY_S", 0.1)
    async with start(SERVICES[:2]) as live:
        await live.put_area()
        await live.put_area(hamlet("other"))
        await live.book(ride("p1"))
        await live.settled()
        repair = await damage(live.redis)
    async with start(SERVICES[:2]) as live:
        await live.intake(request=ride("p2"), owner=None)
        await eventually(lambda: live.context.store.count(keys.CLAIMS.of("hamlet")))
        await live.cancel("p1", expect=500)
        await live.call("POST", OTHER, ride("q1"), expect=201)
        await live.settled()
        assert len(await live.topic(topics.DEAD_LETTERS)) == 1
        assert any("'hamlet'" in str(trouble) for trouble in current_troubles())

        await repair()
        assert (await live.decided("p2"))["status"] == "accepted"
        await live.cancel("p1")
        assert not any("'hamlet'" in str(trouble) for trouble in current_troubles())


async def test_a_damaged_area_with_a_full_backlog_does_not_stop_the_intake(start):
    async with start(SERVICES[:2]) as live:
        await live.put_area()
        await unreadable_dates(live.redis)
    async with start(SERVICES[:2], backlog=2) as live:
        for name in ("p1", "p2"):
            await live.intake(request=ride(name))
        await live.settled(topics.INTAKE)
        (letter,) = await live.topic(topics.DEAD_LETTERS)
        assert letter["reason"] == "area: cannot be served, and its backlog is full"
        assert '"p2"' in letter["payload"]


async def test_planning_that_never_ends_is_given_up_and_calls_for_a_restart(live, monkeypatch):
    monkeypatch.setattr(planning_threads, "_MOST_CHECKS", 2)
    monkeypatch.setattr(planning_threads, "_CHECK_EVERY_S", 0.01)
    with holding(monkeypatch, "hamlet"):
        await live.book(ride("p1"), expect=500)
        await live.settled(topics.COMMANDS)
        await live.call("GET", "/healthz", expect=503)
    monkeypatch.undo()

    async def healthy():
        return (await live.call("GET", "/healthz")).status_code == 200

    await eventually(healthy)
    await live.book(ride("p2"))
    assert [decision["request"] for decision in (await live.day())["decisions"]] == ["p2"]


async def test_a_damaged_date_stops_no_other_date(start):
    async with start(SERVICES[:2]) as live:
        await live.put_area()
        await live.book(ride("p1"))
        await live.redis.hset(
            keys.DAY.of("hamlet", dt.date.fromisoformat(DATE)), "request:p1", "noise"
        )
    async with start(SERVICES[:2]) as live:
        await live.book(ride("p2"), expect=500)
        later = ride("p3", date=NEXT_DATE, placed_at=f"{DATE}T12:00")
        assert (await live.book(later))["status"] == "accepted"
