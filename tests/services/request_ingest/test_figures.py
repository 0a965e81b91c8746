import asyncio
import datetime as dt
import io

import openpyxl

from konsai.messaging import topics
from konsai.messaging.store import keys
from konsai_services.fairness_evaluator import sweep
from konsai_services.recovery.backup_file import backup
from konsai_services.recovery.restore_file import restore_file
from konsai_services.runtime.day_counts import read_kept
from konsai_services.runtime.settings import SERVICES, Settings
from tests.releases import half_run_day, pinned
from tests.services.hamlet import DATE, NEXT_DATE, hamlet, ride
from tests.services.live import eventually

APRIL = "statistics?from=2030-04-01&to=2030-04-30"
DAY = dt.date.fromisoformat(DATE)
LISTED = hamlet(vans=["van-1"], tariff={"list": {"ride": 300, "pooling": 0.4, "round_to": 10}})
CALLER = "Sample Rider A 000-0000-0001"


async def a_shared_ride_and_a_refused_caller(live):
    await live.put_area(LISTED)
    for name in ("p1", "p2"):
        await live.book(ride(name))
    for hour in (20, 21, 22):
        await live.book(ride(f"try-{hour}", hour, contact=CALLER))


async def total(live, query=APRIL):
    return (await live.get(query))["total"]


async def test_figures_follow_the_day_and_outlast_it_for_five_years(start, monkeypatch):
    monkeypatch.setattr(sweep, "EVERY_S", 0.05)
    async with start() as live:
        await a_shared_ride_and_a_refused_caller(live)
        await live.priced_day()
        ahead = await total(live)
        assert (ahead["passengers"], ahead["takings"], ahead["rejected"]) == (0, 0, 1)

        await live.set_clock(f"{DATE}T19:00")
        await eventually(lambda: kept(live))
        events = [e for e in await live.topic(topics.FARES) if e["request"] == "p1"]
        assert (events[-1]["fare"], events[-1]["list_price"]) == (240, 300)
        over = await total(live)
        assert (over["passengers"], over["takings"], over["cost"]) == (2, 480, 1200)

        await live.report("van-1", "late-news", "no_show", "10:00", request="p2")
        day = await live.priced_day()
        before = await live.get(APRIL)
        assert before["total"] == over | {"passengers": 1, "no_shows": 1, "takings": 300}
        assert before["total"]["vehicle_distance_m"] == day["summary"]["vehicle_distance_m"]
        assert before["days"] == [before["total"] | {"date": DATE}]

        await live.set_clock("2030-08-01T00:00")
        assert (await live.day())["decisions"] == []
        assert await live.get(APRIL) == before
        assert (await total(live, f"statistics?from={NEXT_DATE}"))["passengers"] == 0

        await live.book(ride("later", date="2034-01-02"))
        await live.book(ride("last", date="2035-04-10", placed_at="2035-03-30T00:00"))
        assert await live.get(APRIL) == before
        await live.set_clock("2035-08-01T00:00")
        dates = [day["date"] for day in (await live.get("statistics"))["days"]]
        assert dates == ["2034-01-02", "2035-04-10"]


async def kept(live):
    return (await live.store.together(read_kept("hamlet", DAY)))[0]


async def test_a_day_erased_before_it_was_run_or_priced_is_counted_whole(live):
    await a_shared_ride_and_a_refused_caller(live)
    await live.set_clock("2030-08-01T00:00")
    erased = await total(live)
    assert (erased["passengers"], erased["takings"], erased["rejected"]) == (2, 480, 1)
    assert [key for key in await live.redis.keys() if DATE.encode() in key] == []

    await live.book(ride("after-the-fact"))
    assert await total(live) == erased | {"rejected": 2, "rejected_requests": 4}
    await live.set_clock("2031-01-01T00:00")
    assert await total(live) == erased | {"rejected": 2, "rejected_requests": 4}


async def test_a_backup_brings_back_erased_dates_and_no_later_count(start, valkey, tmp_path):
    settings, file = Settings(redis=valkey.url), tmp_path / "backup"
    async with start(SERVICES[:3]) as live:
        await a_shared_ride_and_a_refused_caller(live)
        await live.set_clock("2030-08-01T00:00")
        await live.book(ride("night", 22, date="2030-08-02"))
        before = await live.get("statistics")
        await asyncio.to_thread(backup, settings, file)
        await live.book(ride("another", 22, date="2030-08-02"))
        assert (await total(live, "statistics"))["rejected"] == before["total"]["rejected"] + 1
    await asyncio.to_thread(restore_file, settings, file, force=True)
    async with start(SERVICES[:1]) as live:
        assert await live.get("statistics") == before
    assert before["total"]["passengers"] == 2


async def test_days_that_the_first_release_stored_are_counted(start, valkey):
    file, area = pinned.FOLDER / "9263f09" / "konsai.backup", f"/v1/areas/{half_run_day.AREA}"
    await asyncio.to_thread(restore_file, Settings(redis=valkey.url), file, force=True)
    async with start() as live:
        half_run = await total(live, f"{area}/statistics?to={half_run_day.DATE}")
        assert (await live.get(f"{area}/days/{half_run_day.DATE}/logs"))["logs"]
        await live.call("PUT", f"{area}/clock", {"now": f"{half_run_day.LATER_DATE}T00:00"})
        accounts = await eventually(lambda: live.get(f"{area}/days/{half_run_day.DATE}/accounts"))
        whole = await total(
            live, f"{area}/statistics?from={half_run_day.DATE}&to={half_run_day.DATE}"
        )
    assert 0 < half_run["passengers"] < whole["passengers"]
    assert (whole["takings"], whole["cost"]) == tuple(
        map(accounts["total"].get, ("takings", "cost"))
    )


