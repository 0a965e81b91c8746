from konsai.messaging.store import feed as stored_feed
from konsai.messaging.store import keys
from tests.services.hamlet import ride


def is_plan(event):
    return event.kind == "plan"


async def test_the_feed_gives_the_results_items_with_a_version(live):
    await live.book(ride("before"))
    async with live.feed() as feed:
        await live.book(ride("p1", hour=14))
        decision, plan = await feed.until(is_plan)
        day = await live.day()
        assert decision.kind == "decision"
        assert day["decisions"][1].items() <= decision.data.items()
        assert any(route.items() <= plan.data.items() for route in day["routes"])
        await live.cancel("p1")
        cancelled = await feed.next()
    assert cancelled.data["status"] == "cancelled"
    assert cancelled.data["version"] > decision.data["version"]


async def test_the_feed_resumes_after_the_last_event_id_without_a_gap_or_repeat(live):
    async with live.feed() as feed:
        await live.book(ride("p1"))
        first = await feed.next()
    await live.book(ride("p2", hour=14))
    async with live.feed(after=first.id) as feed:
        events = await feed.until(lambda event: event.kind == "decision")
    assert [(e.kind, e.data.get("request")) for e in events] == [("plan", None), ("decision", "p2")]


async def test_a_follower_who_has_missed_events_is_told_to_read_again(live, monkeypatch):
    monkeypatch.setattr(stored_feed, "FEED_LENGTH", 2)
    async with live.feed() as feed:
        await live.book(ride("p1"))
        first = await feed.next()
    await live.book(ride("p2", hour=14))
    await live.redis.xtrim(keys.FEED.of("hamlet"), 2, approximate=False)
    async with live.feed(after=first.id) as feed:
        assert [event.kind for event in await feed.until(is_plan)] == ["reset", "decision", "plan"]


async def test_the_feed_is_bounded(live, monkeypatch):
    monkeypatch.setattr(stored_feed, "FEED_LENGTH", 1)
    await live.redis.config_set("stream-node-max-entries", 2)
    try:
        for hour in range(9, 15):
            await live.book(ride(f"p{hour}", hour=hour))
    finally:
        await live.redis.config_set("stream-node-max-entries", 100)
    assert await live.redis.xlen(keys.FEED.of("hamlet")) <= 3


async def test_revoking_a_key_ends_its_open_feed(live):
    other = await live.issue("operator")
    async with other.feed() as feed:
        await live.call("DELETE", f"/v1/keys/{other.key_id}", expect=204)
        await live.book(ride("p1"))
        assert await feed.next() is None
