import asyncio
import datetime as dt

import pytest

from konsai.messaging import topics
from konsai.messaging.store import keys
from konsai.model.standing import Standing
from konsai_services.request_ingest import booking_service
from konsai_services.request_ingest.standing.patterns import Patterns
from konsai_services.request_ingest.standing.settling import Settling
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import EVE, hamlet, ride, van
from tests.services.live import eventually
from tests.services.office.people import HANAKO, register, weekly

FIRST_THREE_WEEKS = [1, 3, 5, 8, 10, 12, 15, 17, 19]


def april(*days):
    return [f"2030-04-{day:02}" for day in days]


async def booked(live, status="accepted"):
    """By day of April: the time that each of the standing booking's requests asks for."""
    found = (await live.get("requests?q=dialysis-"))["requests"]
    times = {f["id"]: f["asked"]["legs"][0]["pickup"]["earliest"] for f in found}
    return {int(f["id"][-2:]): times[f["id"]][11:16] for f in found if f["status"] == status}


async def until_booked(live, days):
    async def has_them():
        return list(await booked(live)) == days

    await eventually(has_them)


async def put(live, **changes):
    return (await live.call("PUT", "standing/dialysis", weekly(**changes), expect=200)).json()


async def states(live):
    dates = (await live.get("standing/dialysis/dates?weeks=4"))["dates"]
    return {int(each["date"][-2:]): each["state"] for each in dates}


async def test_dates_are_booked_21_days_ahead_as_time_passes_and_not_when_closed(live):
    await live.put_area(hamlet(closed=april(10), holidays="JP"))
    await live.call("POST", "standing", weekly(), expect=201)
    assert await booked(live) == dict.fromkeys([1, 3, 5, 8, 12, 15, 17, 19], "10:00")
    await live.call("POST", "standing", weekly(), expect=200)
    await live.call("POST", "standing", weekly(days=["tue"]), expect=409)

    # The 29th is a public holiday.
    await live.set_clock("2030-04-09T00:00")
    await until_booked(live, [1, 3, 5, 8, 12, 15, 17, 19, 22, 24, 26])
    assert (await states(live)).items() >= {10: "closed", 29: "closed", 1: "later"}.items()
    await live.put_area(hamlet(holidays="JP"))
    await until_booked(live, [*FIRST_THREE_WEEKS, 22, 24, 26])
    made = [event["request"] for event in await live.topic(topics.DECISIONS)]
    assert sorted(set(made)) == [f"dialysis-{d}" for d in april(*FIRST_THREE_WEEKS, 22, 24, 26)]


async def test_a_manual_clock_with_no_time_starts_from_the_first_date(live):
    request = ride("x", placed_at=None)
    await live.call("POST", "standing", weekly(request=request, days=["mon"]), expect=201)
    assert list(await booked(live)) == [1, 8, 15, 22]


async def test_changing_or_ending_the_pattern_touches_only_dates_to_come(eve):
    await eve.call("POST", "standing", weekly(until="2030-04-12"), expect=201)
    await eve.set_clock("2030-04-03T10:40")
    await put(eve, request=ride("x", hour=14), days=["wed", "thu", "fri"], until="2030-04-12")
    later = dict.fromkeys([4, 5, 10, 11, 12], "14:00")
    assert await booked(eve) == {1: "10:00", 3: "10:00"} | later
    assert list(await booked(eve, "cancelled")) == [8]

    await eve.set_clock("2030-04-05T09:00")
    await eve.call("DELETE", "standing/dialysis", expect=204)
    assert list(await booked(eve)) == [1, 3, 4]
    await eve.call("GET", "standing/dialysis", expect=404)
    await eve.call("POST", "standing", weekly(until="2030-04-08"), expect=201)
    assert await booked(eve) == {1: "10:00", 3: "10:00", 4: "14:00", 5: "10:00", 8: "10:00"}