async def test_takings_go_by_quotes_while_fares_are_behind_and_say_so(live):
    await a_shared_ride_and_a_refused_caller(live)
    await live.set_clock(f"{DATE}T19:00")
    figures = await live.get(APRIL)
    assert (figures["total"]["takings"], figures["fares_pending"]) == (600, True)
    workbook = await live.call("GET", "statistics.xlsx?from=2030-04-01&language=ja", expect=200)
    assert openpyxl.load_workbook(io.BytesIO(workbook.content))["車両別"]["B5"].value == 2


async def test_figures_are_the_offices_and_need_a_real_period(live):
    for caller in (
        await live.issue("app"),
        await live.issue("driver", area="hamlet", vehicle="van-1"),
    ):
        for route in (APRIL, "statistics.xlsx", f"days/{DATE}/logs", "drivers"):
            await caller.call("GET", route, expect=403)
    for query, field in (("from=2030-04-02&to=2030-04-01", "to"), ("from=April", "from")):
        refusal = await live.call("GET", f"statistics?{query}", expect=422)
        assert refusal.json()["errors"][0]["field"].endswith(field)
    await live.call("GET", "/v1/areas/nowhere/statistics", expect=404)
    assert (await total(live))["on_time"] is None


async def test_a_log_names_whoever_drove_that_date_and_no_topic_does(start, copies):
    async def driver(date):
        (log,) = (await live.get(f"days/{date}/logs"))["logs"]
        return log.get("driver")

    async def name(route, driver, expect=200):
        await live.call("PUT", f"{route}/driver", {"name": driver}, expect=expect)

    async with start(SERVICES[:3]) as live:
        await live.put_area(LISTED)
        await live.book(ride("p1"))
        await live.book(ride("p2", date=NEXT_DATE))
        await live.set_clock(f"{NEXT_DATE}T19:00")
        assert await driver(DATE) is None
        await live.issue("driver", area="hamlet", vehicle="van-1", label="Key Holder")
        assert await driver(DATE) == "Key Holder"
        await name("vehicles/van-1", "Sample Driver A")
        await name("vehicles/van-1", "Sample Driver B")
        assert [await driver(d) for d in (DATE, NEXT_DATE)] == [
            "Sample Driver A",
            "Sample Driver B",
        ]
        await name(f"days/{NEXT_DATE}/vehicles/van-1", " Sample Driver C ")
        assert await driver(NEXT_DATE) == "Sample Driver C"
        assert await live.get("drivers") == {"drivers": {"van-1": "Sample Driver B"}}
        for route in (
            "vehicles/van-9",
            f"days/{DATE}/vehicles/van-9",
            "days/2030-06-01/vehicles/van-1",
        ):
            await name(route, "Sample Driver D", expect=404)

        await live.set_clock("2030-08-01T00:00")
        assert await live.store.whole(keys.DAY_DRIVERS.of("hamlet", DAY)) == {}
    assert any(b"figures:hamlet" in copy.key for copy in copies)
    assert not any(b"Sample Driver" in (copy.value or b"") for copy in copies)


async def test_a_preview_prices_one_leg_for_everyone_and_names_a_fault(live):
    prices = {"ride": 300, "categories": {"senior": 0.7}, "pooling": 0.4, "round_to": 10}
    trial = {"list": prices, "from": "farm", "to": "shop"}
    preview = (await live.call("POST", "fare-preview", trial, expect=200)).json()
    assert preview["people"]["senior"] == {"quote": 210, "at_half": 160, "least": 120}
    assert preview["parcel"] == preview["people"]["adult"]
    for fault, field in (({"to": "shp"}, "to"), ({"list": {"ride": -1}}, "list.ride")):
        refusal = await live.call("POST", "fare-preview", trial | fault, expect=422)
        assert refusal.json()["errors"][0]["field"] == field


async def test_deleting_a_rider_changes_no_count(live):
    await live.put_area(LISTED)
    await live.call("POST", "riders", {"id": "r1", "name": "Sample Rider A"}, expect=201)
    for hour in (10, 20, 21):
        await live.book(ride(f"at-{hour}", hour, rider="r1"))
    await live.set_clock(f"{DATE}T23:00")
    before = await total(live)
    assert (before["passengers"], before["rejected"]) == (1, 1)
    assert (await live.call("DELETE", "riders/r1")).is_success
    assert await total(live) == before
    await live.set_clock("2030-08-01T00:00")
    assert await total(live) == before


async def test_a_detour_round_a_closed_road_is_counted_where_it_was_driven(live):
    area = hamlet(vans=["van-1"])
    area["travel"]["links"] += [
        {"from": "farm", "to": "shop", "duration_s": 900, "distance_m": 7000}
    ]
    closure = {"id": "slide", "from": DATE, "to": DATE, "links": [{"from": "farm", "to": "clinic"}]}
    await live.put_area(area | {"road_closures": [closure]})
    await live.book(ride("round"))
    await live.book(ride("direct", date=NEXT_DATE))
    await live.set_clock(f"{NEXT_DATE}T19:00")
    assert [day["loaded_distance_m"] for day in (await live.get(APRIL))["days"]] == [7000, 4000]
