"""No valid input makes a message that cannot be sent, and a refused one stops one area alone."""

import datetime as dt
import json
import random

import pytest

from konsai.messaging import topics
from konsai.messaging.bus import interface
from konsai.messaging.bus.interface import Message, MessageRefusedError
from konsai.messaging.store import keys, mirror, outbox, outbox_entry, parts
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.errors import StaleError
from konsai.messaging.store.outbox import Outbox
from konsai.model.coalition import Member
from konsai.model.request import Request
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import hamlet, ride, van
from tests.services.live import eventually
from tests.services.stored import at_rest, compacted, kept_from, live_hashes

DAY = keys.DAY.of("big", dt.date(2030, 4, 1))
NOTHING = {f"{n:0>190}": 0 for n in range(300)}


def noise(seed, megabytes):
    return random.Random(seed).randbytes(int(megabytes * 2**20))


def writing(revision, **fields):
    return Commit("big", revision, writes=[Write(DAY, *field) for field in fields.items()])


@pytest.fixture
def engine_outbox(copies, live):
    return Outbox(live.store, live.context.bus, "engine", journal=True)


async def test_requests_of_the_largest_size_make_small_coalitions(copies, start):
    async with start() as live:
        await live.put_area(hamlet(vehicles=[van("van-1", capacity={"parcel": 99})]))
        for n in range(5):
            parcel = ride(f"p{n}", hour=9 + n, kind="parcel", load=NOTHING | {"parcel": 1})
            assert (await live.book(parcel))["status"] == "accepted"
        assert len((await live.priced_day())["fares"]) == 5
        sent = (await live.get("days/2030-04-01/requests"))["requests"]
        assert [request["load"] for request in sent] == [NOTHING | {"parcel": 1}] * 5
    member = Member(request=Request.parse(parcel), legs=[0], alone=1, quote=1)
    assert len(member.model_dump_json()) < 1000


def test_a_member_that_carries_nothing_does_not_get_the_default_load():
    request = Request.parse(ride("p1", load=NOTHING))
    member = Member(request=request, legs=[0], alone=1, quote=1)
    assert list(member.request.amounts.values()) == [0]


async def test_a_plan_too_large_for_a_message_goes_without_its_visits(live, monkeypatch):
    monkeypatch.setattr(interface, "MAX_MESSAGE_BYTES", 1500)
    await live.put_area(hamlet(vans=["van-1"]))
    for n in range(4):
        await live.book(ride(f"{n:0>200}", hour=9 + n))
    await live.settled()
    plans = await live.topic(topics.PLANS)
    assert len(plans[0]["visits"]) == 2
    assert (plans[-1]["visits_left_out"], "visits" in plans[-1]) == (8, False)
    assert len((await live.day())["routes"][0]["visits"]) == 8


async def test_a_coalition_too_large_for_a_message_is_still_priced(start, monkeypatch):
    monkeypatch.setattr(interface, "MAX_MESSAGE_BYTES", 1500)
    async with start() as live:
        await live.put_area(hamlet(vans=["van-1"]))
        for n in range(3):
            await live.book(ride(f"{n:0>200}", hour=9 + n))
    async with start() as live:
        assert len((await live.priced_day())["fares"]) == 3


async def test_a_commit_of_any_size_is_restored_whole_or_not_at_all(copies, engine_outbox):
    old = {"large": noise(1, 1.5), "small": b"old"}
    new = {"large": noise(2, 9), "small": b"new"}
    await engine_outbox.send(writing(1, **old))
    before = len(copies)
    await engine_outbox.send(writing(2, **new))
    assert max(len(message.value or b"") for message in copies) < 1_000_000
    seen = []
    for cut in range(before, len(copies) + 1):
        for messages in (copies[:cut], compacted(copies[:cut])):
            kept = kept_from(messages)
            assert kept.torn_fields() == []
            seen.append([old, new].index(kept.live("big", DAY)))
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)


async def test_erasing_a_field_that_was_once_large_leaves_no_part_behind(copies, engine_outbox):
    for revision, value in enumerate([noise(1, 3), noise(2, 1), b"small", None], 1):
        await engine_outbox.send(writing(revision, field=value))
    left = [message.key for message in compacted(copies) if message.partition_key == b"big"]
    assert left == [mirror.JOURNAL + b"big"]


