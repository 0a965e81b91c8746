"""Back-pressure, as callers meet it."""

import asyncio
import itertools

from konsai.messaging import topics
from konsai.messaging.store import keys
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import hamlet, ride
from tests.services.held_planning import holding
from tests.services.live import eventually

INGEST, ENGINE = SERVICES[:1], SERVICES[1:2]
QUIET = "/v1/areas/quiet"


async def open_two_areas(start):
    async with start(SERVICES[:2]) as live:
        await live.put_area()
        await live.put_area(hamlet("quiet"))


async def test_without_an_engine_bookings_are_taken_up_to_the_backlog_and_no_further(start):
    await open_two_areas(start)
    async with start(INGEST, decision_wait_s=0.02, backlog=3) as live:
        for n in range(3):
            await live.book(ride(f"p{n}"), expect=202)
        refusal = await live.call("POST", "requests", ride("p3", contact="090"), expect=503)
        assert refusal.headers["content-type"] == "application/problem+json"
        assert (refusal.json()["reason"], refusal.headers["retry-after"]) == ("backlog_full", "5")
        await live.call("GET", "requests/p3", expect=404)
        assert await live.context.store.count(keys.NOTES.of("hamlet")) == 0

        await live.book(ride("p0"), expect=202)
        await live.book(ride("p0", hour=12), expect=409)
        assert len(await live.topic(topics.COMMANDS)) == 3
        await live.cancel("p1", expect=202)
        await live.report("van-1", "r1", "resumed", "08:00")
        await live.call("POST", f"{QUIET}/requests", ride("q1"), expect=202)

    async with start(SERVICES[:2], backlog=3) as live:
        await live.settled(topics.COMMANDS)
        await live.book(ride("p3", hour=14))
        statuses = {d["request"]: d["status"] for d in (await live.day())["decisions"]}
        assert statuses == {"p0": "accepted", "p1": "cancelled", "p2": "accepted", "p3": "accepted"}


async def test_several_ingest_processes_share_one_backlog(start):
    await open_two_areas(start)
    settings = {"decision_wait_s": 0.02, "backlog": 5}
    async with start(INGEST, **settings) as first, start(INGEST, **settings) as second:
        calls = (
            live.call("POST", "requests", ride(f"p{n}"))
            for n, live in enumerate([first, second] * 8)
        )
        statuses = sorted(answer.status_code for answer in await asyncio.gather(*calls))
    assert statuses == [202] * 5 + [503] * 11


async def test_an_area_that_cannot_keep_up_refuses_bookings_and_nothing_else(start, monkeypatch):
    async with start(SERVICES[:3]) as live:
        await live.put_area()
        await live.put_area(hamlet("quiet"))
        decided = await live.book(ride("p1"))
        await live.book(ride("p2", hour=12))
        async with start(INGEST, decision_wait_s=0.05, queue_wait_s=0.2) as impatient:
            numbers, taken = itertools.count(), []

            async def refused():
                name = f"flood{next(numbers)}"
                answer = await impatient.call("POST", "requests", ride(name, hour=15))
                taken.extend([name] if answer.status_code == 202 else [])
                return answer.status_code == 503 and answer

            with holding(monkeypatch, "hamlet"):
                refusal = await eventually(refused)
                assert refusal.json()["reason"] == "overloaded"
                assert int(refusal.headers["retry-after"]) >= 1
                question = await impatient.call("POST", "availability", ride("q"), expect=503)
                assert question.json()["reason"] == "overloaded"
                assert await impatient.book(ride("p1"), expect=200) == decided
                await impatient.cancel("p2", expect=202)
                await impatient.report("van-2", "r1", "broke_down", "07:00")
                await live.call("POST", f"{QUIET}/requests", ride("q1"), expect=201)

        await live.settled()
        day = await live.day()
        assert [d["request"] for d in day["decisions"]] == ["p1", "p2", *taken]
        assert day["decisions"][1]["status"] == "cancelled"
        assert [route["vehicle"] for route in day["routes"] if route.get("broken_down")] == [
            "van-2"
        ]


async def test_the_intake_waits_for_room_and_loses_nothing(start):
    await open_two_areas(start)
    names = [f"p{n}" for n in range(7)]
    async with start(INGEST, backlog=4, poll_interval_s=1) as live:
        for name in names:
            await live.intake(request=ride(name))
        await live.intake(cancel="p6")
        await live.intake(area="quiet", request=ride("q1"))

        async def passed_on():
            commands = await live.topic(topics.COMMANDS)
            return len(commands) >= 3 and sorted(c["request"]["id"] for c in commands)

        assert await eventually(passed_on) == ["p0", "p1", "q1"]
        assert len(await live.topic(topics.INTAKE)) >= 7

        async def explained():
            return "its backlog is full" in (await live.call("GET", "/readyz")).text

        await eventually(explained)
        async with start(ENGINE):
            await live.settled(topics.INTAKE, topics.COMMANDS)
        decisions = (await live.day())["decisions"]
        assert [decision["request"] for decision in decisions] == names
        assert decisions[-1]["status"] == "cancelled"
        assert await live.topic(topics.DEAD_LETTERS) == []


async def test_openapi_says_that_a_booking_may_be_refused(start):
    async with start(INGEST) as live:
        document = await live.get("/openapi.json")
    for route in ("requests", "availability"):
        operation = document["paths"][f"/v1/areas/{{area}}/{route}"]["post"]
        assert "Retry-After" in operation["responses"]["503"]["headers"]
        assert operation["security"] == [
            {name: []} for name in document["components"]["securitySchemes"]
        ]
    assert "reason" in document["components"]["schemas"]["ProblemDetails"]["properties"]
