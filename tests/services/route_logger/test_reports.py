import datetime as dt

from konsai._kernel import Diagram
from konsai.messaging import topics
from konsai.messaging.store import keys
from tests.services.hamlet import DATE, NEXT_DATE, hamlet, ride


async def plans_left(live, vehicle):
    name = keys.DIAGRAMS.of("hamlet", dt.date.fromisoformat(DATE))
    return Diagram.from_bytes(await live.redis.hget(name, vehicle)).count()


async def state_of(live, request):
    return (await live.get(f"requests/{request}"))["legs"][0]["state"]


async def test_the_diagram_shrinks_as_the_van_goes_and_a_newcomer_joins_what_is_left(live):
    await live.put_area(hamlet(vans=["van-1"]))
    for hour in (9, 12, 15):
        await live.book(ride(f"p{hour}", hour=hour))
    counts = [await plans_left(live, "van-1")]
    for action, time in (("pickup", "09:00"), ("dropoff", "09:11")):
        await live.report("van-1", action, "served", time, request="p9", leg=0, action=action)
        counts.append(await plans_left(live, "van-1"))
    assert counts[0] > counts[1] > counts[2]
    assert await state_of(live, "p9") == "done"

    now = f"{DATE}T09:29"
    assert (await live.book(ride("missed", hour=9, placed_at=now)))["status"] == "rejected"
    assert (await live.book(ride("en-route", hour=12, placed_at=now)))["status"] == "accepted"


async def test_a_delay_gives_a_new_plan_and_marks_who_is_late(live):
    await live.put_area(hamlet(vans=["van-1"]))
    await live.book(ride("p1"))
    async with live.feed() as feed:
        await live.report("van-1", "r1", "departed", "09:55", request="p1", action="pickup")
        receipt = await live.report("van-1", "r2", "delayed", "09:56", delay_s=3600)
        assert receipt == {"id": "r2", "status": "applied"}
        await feed.until(lambda e: e.kind == "plan" and e.data["visits"][0]["time"][11:] > "10:50")
    assert (await live.get("requests/p1"))["legs"][0]["late_s"] > 0


async def test_a_breakdown_moves_the_riders_to_another_van(live):
    vehicle = (await live.book(ride("p1", hour=14)))["vehicle"]
    await live.report(vehicle, "r1", "broke_down", "09:00")
    record = await live.get("requests/p1")
    assert (record["legs"][0]["state"], record["vehicle"] != vehicle) == ("planned", True)
    await live.settled()
    assert (await live.topic(topics.DECISIONS))[-1]["vehicle"] == record["vehicle"]


async def test_a_repeated_report_is_logged_and_applied_once(live):
    vehicle = (await live.book(ride("p1")))["vehicle"]
    await live.report(vehicle, "r1", "delayed", "09:56", delay_s=1200)
    day = await live.day()
    assert (await live.report(vehicle, "r1", "delayed", "09:56", delay_s=1200))[
        "status"
    ] == "repeated"
    assert await live.day() == day
    assert await live.redis.hlen(keys.ROUTE_LOG.of("hamlet", dt.date.fromisoformat(DATE))) == 1


async def test_reports_in_any_order_give_the_same_day(live):
    reports = [("pickup", "10:02"), ("dropoff", "10:14")]
    days = []
    for date, order in ((DATE, reports), (NEXT_DATE, reports[::-1])):
        vehicle = (await live.book(ride(date, date=date)))["vehicle"]
        for action, time in order:
            sent = {"request": date, "leg": 0, "action": action}
            await live.report(vehicle, action, "served", f"{date}T{time}", **sent)
        record = await live.get(f"requests/{date}")
        days.append([(v["action"], v["time"][11:16]) for v in record["visits"]])
        assert record["legs"][0]["state"] == "done"
    assert days == [reports, reports]


async def test_a_report_after_the_date_has_turned_goes_to_its_requests_day(live):
    vehicle = (await live.book(ride("p1")))["vehicle"]
    await live.report(vehicle, "r1", "served", f"{NEXT_DATE}T00:10", request="p1", action="dropoff")
    assert (await live.get("clock"))["dates"] == [DATE]


async def test_a_report_of_no_known_visit_is_refused_and_recorded(live):
    await live.book(ride("tomorrow", date=NEXT_DATE))
    for name in ("ghost", "tomorrow"):
        receipt = await live.report("van-1", name, "no_show", "09:00", request=name)
        assert receipt["status"] == "refused"
        assert name in receipt["detail"]
    assert len((await live.get("/v1/dead-letters"))["dead_letters"]) == 2
    assert await state_of(live, "tomorrow") == "planned"


async def test_an_invalid_report_or_an_unknown_vehicle_is_an_error(live):
    report = {"id": "r1", "type": "delayed", "time": f"{DATE}T09:00"}
    await live.call("POST", "vehicles/van-1/reports", report, expect=422)
    await live.call("POST", "vehicles/van-7/reports", report | {"delay_s": 1}, expect=404)


async def test_an_area_whose_store_is_damaged_holds_up_no_other_areas_reports(live):
    await live.put_area(hamlet("damaged"))
    await live.redis.set(keys.ROUTE_LOG.of("damaged", dt.date.fromisoformat(DATE)), "not a hash")
    report = {"id": "r1", "type": "broke_down", "time": f"{DATE}T08:00"}
    await live.call("POST", "/v1/areas/damaged/vehicles/van-1/reports", report, expect=202)
    await live.report("van-1", "r1", "broke_down", "08:00")
    await live.settled()
    assert (await live.day())["routes"][0]["broken_down"]
    assert [letter["area"] for letter in await live.topic(topics.DEAD_LETTERS)] == ["damaged"]