def test_a_field_that_lacks_a_part_is_known_to_be_torn():
    (whole,) = mirror.messages_of("big", 1, [Write(DAY, "field", noise(1, 2))], journal=False)
    assert kept_from(parts.split(whole)[1:]).torn_fields() == [(DAY, "field")]


async def test_an_oversized_message_that_a_release_left_in_the_outbox_goes_out(copies, start):
    plan = json.dumps({"vehicle": "van-1", "visits": ["x" * 2**20] * 9}).encode()
    stuck = [Message(topic, b"hamlet", plan) for topic in (topics.COALITIONS, topics.PLANS)]
    async with start() as live:
        await live.put_area()
    async with start() as live:
        key = keys.OUTBOX.of("hamlet", "engine")
        await live.redis.hset(key, "0", outbox_entry.pack(stuck))
        await Outbox(live.store, live.context.bus, "engine").drain("hamlet")
        assert [event["visits_left_out"] for event in await live.topic(topics.PLANS)] == [9]
        assert not await live.redis.hexists(key, "0")


async def test_a_refused_message_holds_back_its_own_area_alone_and_says_so(
    copies, live, monkeypatch
):
    monkeypatch.setattr(outbox, "_FIRST_RETRY_S", 0.02)
    monkeypatch.setattr(outbox, "_LONGEST_RETRY_S", 0.02)
    await live.put_area(hamlet("other"))
    refusing, publish = [b"hamlet"], live.context.bus.publish

    async def choosy(messages):
        for message in messages:
            if message.topic == topics.DECISIONS and message.key in refusing:
                raise MessageRefusedError(message, "it is too large for this broker")
        await publish(messages)

    async def announced(wanted):
        events = await live.topic(topics.DECISIONS)
        return list(dict.fromkeys(event["request"] for event in events)) == wanted

    async def readiness_is(status):
        return (await live.call("GET", "/readyz")).status_code == status

    monkeypatch.setattr(live.context.bus, "publish", choosy)
    await live.book(ride("p1"))
    await live.book(ride("p2", hour=14))
    await live.call("POST", "/v1/areas/other/requests", ride("q1"), expect=201)
    await live.settled()
    assert await announced(["q1"])
    said = (await live.call("GET", "/readyz", expect=503)).text
    assert "hamlet" in said
    assert "too large for this broker" in said

    refusing.clear()
    await eventually(lambda: announced(["q1", "p1", "p2"]))
    await eventually(lambda: readiness_is(200))
    assert await at_rest(live) == live_hashes(kept_from(copies))


async def test_an_outbox_entry_that_cannot_be_read_keeps_no_service_from_starting(start):
    async with start(SERVICES[:2]) as live:
        await live.put_area()
        await live.redis.hset(keys.OUTBOX.of("hamlet", "log"), "0", b"noise")
    async with start(SERVICES[:3]) as live:
        await live.book(ride("p1"))
        assert "publishing for the area 'hamlet'" in (await live.call("GET", "/readyz")).text


async def test_a_stale_commit_voids_the_later_ones_of_its_area_and_no_other(live):
    def step(area, revision):
        head = keys.HEAD.of(area)
        before = Write(head, "revision", b"%d" % (revision - 1) if revision > 1 else None)
        return Commit(area, revision, [before], [Write(head, "revision", b"%d" % revision)])

    box = Outbox(live.store, live.context.bus, "engine")
    await box.commit(step("taken", 1))
    outcomes = await box.commit_all([step(a, r) for r in (1, 2) for a in ("taken", "free")])
    assert [isinstance(outcome, StaleError) for outcome in outcomes] == [True, False, True, False]
    assert [await live.store.revision(area) for area in ("taken", "free")] == [1, 2]


async def test_a_commit_may_write_more_fields_than_one_call_takes(live):
    fields = {f"request:{n}": b"%d" % n for n in range(12_000)}
    box = Outbox(live.store, live.context.bus, "engine")
    await box.commit(writing(1, **fields))
    assert await live.store.whole(DAY) == fields
    await box.commit(writing(2, **dict.fromkeys(fields)))
    assert await live.store.count(DAY) == 0
