import asyncio

import pytest

from konsai.messaging import topics
from konsai.messaging.bus.interface import BusUnavailableError
from konsai.messaging.commands import Book, EditArea
from konsai.messaging.store import keys
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.errors import StaleError
from konsai.messaging.store.outbox import Outbox
from konsai.model.request import Request
from konsai.planning.day import Day
from konsai_services.request_ingest import resending, service
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import DATE, hamlet, ride

INGEST, ENGINE = SERVICES[:1], SERVICES[1:2]


def break_bus(live, monkeypatch, *broken_topics):
    """Publishing to these topics fails until the returned list is emptied."""
    broken, publish = list(broken_topics), live.context.bus.publish

    async def failing(messages):
        if any(message.topic in broken for message in messages):
            raise BusUnavailableError("down")
        await publish(messages)

    monkeypatch.setattr(live.context.bus, "publish", failing)
    return broken


async def test_without_the_engine_calls_are_pending_and_then_carried_out_in_order(start):
    async with start(SERVICES[:2]) as live:
        await live.put_area()
    async with start(INGEST, decision_wait_s=0.1) as live:
        for name in ("p1", "p1", "p2"):
            assert await live.book(ride(name), expect=202) == {"request": name, "status": "pending"}
        await live.book(ride("p1", hour=12), expect=409)
        await live.call("GET", "requests/p1", expect=202)
        await live.cancel("p2", expect=202)
        await live.call("POST", "availability", ride("p3"), expect=503)
        assert (await live.report("van-1", "r1", "resumed", "08:00"))["status"] == "pending"
        async with start(ENGINE):
            await live.settled(topics.COMMANDS)
        decisions = [(e["request"], e["status"]) for e in await live.topic(topics.DECISIONS)]
        assert decisions == [("p1", "accepted"), ("p2", "accepted"), ("p2", "cancelled")]


async def test_a_request_taken_while_the_broker_is_down_is_decided_when_it_is_back(
    start, monkeypatch
):
    monkeypatch.setattr(resending, "_FIRST_AFTER_S", 0)
    monkeypatch.setattr(service, "_RESEND_EVERY_S", 0.05)
    async with start(SERVICES[:2]) as live:
        await live.put_area()
        await live.book(ride("p0"))
        broken = break_bus(live, monkeypatch, topics.COMMANDS)
        await live.book(ride("p1"), expect=202)
        await live.cancel("p0", expect=503)
        await live.put_area(hamlet(closed=[DATE]), expect=503)
        broken.clear()
        assert (await live.decided("p1"))["status"] == "accepted"
        assert await live.redis.keys(keys.UNSENT.key) == []


async def test_events_wait_in_the_outbox_until_the_broker_has_them(copies, live, monkeypatch):
    await live.settled()
    broken = break_bus(live, monkeypatch, topics.DECISIONS)
    await live.book(ride("p1"))
    assert await live.redis.hlen(keys.OUTBOX.of("hamlet", "engine")) == 1
    assert await live.redis.xlen(keys.STREAM.of(topics.COMMANDS)) == 1
    broken.clear()
    await live.settled()
    assert [event["request"] for event in await live.topic(topics.DECISIONS)] == ["p1"]
    assert await live.redis.hlen(keys.OUTBOX.of("hamlet", "engine")) == 0


async def test_a_command_delivered_again_changes_nothing(live):
    book = Book(area="hamlet", request=Request.parse(ride("p1")), digest="d")
    await live.context.bus.publish([book.message()])
    await live.settled()
    head = await live.redis.hgetall(keys.HEAD.of("hamlet"))
    await live.context.bus.publish([book.message(), book.message()])
    await live.settled()
    assert await live.redis.hgetall(keys.HEAD.of("hamlet")) == head


async def test_an_edit_that_was_withdrawn_is_never_applied(live):
    await live.context.bus.publish([EditArea(area="hamlet").message()])
    await live.settled()
    assert "withdrawn" in (await live.topic(topics.DEAD_LETTERS))[0]["reason"]


async def test_a_commit_whose_guard_fails_writes_nothing(live):
    head = keys.HEAD.of("hamlet")
    stale = Commit("hamlet", 1, [Write(head, "revision", None)], [Write(head, "clock", b"1")])
    with pytest.raises(StaleError):
        await Outbox(live.store, live.context.bus, "engine").commit(stale)
    assert await live.redis.hget(head, "clock") is None


async def test_two_engines_on_one_area_never_double_book(start):
    async with start(SERVICES[:2]) as live, start(ENGINE):
        await live.put_area(hamlet(vans=["van-1"]))
        pickup = {"earliest": f"{DATE}T10:00", "latest": f"{DATE}T10:10"}
        legs = [{"from": "farm", "to": "station", "pickup": pickup}]
        answers = await asyncio.gather(*(live.book(ride(f"p{n}", legs=legs)) for n in range(8)))
        assert [answer["status"] for answer in answers].count("accepted") == 4
        await live.settled(topics.COMMANDS)
        assert len({event["event_id"] for event in await live.topic(topics.DECISIONS)}) == 8


async def test_a_fault_in_one_command_loses_nothing_and_stops_nothing(live, monkeypatch):
    await live.book(ride("p1"))
    book = Day.decide

    def failing_afterwards(day, command, now):
        book(day, command, now)
        raise ZeroDivisionError

    with monkeypatch.context() as patch:
        patch.setattr(Day, "decide", failing_afterwards)
        await live.book(ride("p2", contact="090"), expect=500)
    assert (await live.book(ride("p2", hour=14)))["status"] == "accepted"
    requests = (await live.get(f"days/{DATE}/requests"))["requests"]
    assert [(r["id"], r.get("contact")) for r in requests] == [("p1", None), ("p2", None)]
    assert len((await live.get("/v1/dead-letters"))["dead_letters"]) == 1


async def test_a_damaged_diagram_is_rebuilt_on_restart(start):
    async with start(SERVICES[:2]) as live:
        await live.put_area(hamlet(vans=["van-1"]))
        await live.book(ride("p1"))
        (name,) = await live.redis.keys(f"{keys.PREFIX}diagrams:*")
        await live.redis.hset(name, "van-1", b"noise")
    async with start(SERVICES[:2]) as live:
        await live.book(ride("p2"))
        assert (await live.day())["summary"]["vehicle_distance_m"] == 12_000
