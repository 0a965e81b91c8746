"""The page of `konsai simulate --report`."""

import json
import subprocess
import sys

import pytest
from playwright.sync_api import expect

import konsai
from konsai.model.area import Area
from konsai.model.report import ReportLine
from konsai.model.request import Cancellation, Request
from konsai_services.cli.day_report import write_report
from konsai_services.cli.day_report.comparison import compare
from tests.console.village import MARKUP, area, at, request
from tests.planning import samples as valley
from tests.planning.road_cases import TWO_VANS, says

pytestmark = pytest.mark.xdist_group("console")

PLACED = {"placed_at": at("07:00")}


def trip(name, origin, destination, opens, kind="passenger", **fields):
    """A request that may be picked up at any time from `opens` on."""
    leg = {"from": origin, "to": destination, "pickup": {"earliest": opens}}
    return {"id": name, "kind": kind, "legs": [leg]} | PLACED | fields


# Together they fill one 6 km round to the mill. Apart, each needs that round.
RIDER = trip("rider", "mill", "office", at("09:00"), contact="Rider A", note="Has a cane")
PARCEL = trip("parcel", "office", "mill", at("08:00"), "parcel")


def compared(*lines, policy="so"):
    village = Area.parse(area() | {"policy": policy})
    return compare(village, lines, konsai.simulate(village, lines, fares=False), effort=0, seed=0)


def test_carrying_apart_gives_each_kind_the_whole_fleet():
    comparison = compared(Request.parse(RIDER), Request.parse(PARCEL))
    mixed, apart = comparison.mixed, comparison.apart
    assert (mixed.distance_m, mixed.shifts, mixed.served.total()) == (6000, 1, 2)
    assert (apart.distance_m, apart.shifts, apart.served.total()) == (12000, 2, 2)


@pytest.mark.parametrize("policy", ["so", "fcfs"])
def test_each_policy_gets_its_own_figures_whichever_was_played(policy):
    flexible = trip("flexible", "mill", "office", at("09:00"))
    fixed = request("fixed", "kubo-2", "office", "09:00") | PLACED
    village = Area.parse(area() | {"policy": policy, "promise_s": None})
    lines = [Request.parse(flexible), Request.parse(fixed)]
    result = konsai.simulate(village, lines, fares=False)
    comparison = compare(village, lines, result, effort=0, seed=0)
    assert (comparison.so.served.total(), comparison.so.rejected) == (2, 0)
    assert (comparison.fcfs.served.total(), comparison.fcfs.rejected) == (1, 1)
    assert comparison.apart is None


def test_cancellations_count_in_every_run_and_reports_in_none():
    cancellation = Cancellation.parse({"cancel": "parcel", "placed_at": at("07:30")})
    breakdown = {"id": "r", "type": "broke_down", "time": at("08:00")}
    report = ReportLine.parse({"report": breakdown, "vehicle": "van-1", "placed_at": at("08:00")})
    comparison = compared(Request.parse(RIDER), Request.parse(PARCEL), cancellation, report)
    assert comparison.played.served == {}
    assert comparison.mixed.served == comparison.apart.served == {"passenger": 1}


@pytest.mark.browser
def test_the_report_is_one_file_with_totals_comparisons_map_timelines_and_fares(page, tmp_path):
    lines = [RIDER, PARCEL, trip("next-day", "office", "clinic", at("09:00", "2030-04-02"))]
    (tmp_path / "area.json").write_text(json.dumps(area()))
    (tmp_path / "requests.jsonl").write_text("\n".join(map(json.dumps, lines)))
    arguments = ["simulate", "area.json", "requests.jsonl", "--report", "report.html"]
    subprocess.run([sys.executable, "-m", "konsai_services", *arguments], cwd=tmp_path, check=True)
    report = tmp_path / "report.html"
    assert "Rider A" not in report.read_text("utf-8")
    loaded = []
    page.on("request", lambda sent: sent.url.startswith("data:") or loaded.append(sent.url))
    page.goto(report.as_uri())

    expect(page.locator("#mixed td")).to_have_text(
        ["2 / 2", "1 / 1", "0", "2", "4.00 km", "12.0 km"]
    )
    expect(page.locator("#apart td")).to_have_text(
        ["2 / 2", "1 / 1", "0", "3", "6.00 km", "18.0 km"]
    )
    expect(page.get_by_text("6.0 km (33%) less than carrying apart")).to_be_visible()
    expect(
        page.get_by_role("group", name="van-1").get_by_role("button", name=MARKUP)
    ).to_have_count(2)
    expect(page.get_by_role("img", name="Map of the stops (6)").locator("circle")).to_have_count(2)
    fares = page.get_by_role("table", name="Fares and signals")
    expect(fares.get_by_role("row", name="rider")).to_contain_text("¥300")
    page.get_by_label("Date").select_option("2030-04-02")
    expect(fares.get_by_role("rowheader")).to_contain_text(["next-day"])
    page.get_by_role("button", name="日本語").click()
    expect(page.get_by_role("heading", name="SO と FCFS の比較")).to_be_visible()
    expect(page.get_by_role("heading", name="タイムライン")).to_be_visible()
    assert loaded == [report.as_uri()]


@pytest.mark.browser
@pytest.mark.parametrize("lines", [[], [RIDER]])
def test_a_report_needs_no_positions_fares_or_requests(page, tmp_path, lines):
    bare = area()
    village = Area.parse(bare | {"stops": [{"id": stop["id"]} for stop in bare["stops"]]})
    requests = [Request.parse(line) for line in lines]
    result = konsai.simulate(village, requests, fares=False)
    write_report(tmp_path / "report.html", village, requests, result, effort=0, seed=0)
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.get_by_role("button", name="日本語")).to_be_visible()
    expect(page.get_by_text("nothing to carry apart")).to_be_visible()
    expect(page.get_by_text("A sketch, not to scale")).to_have_count(len(lines))


@pytest.mark.browser
def test_the_report_names_the_vans_that_carried_and_counts_no_undelivered_parcel(page, tmp_path):
    there_and_back = valley.leg("EA", "10:00-10:10"), valley.leg("AE", "10:50-11:00")
    lines = [
        valley.ride("eggs", "AB", "08:00", kind="parcel", placed="06:00"),
        valley.trip("ann", *there_and_back, placed="06:00"),
        says("van", "undelivered", "08:07", "eggs"),
        says("van", "departed", "08:30", "ann", "pickup", leg=0),
        says("spare", "served", "10:50", "ann", "pickup", leg=1),
    ]
    result = konsai.simulate(TWO_VANS, lines, effort=0)
    write_report(tmp_path / "report.html", TWO_VANS, lines, result, effort=0, seed=0)
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("#totals div", has_text="Served").locator("dd")).to_have_text("1")
    requests = page.get_by_role("table", name="Requests")
    expect(requests.get_by_role("row", name="eggs")).to_contain_text("Undelivered")
    expect(requests.get_by_role("row", name="ann")).to_contain_text("van, spareDone")
    expect(page.get_by_title("Standby at E from 08:45")).to_be_visible()
