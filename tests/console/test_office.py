"""The dispatcher's console, in a browser, against a running service."""

import csv
import re

import pytest
from playwright.sync_api import expect

from tests.console.clerk import outcome, rides, type_booking
from tests.console.village import DATE, FORMULA, MARKUP, OPERATOR_KEY, at

pytestmark = [pytest.mark.browser, pytest.mark.integration, pytest.mark.xdist_group("console")]


def test_a_day_from_sign_in_to_cancellation(page, phone, village):
    page.goto(f"{village.url}/#area={village.id}")
    page.get_by_label("Key").fill("not-a-key")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("not valid")
    page.get_by_label("Key").fill(OPERATOR_KEY)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text("1 Apr 2030")

    page.keyboard.press("/")
    expect(page.get_by_role("combobox", name="Rider")).to_be_focused()
    type_booking(page, "mill", "診療", "９３０", "11:30", "Rider A 0274-00-0000", "Has a cane")
    expect(outcome(page)).to_contain_text(f"Booked: {MARKUP} ⇄ Clinic 診療所")
    expect(outcome(page)).to_contain_text("Pickup 09:30–09:40")
    page.get_by_role("radio", name="Parcel").check()
    type_booking(page, "clinic", "shrine", "9:00", "12:00", "Co-op", "")
    expect(outcome(page)).to_contain_text(f"Booked: Clinic 診療所 → {FORMULA}")
    expect(rides(page, "Passenger, Rider A")).to_have_count(2)
    expect(rides(page, "Parcel, Co-op")).to_have_count(1)
    before = rides(page, "Rider A").first.get_attribute("aria-label")
    assert before.startswith("09:3")

    village.set_clock("09:25")
    phone.goto(village.link(village.driver_key()))
    next_stop = phone.get_by_role("region", name="Next stop")
    expect(next_stop.get_by_role("heading", level=3)).to_have_text(MARKUP)
    expect(next_stop).to_contain_text("Has a cane")
    expect(next_stop.get_by_role("link", name="Call")).to_have_attribute("href", "tel:0274000000")
    expect(phone.get_by_role("region", name="After that")).to_contain_text("DeliverCo-op")
    phone.get_by_role("button", name="Delayed").tap()
    phone.get_by_role("button", name="30 min").tap()

    expect(page.get_by_role("region", name="Needs attention")).to_contain_text("min lateRider A")
    expect(rides(page, "Rider A").first).to_have_attribute("aria-label", re.compile("^10:0.*late$"))
    expect(next_stop).to_contain_text("min late")
    assert page.locator("main img").count() == phone.locator("main img").count() == 0

    rides(page, "Rider A").first.click()
    page.get_by_role("button", name="Cancel booking").click()
    question = page.get_by_role("dialog", name="Cancel this booking?")
    question.get_by_role("button", name="Cancel booking").click()
    expect(page.get_by_role("dialog", name="Rider A")).to_contain_text("Cancelled")
    expect(rides(page, "Rider A")).to_have_count(0)
    expect(phone.get_by_role("main")).not_to_contain_text("Gets on")
    assert [d["status"] for d in village.day()["decisions"]].count("cancelled") == 1


def test_available_times_are_few_and_book_the_stop_that_was_meant(page, village):
    page.goto(village.link())
    page.get_by_role("combobox", name="From").fill("ｋｕｂｏ")
    options = page.get_by_role("listbox").get_by_role("option")
    expect(options).to_have_text(["Kubo (near Office)", "Kubo (near Clinic 診療所)"])
    for key in ("ArrowDown", "Enter", *"off", "Enter"):
        page.keyboard.press(key)
    times = page.get_by_role("group", name="Available times").get_by_role("button")
    expect(page.get_by_text("at most ¥1,200")).to_be_visible()
    assert 10 < times.count() <= 21
    times.filter(has_text="14:00").click()
    page.get_by_role("button", name="Book for").dblclick()
    expect(outcome(page)).to_contain_text("Booked")
    (request,) = village.requests()
    assert request["legs"][0]["from"] == "kubo-2"
    assert request["legs"][0]["pickup"]["earliest"] == at("14:00")


def test_a_rejection_gives_its_reason_and_times_that_can_be_booked(page, village):
    page.goto(village.link())
    type_booking(page, "office", "clinic", "18:00", "", "", "")
    expect(outcome(page)).to_contain_text("No van is on duty")
    expect(outcome(page)).to_be_focused()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(outcome(page)).to_contain_text("Booked: Office → Clinic")
    assert sorted(d["status"] for d in village.day()["decisions"]) == ["accepted", "rejected"]


def test_a_booking_whose_answer_was_lost_is_not_booked_twice(page, village):
    page.goto(village.link())
    page.route("**/requests", lambda route: lose_the_answer(page, route))
    type_booking(page, "office", "clinic", "10:00", "", "", "")
    expect(outcome(page)).to_contain_text("No answer yet")
    page.keyboard.press("Control+Enter")
    expect(outcome(page)).to_contain_text("Booked")
    assert len(village.requests()) == 1


def lose_the_answer(page, route):
    if route.request.method != "POST":
        return route.continue_()
    route.fetch()
    route.abort()
    return page.unroute("**/requests")


