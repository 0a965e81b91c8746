import asyncio
import json

import pytest

from konsai.messaging import topics
from konsai.model.limits import MAX_REQUEST_BYTES
from tests.services.hamlet import DATE, NEXT_DATE, hamlet, ride


async def test_a_booking_is_answered_with_its_decision_and_can_be_read_again(live):
    response = await live.call("POST", "requests", ride("p1"), expect=201)
    decision = response.json()
    assert (decision["request"], decision["status"]) == ("p1", "accepted")
    assert decision["promised"][0]["earliest"].endswith("+09:00")

    record = await live.get(response.headers["location"])
    assert decision.items() <= record.items()
    assert [(v["action"], v["stop"]) for v in record["visits"]] == [
        ("pickup", "farm"),
        ("dropoff", "shop"),
    ]
    assert (await live.day())["summary"]["vehicle_distance_m"] == 12_000


async def test_a_rejection_is_a_201_with_its_reason(live):
    decision = await live.book(ride("night", hour=22))
    assert (decision["status"], decision["reason"]) == ("rejected", "outside_hours")


async def test_a_request_without_an_id_is_given_one(live):
    nameless = {name: value for name, value in ride("").items() if name != "id"}
    first, second = await live.book(nameless), await live.book(nameless)
    assert first["request"] != second["request"]
    assert (await live.get(f"requests/{first['request']}"))["status"] == "accepted"


async def test_any_id_can_be_read_and_cancelled_at_its_location(live):
    response = await live.call("POST", "requests", ride("山田/1 ?#%"), expect=201)
    assert (await live.get(response.headers["location"]))["request"] == "山田/1 ?#%"
    await live.call("DELETE", response.headers["location"], expect=200)


async def test_the_same_id_and_body_gets_the_same_decision_and_books_nothing(live):
    request = ride("p1", contact="090-0000-1111")
    decision = await live.book(request)
    assert await live.book(dict(reversed(request.items())), expect=200) == decision
    assert await live.book(request | {"costs": {"ride": 1.0}}, expect=200) == decision
    await live.settled()
    assert len(await live.topic(topics.DECISIONS)) == 1


@pytest.mark.parametrize(
    "other",
    [
        ride("p1", hour=11, contact="a"),
        ride("p1", date=NEXT_DATE, contact="a"),
        ride("p1", contact="b"),
        ride("p1"),
    ],
    ids=["time", "date", "contact", "no contact"],
)
async def test_the_same_id_with_another_body_is_a_conflict(live, other):
    await live.book(ride("p1", contact="a"))
    await live.book(other, expect=409)
    assert [r["contact"] for r in (await live.get(f"days/{DATE}/requests"))["requests"]] == ["a"]
    assert (await live.day(NEXT_DATE))["decisions"] == []


async def test_racing_copies_of_a_request_book_it_once(live):
    bodies = [ride("p1", hour=10 + n % 2) for n in range(10)]
    answers = await asyncio.gather(*(live.call("POST", "requests", body) for body in bodies))
    assert sorted(answer.status_code for answer in answers) == [200] * 4 + [201] + [409] * 5
    assert (await live.day())["summary"]["requests"] == 1


async def test_a_repeat_still_gets_its_decision_after_its_stop_is_gone(live):
    request = ride("p1", hour=22, destination="station")
    decision = await live.book(request)
    area = hamlet()
    await live.put_area(
        area | {"stops": area["stops"][:-1], "travel": {"links": area["travel"]["links"][:-1]}}
    )
    assert await live.book(request, expect=200) == decision


async def test_a_cancellation_frees_the_van_and_cannot_be_made_twice(live):
    await live.book(ride("p1"))
    assert (await live.cancel("p1"))["status"] == "cancelled"
    assert (await live.day())["summary"]["vehicle_distance_m"] == 0
    await live.cancel("p1", expect=409)
    await live.cancel("nobody", expect=404)


async def test_a_rider_who_is_aboard_cannot_cancel(live):
    await live.book(ride("p1"))
    pickup = (await live.get("requests/p1"))["visits"][0]["time"]
    later = pickup.replace(":00+", ":59+")
    await live.call("DELETE", f"requests/p1?placed_at={later}", expect=409)
    assert (await live.get("requests/p1"))["legs"][0]["state"] == "aboard"


async def test_availability_offers_times_that_are_accepted_and_books_nothing(live):
    found = (await live.call("POST", "availability", ride("p1"), expect=200)).json()
    assert found["quote"] == 1200
    assert found["exact"] is True
    assert (await live.get("clock"))["dates"] == []
    booked = await live.book(ride("p1", legs=found["times"][-1]["legs"]))
    assert (booked["status"], booked["quote"]) == ("accepted", 1200)


@pytest.mark.parametrize(
    ("change", "field", "hint"),
    [
        (ride("p1", origin="farn"), "legs[0].from", "'farm'"),
        (ride("p1", lod={}), "lod", "'load'"),
        (ride("p1", destination="farm"), "legs[0].to", "same stop"),
        (ride("p1", date="2040-01-01"), "legs[0].pickup.earliest", "5 years"),
    ],
)
async def test_an_invalid_request_names_its_field_and_leaves_its_id_free(live, change, field, hint):
    response = await live.call("POST", "requests", change, expect=422)
    assert response.headers["content-type"] == "application/problem+json"
    error = response.json()["errors"][0]
    assert error["field"] == field
    assert hint in error["message"]
    await live.book(ride("p1"))


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"{",
        b"[]",
        b"\xff\xfe\x00",
        b"[" * 60_000,
        b'{"note": "\\ud800"}',
        b'{"id": 1, "id": 2}',
    ],
    ids=["empty", "cut", "list", "binary", "deep", "surrogate", "repeated key"],
)
async def test_an_unreadable_body_is_a_400(live, body):
    problem = (await live.call("POST", "requests", content=body, expect=400)).json()
    assert problem["status"] == 400
    assert problem["detail"].startswith("the body")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
async def test_a_body_saved_on_windows_is_read(live, encoding):
    content = json.dumps(ride("田中"), ensure_ascii=False).encode(encoding)
    response = await live.call("POST", "requests", content=content, expect=201)
    assert response.json()["request"] == "田中"


async def test_a_request_may_fill_its_limit_and_no_more(live):
    room = MAX_REQUEST_BYTES - len(json.dumps(ride("p1", note="")))
    for extra, status in ((1, 413), (0, 201)):
        content = json.dumps(ride("p1", note="x" * (room + extra))).encode()
        await live.call("POST", "requests", content=content, expect=status)


async def test_an_unknown_area_is_a_404(live):
    await live.call("POST", "/v1/areas/elsewhere/requests", ride("p1"), expect=404)
    await live.call("GET", f"/v1/areas/elsewhere/days/{DATE}", expect=404)
