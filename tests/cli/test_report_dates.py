"""The dates under which a simulation's report files its requests and routes."""

import json
import re
from datetime import timedelta

import konsai
from konsai.model.request import Change
from konsai_services.cli.day_report import write_report
from tests.planning.samples import DATE, at, ride, trip, valley

NEXT = DATE + timedelta(1)


def pages(tmp_path, *lines):
    """For each date, its requests and its visits."""
    area, path = valley(), tmp_path / "report.html"
    write_report(path, area, lines, konsai.simulate(area, lines, effort=0), effort=0, seed=0)
    data = json.loads(re.search(r'id="data">(.*?)</script>', path.read_text("utf-8"))[1])
    return {
        day["date"]: (
            [request["id"] for request in day["requests"]],
            [visit["action"] for route in day["result"]["routes"] for visit in route["visits"]],
        )
        for day in data["days"]
    }


def test_a_parcel_is_on_the_date_on_which_it_rides(tmp_path):
    times = {"pickup": {"earliest": at("19:00")}, "dropoff": {"latest": at("11:00", NEXT)}}
    parcel = trip("eggs", {"from": "B", "to": "D"} | times, kind="parcel")
    assert pages(tmp_path, parcel) == {str(NEXT): (["eggs"], ["pickup", "dropoff"])}


def test_a_date_that_has_only_a_wasted_drive_has_its_page(tmp_path):
    tomorrow = {"from": "E", "to": "A", "pickup": {"earliest": at("09:00", NEXT)}}
    change = Change.parse(
        {
            "change": trip("ann", tomorrow).model_dump(exclude_unset=True, exclude_none=True),
            "placed_at": at("08:50"),
        }
    )
    assert pages(tmp_path, ride("ann", "EA", "09:00"), change) == {
        str(DATE): ([], ["skipped"]),
        str(NEXT): (["ann"], ["pickup", "dropoff"]),
    }
