import datetime as dt
import time

from konsai.messaging.store import keys
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import DATE, NEXT_DATE, ride
from tests.services.live import eventually


def clock_from(moment):
    """A wall clock that runs on from this local time."""
    ahead_s = dt.datetime.fromisoformat(f"{moment}+09:00").timestamp() - time.time()
    return lambda: time.time() + ahead_s


async def test_the_manual_clock_moves_every_date_and_never_goes_back(live):
    assert "now" not in await live.get("clock")
    await live.book(ride("p1"))
    await live.book(ride("p2", date="2030-04-05", placed_at=f"{NEXT_DATE}T07:00"))
    assert (await live.get("requests/p1"))["legs"][0]["state"] == "done"
    assert (await live.book(ride("p3", hour=12)))["reason"] == "too_late"
    clock = await live.get("clock")
    assert (clock["now"], clock["date"]) == (f"{NEXT_DATE}T07:00:00+09:00", NEXT_DATE)


async def test_the_wall_clock_ignores_a_supplied_time(start):
    async with start(SERVICES[:3], wall_clock=clock_from(f"{DATE}T13:00")) as live:
        await live.put_area()
        assert (await live.book(ride("p1")))["reason"] == "too_late"
        future = ride("p2", hour=15, placed_at="2031-01-01T00:00")
        assert (await live.book(future))["status"] == "accepted"
        placed = (await live.get(f"days/{DATE}/requests"))["requests"][1]["placed_at"]
        assert placed.startswith(f"{DATE}T13:00")
        await live.call("PUT", "clock", {"now": f"{DATE}T17:00"}, expect=409)


async def test_a_fast_phone_clock_does_not_move_the_day(start):
    async with start(SERVICES[:3], wall_clock=clock_from(f"{DATE}T09:00")) as live:
        await live.put_area()
        vehicle = (await live.book(ride("p1")))["vehicle"]
        assert (await live.report(vehicle, "r1", "broke_down", "15:00"))["status"] == "applied"
        assert (await live.get("requests/p1"))["legs"][0]["state"] == "planned"
        assert (await live.report(vehicle, "r2", "resumed", "2031-01-01T09:00"))[
            "status"
        ] == "refused"


async def test_the_wall_clock_ends_the_day_and_makes_its_fares_final_unasked(start):
    async with start(wall_clock=clock_from(f"{DATE}T07:00")) as live:
        await live.put_area()
        await live.book(ride("p1"))
    async with start(wall_clock=clock_from(f"{DATE}T17:59:58")) as live, live.feed("0") as feed:
        events = await feed.until(lambda event: event.data.get("final"))
        assert events[-1].data["cause"] == "day_end"
        assert (
            live.context.wall_clock()
            >= dt.datetime.fromisoformat(f"{DATE}T18:00+09:00").timestamp()
        )
        record = await live.get("requests/p1")
        assert (record["legs"][0]["state"], record["fare"]["final"]) == ("done", True)


async def test_a_day_is_kept_for_the_set_time_and_then_erased_with_its_contacts(start):
    async with start(keep_days=2) as live:
        await live.put_area()
        vehicle = (await live.book(ride("erased", contact="090-1111")))["vehicle"]
        await live.book(ride("kept", date=NEXT_DATE, contact="090-2222"))
        await live.report(vehicle, "r1", "served", "10:00", request="erased", action="pickup")
        await live.set_clock("2030-04-03T23:59")
        await live.priced_day()
        await live.get("requests/erased")

        await live.set_clock("2030-04-04T00:00")
        await live.call("GET", "requests/erased", expect=404)
        assert (await live.day())["decisions"] == []
        assert await live.redis.keys(f"*{DATE}*") == []
        for kind in (keys.NOTES, keys.BOOKINGS):
            assert await live.redis.hkeys(kind.of("hamlet")) == [b"kept"]


async def test_the_wall_clock_erases_an_old_day_unasked(start):
    async with start(SERVICES[:3], wall_clock=clock_from(f"{DATE}T07:00")) as live:
        await live.put_area()
        await live.book(ride("p1", contact="090-1111"))
    async with start(SERVICES[:3], wall_clock=clock_from("2030-07-02T00:00")) as live:

        async def erased():
            return (await live.get("clock"))["dates"] == []

        await eventually(erased)
        assert not await live.redis.exists(keys.NOTES.of("hamlet"))
