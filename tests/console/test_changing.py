"""Changing a booking from its details, and finding it on any date."""

import pytest
from playwright.sync_api import expect

from tests.console.clerk import change_outcome, open_booking, rides, total
from tests.console.village import MARKUP, area, at, request, round_trip

pytestmark = [pytest.mark.browser, pytest.mark.integration, pytest.mark.xdist_group("console")]


def promises(village, name):
    return [p["earliest"][11:16] for p in village.call("GET", f"/requests/{name}")["promised"]]


def test_a_refused_change_leaves_the_booking_and_an_offered_time_changes_it(page, village):
    village.send(round_trip("trip", "09:00", "11:30", costs={"ride": 2}, note="Has a cane"))
    before = village.requests()
    page.goto(village.link())
    open_booking(page, "trip").get_by_role("button", name="Change").click()
    form = page.get_by_role("dialog", name="Change the booking")
    form.get_by_label("Return pickup").fill("18:00")
    page.keyboard.press("Control+Enter")
    expect(change_outcome(page)).to_contain_text("Return: No van is on duty")
    expect(change_outcome(page)).to_contain_text("The booking stands as it was")
    assert village.requests() == before
    change_outcome(page).get_by_role("button", name="Change to").first.click()
    expect(change_outcome(page)).to_contain_text("Changed: Office ⇄ Clinic")
    (after,) = village.requests()
    assert promises(village, "trip")[1] > "16:00"
    assert (after["costs"], after["note"]) == (before[0]["costs"], "Has a cane")


def test_a_booking_moves_to_another_date_where_a_search_finds_it(page, village):
    village.send(round_trip("trip", "09:00", "11:30", contact=f"{MARKUP} 000-12-3456"))
    village.book("other", "mill", "shrine", "14:00", contact="Sample Rider B")
    page.goto(village.link())
    page.get_by_role("searchbox").fill("000123456")
    expect(page.get_by_role("table", name="Requests").locator("tbody tr")).to_have_count(1)
    open_booking(page, MARKUP).get_by_role("button", name="Change").click()
    page.get_by_role("dialog", name="Change the booking").get_by_label("Date").fill("fri")
    page.keyboard.press("Control+Enter")
    expect(change_outcome(page)).to_contain_text("5 Apr 2030")
    page.keyboard.press("Escape")
    assert promises(village, "trip") == ["09:00", "11:30"]

    page.get_by_role("button", name="Bookings").click()
    found = page.get_by_role("table", name="Bookings on any date").get_by_role("link")
    expect(found).to_have_count(2)
    page.get_by_label("Search for").fill("０００１２３４５６")
    expect(found).to_have_text([f"{MARKUP} 000-12-3456"])
    found.click()
    expect(page.get_by_role("dialog", name=MARKUP)).to_contain_text("Promised 11:30–11:40")
    expect(page.get_by_role("heading", level=1)).to_contain_text("5 Apr 2030")


def test_an_edit_of_a_booking_that_someone_else_has_changed_is_refused(page, village):
    village.send(round_trip("trip", "09:00", "11:30"))
    page.goto(village.link())
    open_booking(page, "trip").get_by_role("button", name="Change").click()
    village.call("PUT", "/requests/trip", json=round_trip("trip", "09:00", "14:00"))
    page.get_by_role("dialog", name="Change the booking").get_by_label("Note").fill("Mine")
    page.keyboard.press("Enter")
    expect(change_outcome(page)).to_contain_text("Someone else has changed this booking")
    assert "note" not in village.requests()[0] and promises(village, "trip")[1] == "14:00"


def test_a_return_is_put_off_brought_forward_and_dropped_and_the_ride_out_counts(page, village):
    village.send(round_trip("trip", "09:00", "11:30", load={"seat": 2}))
    village.set_clock("10:00")
    page.goto(village.link())
    expect(total(page, "Rides made / booked")).to_have_text("2 / 4")
    details = open_booking(page, "trip")
    for time in ("12:00", "12:30"):
        details.get_by_role("button", name="30 minutes later").click()
        expect(change_outcome(page)).to_contain_text(f"Pickup {time}")
    details.get_by_role("button", name="Ready now").click()
    expect(change_outcome(page)).to_contain_text("Pickup 10:0")
    assert promises(village, "trip")[0] == "09:00"

    details.get_by_role("button", name="Drop the return").click()
    page.get_by_role("dialog", name="Drop the return?").get_by_role("button", name="Drop").click()
    expect(details).to_contain_text("Outward: DoneReturn: Cancelled")
    expect(total(page, "Rides made / booked")).to_have_text("2 / 2")


def test_a_no_show_on_the_way_out_is_put_before_the_office_until_the_return_is_dropped(
    page, village
):
    village.send(round_trip("trip", "09:00", "11:30"))
    page.goto(village.link())
    village.report("no_show", "09:05", request="trip", leg=0)
    attention = page.get_by_role("region", name="Needs attention")
    expect(attention).to_contain_text("Outward: No-show")
    attention.get_by_role("button", name="Drop the return").click()
    expect(attention).to_have_count(0)
    assert [leg["state"] for leg in village.day()["decisions"][0]["legs"]] == [
        "no_show",
        "cancelled",
    ]
    expect(total(page, "Rides made / booked")).to_have_text("0 / 0")
    expect(total(page, "No-show")).to_have_text("1")


def test_a_squeezed_stay_is_flagged(page, village):
    trip = request("trip", "office", "clinic", "09:00")
    trip["legs"] += request("back", "clinic", "office", "09:13")["legs"]
    village.send(trip)
    page.goto(village.link())
    expect(page.get_by_role("region", name="Needs attention")).to_contain_text("Stay too short")
    expect(open_booking(page, "trip")).to_contain_text("Stay1 min")


def test_a_ride_is_moved_to_a_van_by_its_name_and_unpinned(page, village):
    (van,) = area()["vehicles"]
    village.call("PATCH", json={"vehicles": [van, van | {"id": "van-2", "name": "ひまわり号"}]})
    village.book("trip", "office", "clinic", "09:00", vehicle="van-1")
    page.goto(village.link())
    details = open_booking(page, "trip")
    details.get_by_role("button", name="Pin or move").click()
    page.get_by_role("button", name="Move to ひまわり号").click()
    expect(details).to_contain_text("Changed:")
    expect(details).to_contain_text("ひまわり号 Pinned")
    assert village.day()["decisions"][0]["vehicle"] == "van-2"
    details.get_by_role("button", name="Pin or move").click()
    page.get_by_role("button", name="Unpin").click()
    expect(details).not_to_contain_text("Pinned")
    page.keyboard.press("Escape")
    expect(rides(page, "trip", van="ひまわり号").or_(rides(page, "trip"))).to_have_count(1)
    assert village.requests()[0]["legs"][0]["pickup"]["earliest"] == at("09:00")
