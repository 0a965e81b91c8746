"""The punctuality view, in a browser, against a running service."""

import datetime as dt
from random import Random

import pytest
from playwright.sync_api import expect

from konsai import Area
from konsai.figures.counts import Counts, DayCounts
from konsai.figures.road_times.drives import DayDrives, TimedDrive
from konsai.figures.road_times.learning import learn
from konsai.problem.network import Network
from tests.console.village import MARKUP, at, request

pytestmark = [pytest.mark.browser, pytest.mark.integration, pytest.mark.xdist_group("console")]


def after_eight_weeks(page, village):
    """Sending that many reports would take minutes, so the library's findings stand in for them."""
    rng, drives, counts = Random(1), {}, {}
    stops = Network(Area.parse(village.call("GET")))
    for date in (dt.date(2030, 2, 4) + dt.timedelta(weeks=n) for n in range(8)):
        timed = []
        for a, b in (rng.sample(sorted(stops.index), 2) for _ in range(100)):
            mean = 1.25 * stops.seconds(a, b) + 480 * (b == "mill")
            timed.append(TimedDrive(a, b, 1, 0, round(mean * rng.lognormvariate(-0.005, 0.1))))
        pickups = Counts(reported_pickups=90, on_time_pickups=rng.randrange(70, 90))
        drives[date], counts[date] = DayDrives(drives=timed), DayCounts(unassigned=pickups)

    def findings(route):
        found = learn(Network(Area.parse(village.call("GET"))), drives, counts)
        route.fulfill(body=found.model_dump_json(), content_type="application/json")

    page.route("**/punctuality", findings)


def test_the_office_is_told_how_many_drives_a_proposal_still_needs(page, village):
    village.book("ann", "office", "clinic", "09:00")
    village.report("served", "09:00", request="ann", action="pickup")
    village.report("served", "09:14", request="ann", action="dropoff")
    page.goto(village.link(view="punctuality"))
    expect(page.get_by_text("A proposal needs 199 more timed drives")).to_be_visible()
    expect(page.get_by_role("img", name="Pickups on time").locator("circle")).to_have_count(1)
    expect(page.get_by_role("table", name="By week")).to_contain_text("100%")


def test_one_press_accepts_a_proposal_once_the_office_has_seen_whom_it_makes_late(page, village):
    train = request("train", "office", "clinic", "11:00", contact="Sample Rider A")
    train["legs"][0]["dropoff"] = {"latest": at("11:12")}
    village.send(train)
    after_eight_weeks(page, village)
    page.goto(village.link(view="punctuality"))
    expect(page.get_by_role("row", name=f"Slow to reach: {MARKUP}")).to_be_visible()
    page.get_by_role("button", name="Accept the proposal").click()
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("Sample Rider A")
    dialog.get_by_role("button").last.click()
    expect(page.get_by_text("your settings fit the roads")).to_be_visible()
    area = village.call("GET")
    assert area["travel_factor"] == pytest.approx(1.25, abs=0.02)
    assert [stop["id"] for stop in area["stops"] if "approach_s" in stop] == ["mill"]
