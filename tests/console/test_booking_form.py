"""Taking a booking on the telephone."""

import re

import pytest
from playwright.sync_api import expect

from tests.console.clerk import outcome, total, type_answers, type_booking
from tests.console.village import MARKUP, at, round_trip

pytestmark = [pytest.mark.browser, pytest.mark.integration, pytest.mark.xdist_group("console")]

FARE = {"list": {"ride": 300, "categories": {"child": 0.5, "disabled": 0.5}, "provisional": True}}
RIDER = {
    "id": "hana",
    "name": "見本 花子",
    "kana": "みほん はなこ",
    "phone": "000-12-3456",
    "home": "office",
}


def test_a_regular_is_booked_with_her_needs_in_under_ten_keystrokes(page, village):
    village.edit_van(capacity={"seat": 3, "wheelchair": 1})
    village.call("PATCH", json={"tariff": FARE})
    needs = {"category": "disabled", "load": {"wheelchair": 1}, "board_s": 180}
    village.call("POST", "/riders", json=RIDER | needs)
    village.call("POST", "/riders", json={"id": "other", "name": "見本 一郎", "phone": "000-99"})
    village.send(round_trip("monday", "09:00", "11:30", rider="hana"))
    page.set_viewport_size({"width": 1366, "height": 650})
    page.goto(village.link())
    expect(page.get_by_role("button", name="Book for")).to_be_in_viewport(ratio=1)

    # The end of her number, and Wednesday's date. Nothing waits for the service in between.
    presses = ["/", "5", "6", "Enter"]
    for key in presses:
        page.keyboard.press(key)
    expect(page.get_by_label("Date", exact=True).last).to_be_focused()
    for key in (rest := ["3", "Control+Enter"]):
        page.keyboard.press(key)
    expect(outcome(page)).to_contain_text("Booked: Office ⇄ Clinic")
    assert sum(len(press.split("+")) for press in presses + rest) < 10

    (booked,) = village.requests("2030-04-03")
    assert (booked["rider"], booked["load"]) == ("hana", {"wheelchair": 1})
    assert [(leg["pickup"]["earliest"], leg["board_s"]) for leg in booked["legs"]] == [
        (at("09:00", "2030-04-03"), 180),
        (at("11:30", "2030-04-03"), 180),
    ]
    assert (booked["party"], booked["legs"][1]["min_stay_s"]) == ({"disabled": 1}, 1800)
    expect(outcome(page)).to_contain_text("Fare ¥300")
    expect(outcome(page)).to_contain_text(re.compile("arrives at Clinic 診療所 about 09:1"))


def test_a_double_booking_is_warned_of_and_made_only_if_the_clerk_insists(page, village):
    village.call("POST", "/riders", json=RIDER)
    village.send(round_trip("first", "09:00", "11:30", rider="hana"))
    village.book("guest", "mill", "shrine", "14:00", contact="Sample Guest 000-77-0001")
    page.goto(village.link() + "&rider=hana")
    expect(page.get_by_text("Already booked:")).to_contain_text("09:00 Office ⇄ Clinic")
    page.keyboard.press("Control+Enter")
    question = page.get_by_role("dialog", name="Is this a double booking?")
    question.get_by_role("button", name="Go back").click()
    assert len(village.requests()) == 2

    page.get_by_role("button", name="Clear").click()
    type_booking(page, "mill", "shrine", "15:30", "", "０００７７０００１", "")
    question.get_by_role("button", name="Book it as well").click()
    expect(outcome(page)).to_contain_text("Booked")
    assert len(village.requests()) == 3


def test_a_new_caller_is_registered_and_given_a_weekly_trip_from_the_form(page, village):
    village.call("PATCH", json={"tariff": FARE})
    page.goto(village.link())
    expect(page.get_by_text("The fare is still the starting one")).to_contain_text("¥300")
    page.get_by_role("combobox", name="Rider").fill(MARKUP)
    page.get_by_role("option", name="Register a new rider").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_role("combobox", name="Home").fill("shrine")
    page.keyboard.press("Tab")
    dialog.get_by_role("button", name="Save").click()
    expect(page.get_by_role("combobox", name="From")).to_have_value("=1+1 Shrine")

    page.get_by_role("combobox", name="To", exact=True).focus()
    type_answers(page, "office", "2時")
    expect(page.get_by_label("Time", exact=True)).to_have_value("14:00")
    page.get_by_label("Child").fill("2")
    expect(page.get_by_text("Fare ¥600")).to_be_visible()
    page.get_by_label("Repeat every week").check()
    page.get_by_label("Thu").check()
    page.get_by_label("Last date").fill("2030-04-08")
    page.get_by_role("button", name="Repeat from").click()
    expect(outcome(page)).to_contain_text("Every week on Mon, Thu")
    expect(outcome(page)).to_contain_text(MARKUP)
    found = village.call("GET", "/requests")["requests"]
    assert [one["date"] for one in found] == ["2030-04-01", "2030-04-04", "2030-04-08"]
    asked = found[-1]["asked"]
    assert (asked["party"], asked["load"]) == ({"adult": 1, "child": 2}, {"seat": 3})
    assert asked["rider_name"] == MARKUP and page.locator("main img").count() == 0


def test_a_half_taken_booking_outlasts_a_change_of_language_and_a_made_one_leaves_nothing(
    page, village
):
    page.goto(village.link())
    type_booking(page, "office", "clinic", "10:00", "", "Sample Rider A")
    page.get_by_label("Can wait up to").select_option("60")
    page.get_by_label("Seats", exact=True).fill("2")
    page.get_by_role("button", name="日本語").click()
    expect(page.get_by_label("連絡先")).to_have_value("Sample Rider A")
    page.get_by_role("button", name="で予約").click()
    result = page.get_by_role("status", name="予約の結果")
    expect(result).to_contain_text("10:11 ごろClinic 診療所に到着")
    (booked,) = village.requests()
    assert (booked["load"], booked["legs"][0]["pickup"]["latest"]) == ({"seat": 2}, at("11:00"))
    expect(page.get_by_label("待てる時間")).to_have_value("20")
    expect(page.get_by_label("座席", exact=True)).to_have_value("1")
    page.keyboard.type("x")
    expect(result).to_be_empty()


def test_an_offered_time_is_the_time_promised(page, village):
    page.goto(village.link())
    # The van sets out at 08:00, and the shrine is 20 minutes away.
    type_booking(page, "shrine", "office")
    first = page.get_by_role("group", name="Available times").get_by_role("button").first
    offered = first.inner_text()
    first.click()
    page.keyboard.press("Control+Enter")
    expect(outcome(page)).to_contain_text(f"Pickup {offered}–")
    assert offered == "08:10"


def test_a_refusal_names_the_break_and_the_leg_and_three_tries_count_once(page, village):
    lunch = {"stop": "office", "earliest": "12:00", "latest": "12:00", "duration_s": 3600}
    village.edit_van(breaks=[lunch])
    for n in (1, 2):
        village.call(
            "POST", "/requests", json=round_trip(f"t{n}", "09:00", "12:20", contact="Sample B")
        )
    page.goto(village.link())
    type_booking(page, "office", "clinic", "9", "12:15", "sample b", "")
    expect(outcome(page)).to_contain_text("Return: The driver is on a break")
    expect(page.get_by_role("table", name="Requests").get_by_text("Rejected")).to_have_count(3)
    expect(total(page, "Rejected")).to_have_text("1")
    outcome(page).get_by_role("button").first.click()
    expect(outcome(page)).to_contain_text("Booked")
    expect(total(page, "Rejected")).to_have_text("0")
