import pytest

from konsai.messaging import topics
from konsai.messaging.bus.interface import Message
from konsai.messaging.dead_letters import DeadLetter
from tests.services.hamlet import DATE, NEXT_DATE, ride


async def statuses(live):
    await live.settled()
    return [(event["request"], event["status"]) for event in await live.topic(topics.DECISIONS)]


async def reasons(live):
    await live.settled()
    return [letter["reason"] for letter in await live.topic(topics.DEAD_LETTERS)]


async def test_a_request_on_the_topic_is_decided_once_and_belongs_to_its_owner(live):
    for _ in range(2):
        await live.intake(request=ride("p1"), owner="taxi")
    assert await statuses(live) == [("p1", "accepted")]
    await live.intake(request=ride("p1"), owner="taxi")
    assert await statuses(live) == [("p1", "accepted")]
    assert await reasons(live) == []

    (event,) = await live.topic(topics.DECISIONS)
    assert (event["version"], event["area"], event["owner"]) == (1, "hamlet", "taxi")
    (plan,) = await live.topic(topics.PLANS)
    assert plan["event_id"] != event["event_id"]
    assert [visit["request"] for visit in plan["visits"]] == ["p1", "p1"]
    await (await live.issue("app", owner="taxi")).book(ride("p1"), expect=200)


async def test_another_body_under_a_taken_id_is_a_dead_letter(live):
    await live.book(ride("p1"))
    await live.intake(request=ride("p1", date=NEXT_DATE), owner=None)
    assert await reasons(live) == ["request.id: another request has the id 'p1'"]
    assert await statuses(live) == [("p1", "accepted")]


async def test_a_cancellation_that_overtakes_its_request_or_comes_twice_cancels_once(live):
    await live.intake(cancel="p1")
    await live.intake(request=ride("p1"))
    await live.intake(cancel="p1")
    assert await statuses(live) == [("p1", "cancelled")]
    assert await reasons(live) == []
    assert (await live.day())["summary"]["vehicle_distance_m"] == 0


async def test_one_owner_cannot_cancel_for_another_early_or_late(live):
    await live.intake(cancel="p1", owner="rival")
    await live.intake(request=ride("p1"))
    await live.intake(cancel="p1", owner="rival")
    assert await statuses(live) == [("p1", "accepted")]
    assert await reasons(live) == ["this owner has no request 'p1'"]


async def test_each_bad_message_is_a_dead_letter_with_its_reason_and_the_stream_goes_on(live):
    good = {"version": 1, "area": "hamlet", "owner": "app", "request": ride("p1")}
    bad = [
        (b"\x80\x81", "UTF-8"),
        (b"", "empty"),
        (b" " * 70_000, "64 KiB"),
        (good | {"version": 2}, "version"),
        (good | {"area": "atlantis"}, "atlantis"),
        (good | {"cancel": "p1"}, "either"),
        (good | {"request": ride("p1", origin="moon")}, "unknown stop 'moon'"),
    ]
    for message, _ in bad:
        await live.write(message)
    await live.write(good)
    assert await statuses(live) == [("p1", "accepted")]
    for reason, (_, expected) in zip(await reasons(live), bad, strict=True):
        assert expected in reason
    listed = (await live.get("/v1/dead-letters"))["dead_letters"]
    assert [letter["reason"] for letter in reversed(listed)] == await reasons(live)


@pytest.mark.parametrize("topic", [topics.COMMANDS, topics.REPORTS, topics.COALITIONS])
async def test_no_service_is_stopped_by_what_it_cannot_read(priced, topic):
    await priced.write(b"{not json", topic)
    await priced.write({"version": 1, "area": "hamlet"}, topic)
    await priced.settled(topic)
    assert [letter["topic"] for letter in await priced.topic(topics.DEAD_LETTERS)] == [topic] * 2
    assert (await priced.book(ride("p1")))["status"] == "accepted"


async def test_contacts_and_notes_reach_the_office_and_no_topic_or_log(live, caplog):
    caplog.set_level("DEBUG", "konsai_services")
    caplog.set_level("DEBUG", "konsai")
    private = {"contact": "SECRET phone", "note": 'SECRET "key" under the mat'}
    await live.book(ride("p1", **private))
    await live.intake(request=ride("p2", **private))
    await live.intake(request=ride("p3", origin="moon", **private))
    await live.settled()

    requests = (await live.get(f"days/{DATE}/requests"))["requests"]
    assert [private.items() <= request.items() for request in requests] == [True, True]
    elsewhere = [await live.topic(topic) for topic in (*topics.ANNOUNCED, topics.COALITIONS)]
    assert "moon" in repr(elsewhere)
    assert "SECRET" not in repr([elsewhere, [vars(record) for record in caplog.records]])


@pytest.mark.parametrize(
    "payload",
    [
        '{"contact": "SECRET", "id": "p1"}',
        '{"Note" : "a \\" SECRET',
        '{"notes": ["SECRET"]}',
        "{'contact': 'SECRET'}",
        '{"note": "say "SECRET" twice"}',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_dead_letter_withholds_contacts_even_from_broken_json(payload, encoding):
    letter = DeadLetter.of(Message(topics.INTAKE, b"hamlet", payload.encode(encoding)), "why")
    assert "withheld" in letter.payload
    assert "SECRET" not in letter.payload
