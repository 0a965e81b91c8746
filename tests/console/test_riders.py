"""Riders, standing bookings and whom to ring, in a browser."""

import re

import pytest
from playwright.sync_api import expect

from tests.console.village import MARKUP, at, request

pytestmark = [pytest.mark.browser, pytest.mark.integration, pytest.mark.xdist_group("console")]

RIDER = {"id": "r1", "name": "見本 花子", "phone": "000-87-1234", "home": "shrine"}


def press(place, name):
    place.get_by_role("button", name=name, exact=True).click()


def round_trip(name):
    trip = request(name, "shrine", "clinic", "09:00", rider="r1")
    trip["legs"] += request(name, "clinic", "shrine", "13:00")["legs"]
    return trip


def test_a_rider_is_added_found_edited_and_deleted(page, village):
    page.goto(village.link(view="riders"))
    press(page, "Add a rider")
    form = page.get_by_role("dialog")
    for label, text in (("Name", MARKUP), ("Reading", "ミホン"), ("Telephone", "000-87-1234")):
        form.get_by_label(label).fill(text)
    form.get_by_label("Boarding (min)").fill("4")
    press(form, "Save")
    record = page.get_by_role("region", name=MARKUP)
    expect(record).to_contain_text("4 min to board")
    (rider,) = village.call("GET", "/riders")["riders"]
    village.book("p1", "shrine", "clinic", "09:00", rider=rider["id"])
    expect(page.get_by_role("table", name="Coming")).to_contain_text("09:00")

    search = page.get_by_role("searchbox", name="Name, reading or telephone")
    search.fill("nobody")
    expect(page.get_by_text("Nobody matches.")).to_be_visible()
    search.fill("みほ")
    expect(page.get_by_role("link", name="000-87-1234")).to_have_count(2)

    press(record, "Edit")
    village.call("PATCH", f"/riders/{rider['id']}", json={"note": "From the other desk"})
    form.get_by_label("Telephone").fill("000-00-0000")
    press(form, "Save")
    expect(form.get_by_role("alert")).to_contain_text("Someone else has just changed this")
    press(form, "Go back")
    expect(record).to_contain_text("From the other desk")

    press(record, "Delete")
    expect(form.get_by_label("Cancel their coming booking too")).to_be_checked()
    press(form, "Delete")
    expect(page.get_by_text("Nobody matches.")).to_be_visible()
    assert village.day()["summary"]["cancelled"] == 1


def test_a_standing_date_is_skipped_and_moved_and_the_whole_paused_and_edited(page, village):
    village.call("POST", "/riders", json=RIDER)
    pattern = {"id": "s", "request": round_trip("s"), "days": ["mon"]}
    village.call("POST", "/standing", json=pattern)
    page.goto(village.link(view="standing"))
    page.get_by_role("link", name="見本 花子").click()
    form = page.get_by_role("dialog")

    def row(date):
        return page.get_by_role("row", name=re.compile(f"^Mon,? {date}"))

    row("8 Apr").get_by_role("button", name="Skip").click()
    expect(row("8 Apr")).to_contain_text("Skipped")
    row("15 Apr").get_by_role("button", name="Move").click()
    form.get_by_label("Pick up from").last.fill("23:00")
    press(form, "Move")
    expect(form.get_by_role("alert")).to_contain_text("Nothing was changed.")
    form.get_by_label("Date").fill("2030-04-16")
    form.get_by_label("Pick up from").last.fill("2時")
    press(form, "Move")
    expect(row("15 Apr")).to_contain_text(re.compile("Tue,? 16 Apr 09:00 ⇄ 14:00"))

    press(page, "Pause")
    form.get_by_label("First day away").fill("2030-04-20")
    press(form, "Pause")
    expect(row("22 Apr")).to_contain_text("Paused")
    press(page, "Resume")
    expect(row("22 Apr")).to_contain_text("Planned")
    press(page, "Edit")
    form.get_by_label("Pick up from").first.fill("930")
    press(form, "Save")
    expect(row("22 Apr")).to_contain_text("09:30 ⇄ 13:00")
    expect(row("15 Apr")).to_contain_text("09:00 ⇄ 14:00")
    press(page, "End")
    press(form, "End")
    expect(page.get_by_text("No standing bookings yet.")).to_be_visible()


def test_the_ring_list_is_counted_ticked_off_and_drops_a_return_with_one_press(page, village):
    village.call("POST", "/riders", json=RIDER)
    village.call("POST", "/requests", json=round_trip("p1"))
    train = request("p2", "clinic", "office", "10:00", contact="Sample Caller")
    train["legs"][0]["dropoff"] = {"latest": at("10:15")}
    village.call("POST", "/requests", json=train)
    page.goto(village.link())
    village.report("no_show", "09:02", request="p1", leg=0)
    village.report("delayed", "09:55", delay_s=900)
    count = page.get_by_role("button", name="To ring").locator(".count")
    expect(count).to_have_text("2")
    count.click()

    caller = page.get_by_role("listitem").filter(has_text="Sample Caller")
    expect(caller).to_contain_text("had to be there by 10:15")
    caller.get_by_label("Rung").click()
    expect(page.get_by_role("region", name="Rung")).to_contain_text("Sample Caller")
    expect(count).to_have_text("1")
    press(page, "Drop the return")
    expect(page.get_by_text("Nobody needs a call.")).to_be_visible()
    assert village.call("GET", "/requests/p1")["legs"][1]["state"] == "cancelled"