async def test_skipped_and_paused_dates_come_back_but_not_those_cancelled_by_hand(eve):
    await eve.call("POST", "standing", weekly(), expect=201)
    await eve.cancel("dialysis-2030-04-10")
    await put(eve, pauses=[{"from": "2030-04-08"}], **{"except": april(3)})
    assert list(await booked(eve)) == [1, 5]
    assert (await states(eve)).items() >= {1: "booked", 3: "skipped", 24: "paused"}.items()
    await put(eve, pauses=[{"from": "2030-04-08", "to": "2030-04-09"}])
    assert list(await booked(eve)) == [1, 3, 5, 12, 15, 17, 19]
    assert (await states(eve))[10] == "cancelled"
    await eve.call("PUT", "standing/dialysis/dates/2030-04-10", {}, expect=200)
    assert 10 in await booked(eve)


async def test_a_moved_date_keeps_its_own_time_whatever_the_pattern_does(eve):
    await eve.call("POST", "standing", weekly(days=["mon"]), expect=201)
    change = ride("dialysis-2030-04-08", hour=12, date="2030-04-08")
    await eve.call("PUT", "requests/dialysis-2030-04-08", change, expect=200)
    # One that is not booked yet, and to the day after.
    legs = ride("x", hour=15, date="2030-04-30")["legs"]
    moved = await eve.call("PUT", "standing/dialysis/dates/2030-04-29", {"legs": legs}, expect=200)
    assert moved.json()["date"] == "2030-04-30"
    night = {"legs": ride("x", hour=23, date="2030-04-22")["legs"]}
    refused = await eve.call("PUT", "standing/dialysis/dates/2030-04-22", night, expect=409)
    assert refused.json()["reason"] == "outside_hours"
    await eve.call("PUT", "standing/dialysis/dates/2030-04-02", night, expect=409)

    await put(eve, request=ride("x", hour=9), days=["mon"], pauses=[{"from": "2030-04-01"}])
    assert await booked(eve) == {}
    await put(eve, request=ride("x", hour=9), days=["mon"])
    assert await booked(eve) == {1: "09:00", 8: "12:00", 15: "09:00", 22: "09:00", 29: "15:00"}


async def test_a_refused_date_is_put_before_the_office_and_a_refused_change_loses_nothing(eve):
    await eve.put_area(hamlet(vehicles=[van("van-1", capacity={"seat": 1})]))
    for name, hour, date in (("a", 10, "2030-04-08"), ("b", 14, "2030-04-15")):
        blocker = ride(name, hour, date=date)
        blocker["legs"][0] |= {"board_s": 3600, "max_ride_s": 9000}
        blocker["legs"][0]["pickup"]["latest"] = blocker["legs"][0]["pickup"]["earliest"]
        await eve.book(blocker)
    await register(eve, HANAKO)
    pattern = weekly(request=ride("x", rider="hanako"), days=["mon"])
    await eve.call("POST", "standing", pattern, expect=201)

    async def troubles():
        entries = (await eve.get("ring"))["entries"]
        assert all(entry["contact"] == "見本 花子 000-87-1234" for entry in entries)
        return {e["id"]: [(t["kind"], t["reason"]) for t in e["troubles"]] for e in entries}

    assert await troubles() == {"dialysis-2030-04-08": [("rejected", "fully_booked")]}
    assert (await eve.get("standing"))["rejected"] == {"dialysis": 1}
    await put(eve, request=ride("x", hour=14, rider="hanako"), days=["mon"])
    assert await booked(eve) == {1: "14:00", 8: "14:00", 15: "10:00"}
    assert await troubles() == {"dialysis-2030-04-15": [("unchanged", "fully_booked")]}
    await eve.cancel("dialysis-2030-04-15")
    assert await troubles() == {}


async def test_an_app_s_request_with_a_date_s_id_is_neither_taken_over_nor_cancelled(eve):
    app = await eve.issue("app")
    await app.book(ride("dialysis-2030-04-01", hour=16))
    await eve.call("POST", "standing", weekly(until="2030-04-03"), expect=201)
    (entry,) = (await eve.get("ring"))["entries"]
    assert entry["troubles"] == [{"kind": "rejected", "reason": "id_taken"}]
    await eve.call("DELETE", "standing/dialysis", expect=204)
    assert await booked(eve) == {1: "16:00"}