def test_a_booking_refused_for_lack_of_room_says_so_and_can_be_sent_again(page, village):
    page.goto(village.link())
    refusal = {"status": 503, "detail": "no room", "reason": "overloaded"}

    def refuse(route):
        if route.request.method != "POST":
            return route.continue_()
        route.fulfill(status=503, headers={"Retry-After": "3"}, json=refusal)
        return page.unroute("**/requests")

    page.route("**/requests", refuse)
    type_booking(page, "office", "clinic", "10:00", "", "", "")
    expect(outcome(page)).to_contain_text("Not booked yet: Konsai is busy")
    expect(outcome(page)).to_contain_text("Wait 3 s")
    page.keyboard.press("Control+Enter")
    expect(outcome(page)).to_contain_text("Booked:")
    assert len(village.requests()) == 1


def test_the_feed_resumes_after_the_link_was_down(page, village):
    page.goto(village.link())
    expect(page.get_by_text("Live", exact=True)).to_be_visible()
    village.book("first", "office", "clinic", "09:00")
    expect(rides(page)).to_have_count(1)
    page.context.set_offline(True)
    expect(page.get_by_text("This is the plan as last seen")).to_be_visible()
    village.book("second", "office", "clinic", "11:00")
    with page.expect_request("**/feed") as resumed:
        page.context.set_offline(False)
    assert resumed.value.headers["last-event-id"]
    expect(rides(page)).to_have_count(2)

    village.report("broke_down", "08:00")
    attention = page.get_by_role("region", name="Needs attention")
    expect(attention).to_contain_text("van-1 has broken down")
    expect(attention.get_by_text("Cannot be served")).to_have_count(2)


def test_the_export_keeps_text_as_text_and_numbers_as_numbers(page, village):
    village.book("far", "shrine", "office", "09:00", contact="09012345678")
    village.book("near", "office", "mill", "14:00", contact='@"山田", 様')
    page.goto(village.link(view="fares"))
    expect(
        page.get_by_role("table", name="Fares and signals").get_by_text("Pools badly")
    ).to_have_count(2)
    expect(page.get_by_role("table", name="By van")).to_contain_text("¥1,800")
    with page.expect_download() as download:
        page.get_by_role("button", name="Export CSV").click()
    data = download.value.path().read_bytes()
    assert data.startswith(b"\xef\xbb\xbf") and data.endswith(b"\r\n")
    far, near = csv.DictReader(data.decode("utf-8-sig").splitlines())
    assert (far["From"], far["Contact"], far["Fare"]) == (f"'{FORMULA}", "'09012345678", "1200")
    assert (near["To"], near["Contact"], near["Date"]) == (MARKUP, '\'@"山田", 様', DATE)
    assert int(far["Signal (m)"]) < 0 < int(near["Signal (m)"])


def test_the_choice_of_japanese_lasts_and_covers_a_rejection(page, village):
    page.goto(village.link())
    page.get_by_role("button", name="日本語").click()
    page.reload()
    expect(page.get_by_role("heading", level=1)).to_have_text("2030年4月1日(月)")
    page.get_by_role("combobox", name="出発地").focus()
    for answer in ("office", "clinic", "午後６時半"):
        page.keyboard.insert_text(answer)
        page.keyboard.press("Enter")
    page.keyboard.press("Control+Enter")
    expect(page.get_by_role("status", name="予約の結果")).to_contain_text("運行時間外")
    assert page.locator("html").get_attribute("lang") == "ja"
    assert village.requests()[0]["legs"][0]["pickup"]["earliest"] == at("18:30")


def test_the_day_shows_a_standby_an_undelivered_parcel_and_a_missed_deadline(page, village):
    village.have_a_hard_day()
    page.goto(village.link())
    attention = page.get_by_role("region", name="Needs attention").get_by_role("listitem")
    expect(attention).to_contain_text(["Past deadlinetrain", "Undeliveredeggs"])
    expect(page.locator(".figures .bad")).to_have_text(["Late1", "Past deadline1", "Undelivered1"])
    expect(rides(page)).to_have_count(2)
    expect(rides(page, "eggs")).to_have_accessible_name(re.compile("^08:00–08:25.*Undelivered$"))
    expect(rides(page, "train")).to_have_accessible_name(re.compile("Past deadline$"))
    expect(page.get_by_title(f"Standby at {FORMULA} from 08:50")).to_be_visible()

    rides(page, "eggs").click()
    dropoff = page.get_by_role("table", name="Legs").get_by_role("cell").first
    expect(dropoff).to_have_text("08:12 Clinic 診療所Return to sender at 08:25")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="van-1").click()
    actions = page.get_by_role("table", name="Timetable").locator("td:nth-child(3)")
    expect(actions).to_contain_text(
        ["Pickup", "Nobody home", "Return to sender", "Standby", "Pickup", "Past deadline"]
    )

    page.keyboard.press("Escape")
    page.get_by_role("button", name="Fares").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Export CSV").click()
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        rows = [
            (row["Request"], row["State"], row["Past deadline"]) for row in csv.DictReader(file)
        ]
    assert rows == [("eggs", "Undelivered", ""), ("train", "Planned", "yes")]


def test_the_map_keeps_a_van_from_a_stop_that_it_has_left_for_but_not_reported(page, village):
    village.book("rider", "clinic", "shrine", "09:00")
    village.report("departed", "08:50", request="rider", action="pickup")
    page.goto(village.link())
    marker = page.locator(".map .marker")
    at_the_depot = marker.get_attribute("d")
    village.set_clock("09:20")
    page.reload()
    expect(page.get_by_role("banner")).to_contain_text("09:20")
    expect(marker).to_have_attribute("d", at_the_depot)
    village.report("served", "09:20", request="rider", action="pickup")
    expect(marker).not_to_have_attribute("d", at_the_depot)
