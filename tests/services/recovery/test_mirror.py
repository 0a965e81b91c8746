"""The copy of the store on the compacted topics, checked without a broker."""

import pytest

from konsai.messaging import frames, topics
from konsai.messaging.store import keys, mirror
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.outbox import Outbox
from konsai_services.recovery.kept_state import KeptState
from tests.services.hamlet import DATE, NEXT_DATE, hamlet, ride


def replayed(messages):
    compacted = {}
    for message in messages:
        compacted.pop((message.topic, message.key), None)
        compacted[message.topic, message.key] = message
    fields = {}
    for message in compacted.values():
        for _, (name, field, value) in mirror.writes_of(message):
            fields[name, field] = value
    return {key: value for key, value in fields.items() if value is not None}


async def mirrored_part_of_the_store(live):
    await live.settled(topics.REPORTS, topics.COMMANDS, topics.COALITIONS)
    names = [name.decode() for name in await live.redis.keys()]
    return {
        (name, field.decode()): value
        for name in filter(keys.compacted_topic, names)
        for field, value in (await live.redis.hgetall(name)).items()
    }


async def test_the_compacted_topics_hold_the_store_but_no_contact(copies, start):
    async with start(keep_days=0) as live:
        await live.put_area()
        app = await live.issue("app")
        vehicle = (await app.book(ride("p1", contact="SECRET")))["vehicle"]
        await app.book(ride("p2", date=NEXT_DATE, note="SECRET"))
        await live.report(vehicle, "r1", "delayed", "09:00", delay_s=60)
        await live.put_area(hamlet(closed=["2030-05-05"]))
        store = await mirrored_part_of_the_store(live)
        assert replayed(copies) == store
        await live.set_clock(f"{NEXT_DATE}T01:00")
        store = await mirrored_part_of_the_store(live)
        assert replayed(copies) == store
    assert not any(DATE in name for name, _ in store)
    assert b"SECRET" not in b"".join(message.value or b"" for message in copies)


async def test_a_commit_cut_off_while_it_is_copied_is_restored_whole(copies, live):
    await live.settled()
    before = len(copies)
    await live.book(ride("p1"))
    await live.settled()
    whole = replayed(copies)
    assert len(copies) > before + 3
    for cut in range(before + 1, len(copies)):
        assert replayed(copies[:cut]) == whole


async def test_a_worker_that_publishes_late_leaves_no_outdated_copy(copies, live):
    name = keys.DATES.of("quiet")

    def commit(revision, **fields):
        head = Write(keys.HEAD.of("quiet"), "revision", b"%d" % revision)
        writes = [head, *(Write(name, field, value) for field, value in fields.items())]
        return Commit("quiet", revision, writes=writes)

    frozen, successor = (Outbox(live.store, live.context.bus, "engine", journal=True) for _ in "ab")
    late = await frozen.commit(commit(1, changed=b"old", erased=b"old", kept=b"old", back=None))
    await successor.drain("quiet")
    await successor.send(commit(2, changed=b"new", erased=None, back=b"new"))
    await frozen.publish([late])
    await frozen.clear([late])

    expected = {"changed": b"new", "kept": b"old", "back": b"new"}
    assert {f: value for (held, f), value in replayed(copies).items() if held == name} == expected
    before_compaction = KeptState()
    for message in copies:
        before_compaction.apply(message)
    assert before_compaction.areas["quiet"][name] == expected | {"erased": None}


@pytest.mark.parametrize("cut", range(1, 9))
def test_a_frame_that_is_cut_short_is_an_error(cut):
    assert frames.unpack(frames.pack([b"hello", None, b""])) == [b"hello", None, b""]
    with pytest.raises(ValueError, match="cut short"):
        frames.unpack(frames.pack([b"hello"])[:cut])