async def test_a_stale_or_faulty_pattern_is_refused_and_changes_nothing(eve):
    first = (await eve.call("POST", "standing", weekly(days=["mon"]), expect=201)).json()
    await eve.call("PUT", "standing/dialysis", first | {"until": "2030-04-08"}, expect=200)
    await eve.call("PUT", "standing/dialysis", first, expect=412)
    stale = {"If-Match": first["version"]}
    await eve.call("DELETE", "standing/dialysis", headers=stale, expect=412)
    faults = {
        "request.legs[0].to": {"request": ride("x", destination="moon")},
        "request.rider": {"request": ride("x", rider="nobody")},
        "days[0]": {"days": ["monday"]},
        "until": {"until": "2030-03-01"},
        "pauses[0].to": {"pauses": [{"from": "2030-04-09", "to": "2030-04-08"}]},
        "id": {"name": "another"},
    }
    for field, changes in faults.items():
        refusal = await eve.call("PUT", "standing/dialysis", weekly(**changes), expect=422)
        assert refusal.json()["errors"][0]["field"] == field
    assert list(await booked(eve)) == [1, 8]


@pytest.mark.parametrize("step", ["book", "change", "cancel"])
async def test_a_step_that_is_cut_short_is_finished_once_by_the_next_start(
    start, monkeypatch, step
):
    """The process stops after the engine has done the step, and before the ledger says so."""
    real, cut = getattr(booking_service, step), asyncio.Event()

    async def then_stop(*arguments, **options):
        await real(*arguments, **options)
        dying.setattr(Settling, "save", lambda _: asyncio.sleep(0))
        cut.set()
        await asyncio.Future()

    last = {"book": {}, "change": {"request": ride("x", 14)}, "cancel": {"except": april(1)}}[step]
    with monkeypatch.context() as dying:
        async with start(SERVICES[:2]) as live:
            await live.put_area()
            await live.set_clock(EVE)
            if step != "book":
                await live.call("POST", "standing", weekly(days=["mon"]), expect=201)
            dying.setattr(booking_service, step, then_stop)
            patterns = Patterns(live.context, (await live.backend.outline("hamlet")).area)
            standing = Standing.parse(weekly(days=["mon"], **last))
            await (patterns.add(standing) if step == "book" else patterns.replace(standing, None))
            await cut.wait()
    async with start(SERVICES[:2]) as live:
        if step == "cancel":
            await put(live, days=["mon"])

        async def settled():
            ledger = await live.store.get(keys.STANDING_DATES.of("hamlet"), "dialysis")
            wanted = dict.fromkeys([1, 8, 15], "14:00" if step == "change" else "10:00")
            return ledger.count(b'"made"') == 3 and await booked(live) == wanted

        await eventually(settled)
        if step == "book":
            assert len(await live.topic(topics.DECISIONS)) == 3


async def test_two_ingests_book_each_date_once_while_the_wall_clock_jumps_both_ways(start):
    now = dt.datetime.fromisoformat(f"{EVE}+09:00")

    def clock():
        return now.timestamp()

    async with (
        start(SERVICES[:2], wall_clock=clock) as live,
        start(SERVICES[:1], wall_clock=clock) as other,
    ):
        await live.put_area()
        posts = [each.call("POST", "standing", weekly()) for each in (live, other)]
        assert sorted(r.status_code for r in await asyncio.gather(*posts)) == [200, 201]
        await until_booked(live, FIRST_THREE_WEEKS)
        await live.cancel("dialysis-2030-04-03")
        now += dt.timedelta(days=5)
        await until_booked(live, [1, *FIRST_THREE_WEEKS[2:], 22, 24, 26])
        now -= dt.timedelta(days=5)
        await put(other, **{"except": april(19)})
        assert list(await booked(live)) == [1, 5, 8, 10, 12, 15, 17, 22, 24, 26]
        events = await live.topic(topics.DECISIONS)
        first = [
            e["request"] for e in events if e.get("legs") == [{"state": "planned", "late_s": 0}]
        ]
        assert len(first) == len(set(first)) == 12
