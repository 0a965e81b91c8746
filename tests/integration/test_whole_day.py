"""A day on the road, on the manual clock."""

import datetime as dt
import json

from konsai import example
from konsai._kernel import Diagram
from konsai.messaging import topics
from konsai.messaging.store import keys
from tests.integration import replay
from tests.integration.waiting import until

DATE = example.DATE


def at(clock):
    return f"{DATE}T{clock}:00+09:00"


class Dispatch:
    """Drives the example's vans by their plans, and keeps each line that it sent."""

    def __init__(self, stack):
        self.stack, self.operator = stack, stack.operator
        self.area = self.operator.open_area()
        self.lines = []

    def book(self, request):
        self.lines.append(request)
        return self.operator.book(self.area, request)

    def report(self, vehicle, kind, time, **more):
        report = {"id": f"report-{len(self.lines)}", "type": kind, "time": time, **more}
        self.lines.append({"report": report, "vehicle": vehicle, "placed_at": time})
        sent = self.operator.post(f"/areas/{self.area}/vehicles/{vehicle}/reports", json=report)
        assert sent.status_code == 202
        assert sent.json()["status"] in ("applied", "pending"), sent.text
        if sent.json()["status"] == "pending":
            until(lambda: self._was_passed_on(report["id"]), "the report to reach the engine")
            self.operator.move_clock(self.area, time)

    def drive_until(self, clock, vehicles=("van-1", "van-2")):
        """Report every visit before that time as served, the earliest first."""
        while due := [
            (visit["time"], vehicle, visit)
            for vehicle in vehicles
            for visit in self.ahead(vehicle)[:1]
            if visit["time"] < at(clock)
        ]:
            time, vehicle, visit = min(due)
            named = {name: visit[name] for name in ("request", "leg", "action") if name in visit}
            self.report(vehicle, "served", time, **named)

    def visits(self, vehicle):
        routes = self.operator.day(self.area, DATE)["routes"]
        return next(route["visits"] for route in routes if route["vehicle"] == vehicle)

    def ahead(self, vehicle):
        visits = self.visits(vehicle)
        return [v for v in visits if v.get("reported") != "served" and v["action"] != "skipped"]

    def diagram(self, vehicle):
        with self.stack.redis() as redis:
            stored = redis.hget(keys.DIAGRAMS.of(self.area, DATE), vehicle)
        return Diagram.from_bytes(stored)

    def announced_plan(self, vehicle):
        """The newest plan on the topic, once it is the one that the API shows."""

        def newest():
            plans = [
                e for e in self.stack.events(topics.PLANS, self.area) if e["vehicle"] == vehicle
            ]
            plan = max(plans, key=lambda event: event["revision"])
            return plan["visits"] == self.visits(vehicle) and plan

        return until(newest, f"{vehicle}'s plan on its topic")

    def _was_passed_on(self, report):
        commands = self.stack.events(topics.COMMANDS, self.area)
        return any(command.get("report", {}).get("id") == report for command in commands)


def parcel(name, placed_at, earliest, latest):
    leg = {"from": "store", "to": "post", "pickup": {"earliest": earliest, "latest": latest}}
    return {"id": name, "kind": "parcel", "placed_at": placed_at, "legs": [leg]}


def test_a_day_with_reports_a_call_from_the_road_a_delay_and_a_breakdown(stack, tmp_path):
    day = Dispatch(stack)
    for line in replay.lines_of(example.REQUESTS):
        if "id" in line and dt.datetime.fromisoformat(line["placed_at"]).date() < DATE:
            day.book(line)

    diagrams = [day.diagram("van-1")]
    for clock in ("09:00", "10:00"):
        day.drive_until(clock)
        diagrams.append(day.diagram("van-1"))
    assert diagrams[0].size > diagrams[1].size > diagrams[2].size
    assert diagrams[0].count() > diagrams[1].count() > diagrams[2].count()

    # The window opened long ago, and only what agrees with the road so far is on offer.
    driven = {v: [x for x in day.visits(v) if x["time"] < at("10:00")] for v in ("van-1", "van-2")}
    called = day.book(parcel("en-route", at("10:00"), at("08:00"), at("15:00")))
    visits = day.visits(called["vehicle"])
    assert visits[: len(driven[called["vehicle"]])] == driven[called["vehicle"]] != []
    assert [v["time"] >= at("10:00") for v in visits if v.get("request") == "en-route"] == [
        True
    ] * 2
    assert day.book(parcel("past", at("10:00"), at("08:00"), at("09:30")))["reason"] == "too_late"

    before, next_visit = day.announced_plan("van-1"), day.ahead("van-1")[0]
    day.report("van-1", "delayed", at("10:01"), delay_s=3600)
    delayed = day.announced_plan("van-1")
    assert delayed["revision"] > before["revision"]
    assert next_visit["time"] < at("11:01") <= day.ahead("van-1")[0]["time"]

    day.drive_until("13:00")
    stranded = {visit["request"] for visit in day.ahead("van-1") if "request" in visit}
    assert stranded
    day.report("van-1", "broke_down", at("13:00"))
    assert day.announced_plan("van-1")["broken_down"]
    assert not [visit for visit in day.ahead("van-1") if "request" in visit]
    rescued = {visit.get("request") for visit in day.announced_plan("van-2")["visits"]} & stranded
    assert rescued
    for request in stranded - rescued:
        assert "unserved" in [
            leg["state"] for leg in day.operator.record(day.area, request)["legs"]
        ]

    day.drive_until("23:00", ["van-2"])
    live = replay.played_out(stack, day.area)
    assert all(fare["final"] for fare in live["fares"])
    requests_file = tmp_path / "day.jsonl"
    requests_file.write_text("".join(json.dumps(line) + "\n" for line in day.lines))
    expected = replay.simulated(example.AREA, requests_file)
    assert replay.comparable(live) == replay.comparable(expected)
