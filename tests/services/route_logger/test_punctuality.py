import asyncio
import datetime as dt

from konsai.figures.road_times import learning
from konsai.figures.road_times.drives import DayDrives, TimedDrive
from konsai.messaging.store import keys
from konsai_services.recovery.backup_file import backup
from konsai_services.recovery.restore_file import restore_file
from konsai_services.route_logger import timing_ahead
from konsai_services.runtime.day_counts import DRIVES, read_kept
from konsai_services.runtime.settings import SERVICES, Settings
from tests.services.hamlet import DATE, NEXT_DATE, STOPS, hamlet, ride
from tests.services.live import eventually

WITH_A_HOUSE = hamlet(vans=["van-1"], stops=[{"id": s, "house": s == "farm"} for s in STOPS])


async def a_slow_ride(live):
    """Ten minutes by the stated times, and 13 by the reports, which come in the wrong order."""
    await live.put_area(WITH_A_HOUSE)
    await live.book(ride("sample-rider"))
    await live.set_clock(f"{DATE}T10:20")
    for name, kind, time, action in [
        ("there", "served", "10:14", "dropoff"),
        ("off", "departed", "10:01", "dropoff"),
        ("aboard", "served", "10:00", "pickup"),
        ("there", "served", "10:14", "dropoff"),
    ]:
        await live.report("van-1", name, kind, time, request="sample-rider", action=action)


async def test_a_finished_date_is_timed_and_timed_again_after_a_late_withdrawal(start, monkeypatch):
    monkeypatch.setattr(timing_ahead, "EVERY_S", 0.05)
    async with start(SERVICES[:3]) as live:

        async def kept():
            question = read_kept("hamlet", dt.date.fromisoformat(DATE), DRIVES)
            return (await live.store.together(question))[0]

        await a_slow_ride(live)
        await live.set_clock(f"{DATE}T19:00")
        drives = DayDrives.decode(await eventually(kept)).drives
        assert drives == [TimedDrive("farm", "shop", 600, 0, 780)]
        await live.report("van-1", "oops", "withdrawn", "19:00", report="there")
        await live.settled()
        assert DayDrives.decode(await eventually(kept)).drives == []
        assert (await live.get("punctuality"))["drives_needed"] == 200


async def test_drives_outlast_their_date_and_a_restore_for_a_year_and_name_nobody(
    start, valkey, tmp_path
):
    settings, file = Settings(redis=valkey.url), tmp_path / "backup"
    week = {"week": DATE, "reported_pickups": 1, "on_time_pickups": 1, "on_time": 1}
    expected = {
        "weeks": [week | {"drives": 1, "travel_factor": None}],
        "drives": 1,
        "drives_needed": 199,
        "proposal": None,
    }
    async with start(SERVICES[:3]) as live:
        await a_slow_ride(live)
        await live.settled()
        assert await live.get("punctuality") == expected
        await live.set_clock("2030-08-01T00:00")
        assert (await live.day())["decisions"] == []
        lasting = await live.store.whole(keys.DRIVES.of("hamlet"))
        assert lasting == {DATE: b'{"drives":[[null,"shop",600,0,780,false]]}'}
        await asyncio.to_thread(backup, settings, file)
    await asyncio.to_thread(restore_file, settings, file, force=True)
    async with start(SERVICES[:3]) as live:
        assert await live.get("punctuality") == expected
        await live.book(ride("later", date="2031-03-01"))
        await live.set_clock("2031-08-01T00:00")
        assert await live.store.whole(keys.DRIVES.of("hamlet")) == {}


async def test_accepting_says_which_bookings_it_breaks_and_does_not_compound(live, monkeypatch):
    monkeypatch.setattr(learning, "DRIVES_NEEDED", 1)
    await a_slow_ride(live)
    tight = ride("tight", date=NEXT_DATE)
    tight["legs"][0]["dropoff"] = {"latest": f"{NEXT_DATE}T10:12"}
    await live.book(tight)
    proposal = (await live.get("punctuality"))["proposal"]
    assert (proposal["travel_factor"], proposal["differs"]) == (1.3, True)

    refusal = await live.call("POST", "punctuality/accept", proposal, expect=409)
    assert refusal.json()["requests"] == ["tight"]
    assert (await live.get("outline"))["travel_factor"] == 1
    await live.call("POST", "punctuality/accept?force=true", proposal, expect=200)
    assert (await live.get("outline"))["travel_factor"] == 1.3
    assert (await live.get("punctuality"))["proposal"] == proposal | {"differs": False}


async def test_an_accepted_slow_stop_slows_the_plans_and_a_bad_proposal_is_refused(live):
    await live.book(ride("p1"))
    slow = {
        "travel_factor": 1,
        "travel_spread": 0,
        "slow_stops": [{"stop": "shop", "approach_s": 240}],
    }
    await live.call("POST", "punctuality/accept", slow, expect=200)
    [route] = (await live.day())["routes"]
    pickup, dropoff = (dt.datetime.fromisoformat(visit["time"]) for visit in route["visits"])
    assert dropoff - pickup == dt.timedelta(minutes=15)
    for bad in ({"travel_factor": 0}, {"slow_stops": [{"stop": "moon"}]}):
        await live.call("POST", "punctuality/accept", slow | bad, expect=422)
