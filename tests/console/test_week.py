"""An office's week on an area of a real size, worked through the console alone."""

import datetime as dt
import re
from collections import Counter

import pypdfium2
import pytest
from playwright.sync_api import expect

from tests.console.clerk import change_outcome, open_booking, outcome, total, type_answers
from tests.console.valley import demand, valley
from tests.console.village import MARKUP, at

pytestmark = [pytest.mark.browser, pytest.mark.integration, pytest.mark.xdist_group("console")]

WEEK = MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY = [f"2030-04-0{day}" for day in range(1, 6)]
# Each would show as a picture, or raise an alert, in a page that took it for markup.
RIDER = f"見本 花子 {MARKUP}"
HOUSE = f"見本宅 {MARKUP}"


class Office:
    def __init__(self, page, village):
        self.page, self.village = page, village

    def go(self, section, view=None):
        assert self.page.locator("main img, dialog img").count() == 0
        while self.page.get_by_role("dialog").count():
            self.page.keyboard.press("Escape")
        self.page.get_by_role("banner").get_by_role("button", name=section).click()
        if view:
            self.page.get_by_role("main").get_by_role("button", name=view, exact=True).click()

    def come_to(self, date, clock):
        self.village.call("PUT", "/clock", json={"now": at(clock, date)})
        self.page.goto("about:blank")
        self.page.goto(self.village.link())
        expect(self.page.get_by_role("banner")).to_contain_text(clock)

    def her_booking(self, date):
        (asked,) = [one for one in self.village.requests(date) if one.get("rider_name") == RIDER]
        return self.village.call("GET", f"/requests/{asked['id']}")


def test_an_office_works_a_week_and_the_months_totals_equal_the_days(page, village):
    village.call("PUT", json=valley(village.id))
    page.set_viewport_size({"width": 1366, "height": 768})
    office = Office(page, village)
    office.come_to(MONDAY, "07:00")

    register_her(office)
    give_her_a_standing_round_trip(office)
    move_wednesday_to_thursday(office)
    for date in WEEK:
        for asked in demand(date, 10):
            village.call("POST", "/requests", json=asked)
    put_off_mondays_return(office)
    book_a_house_for_tuesday(office)
    print_thursdays_run_sheet(office)
    take_fridays_no_show(office)

    office.come_to("2030-04-06", "07:00")
    counted = count_from_the_days(village)
    assert counted["passengers"] > 50 and counted["no_shows"] == counted["cancelled"] == 1
    office.go("Figures")
    expect(total(page, "Passengers")).to_have_text(str(counted["passengers"]))
    expect(total(page, "Parcels")).to_have_text(str(counted["parcels"]))
    expect(total(page, "Takings")).to_have_text(f"¥{counted['takings']:,}")
    kilometres = float(total(page, "Distance").inner_text().removesuffix(" km").replace(",", ""))
    assert kilometres == pytest.approx(counted["metres"] / 1000, abs=0.051)
    last_row = page.get_by_role("table", name="By day").locator("tbody tr").last
    assert last_row.locator("td").all_inner_texts()[6:9] == [str(counted["rejected"]), "1", "1"]


def register_her(office):
    page = office.page
    office.go("Riders")
    page.get_by_role("button", name="Add a rider").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Name", exact=True).fill(RIDER)
    dialog.get_by_label("Reading").fill("みほん はなこ")
    dialog.get_by_label("Telephone").fill("000-12-3456")
    dialog.get_by_label("Fare category").select_option("disabled")
    dialog.get_by_label("Seats").fill("0")
    dialog.get_by_label("Wheelchairs").fill("1")
    dialog.get_by_label("Note").fill("Comes to the gate")
    dialog.get_by_role("combobox", name="Home").fill("すぎさわ5")
    page.keyboard.press("Tab")
    dialog.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", name=RIDER)).to_be_visible()


def give_her_a_standing_round_trip(office):
    page = office.page
    office.go("Day")
    page.keyboard.press("/")
    type_answers(page, "ミホン")
    expect(page.get_by_role("combobox", name="From")).to_have_value("杉沢神社前")
    page.get_by_role("combobox", name="To", exact=True).focus()
    type_answers(page, "clinic", "9時", "2時")
    page.get_by_label("Repeat every week").check()
    for day in ("Wed", "Fri"):
        page.get_by_role("checkbox", name=day).check()
    page.keyboard.press("Control+Enter")
    expect(outcome(page)).to_contain_text("Every week on Mon, Wed, Fri")
    expect(outcome(page)).to_contain_text("1号車 · Fare ¥300")


def move_wednesday_to_thursday(office):
    page = office.page
    outcome(page).get_by_role("link", name="See its dates").click()
    page.get_by_role("button", name=re.compile(r"^Move Wed.* 3 Apr")).click()
    page.get_by_role("dialog").get_by_label("Date").fill(THURSDAY)
    page.get_by_role("dialog").get_by_role("button", name="Move").click()
    expect(page.get_by_role("table", name="Coming dates")).to_contain_text("Thu 4 Apr")
    assert office.village.requests(WEDNESDAY) == []
    assert office.her_booking(THURSDAY)["status"] == "accepted"


def put_off_mondays_return(office):
    before = office.her_booking(MONDAY)["promised"]
    office.come_to(MONDAY, "13:00")
    open_booking(office.page, RIDER).get_by_role("button", name="30 minutes later").click()
    expect(change_outcome(office.page)).to_contain_text("Changed")
    after = office.her_booking(MONDAY)["promised"]
    was, now = (dt.datetime.fromisoformat(told[1]["earliest"]) for told in (before, after))
    assert after[0] == before[0] and now - was >= dt.timedelta(minutes=30)


def book_a_house_for_tuesday(office):
    page = office.page
    office.go("Day")
    page.keyboard.press("/")
    type_answers(page, "", "tomorrow")
    page.keyboard.insert_text(HOUSE)
    page.get_by_role("option", name="Add a house").click()
    dialog = page.get_by_role("dialog")
    dialog.locator(".map").click(position={"x": 250, "y": 60})
    dialog.get_by_role("button", name="Save").click()
    expect(page.locator("dialog")).to_have_count(0)
    page.get_by_role("combobox", name="To", exact=True).focus()
    type_answers(page, "温泉", "4時", "", "見本 次郎", "")
    expect(outcome(page)).to_contain_text(f"Booked: {HOUSE} → 温泉")
    expect(outcome(page)).to_contain_text("2 Apr 2030")


def print_thursdays_run_sheet(office):
    page = office.page
    office.come_to(THURSDAY, "07:30")
    page.get_by_role("group", name="1号車").get_by_role("button", name="1号車").click()
    page.get_by_role("link", name="Print the run sheet").click()
    expect(page.get_by_role("table", name="Run sheet of 1号車")).to_contain_text(RIDER)
    paper = pypdfium2.PdfDocument(page.pdf(prefer_css_page_size=True))
    printed = re.sub(r"\s", "", "".join(sheet.get_textpage().get_text_range() for sheet in paper))
    assert printed.count("000-12-3456") == printed.count("Comestothegate") == 4


def take_fridays_no_show(office):
    page = office.page
    office.come_to(FRIDAY, "09:05")
    booking = office.her_booking(FRIDAY)
    report = {"id": "absent", "type": "no_show", "time": at("09:20", FRIDAY), "leg": 0}
    route = f"/vehicles/{booking['vehicle']}/reports"
    office.village.call("POST", route, json=report | {"request": booking["request"]})
    expect(page.get_by_role("banner").get_by_role("button", name="To ring")).to_have_text(
        re.compile(r"To ring[1-9]")
    )
    alert = page.get_by_role("region", name="Needs attention").get_by_role("listitem")
    alert.filter(has_text=RIDER).get_by_role("button", name="Drop the return").click()
    expect(alert.filter(has_text=RIDER)).to_have_count(0)
    office.go("Riders")
    page.get_by_role("link", name=RIDER).click()
    expect(page.get_by_role("main")).to_contain_text("No-show")


def count_from_the_days(village):
    counted = Counter()
    for date in WEEK:
        day = village.call("GET", f"/days/{date}")
        loads = {asked["id"]: asked for asked in village.requests(date)}
        for decision in day["decisions"]:
            asked = loads[decision["request"]]
            states = Counter(leg["state"] for leg in decision.get("legs", ()))
            amount = sum(asked.get("load", {"one": 1}).values())
            counted[f"{asked['kind']}s"] += amount * states["done"]
            counted["no_shows"] += states["no_show"]
            counted["cancelled"] += states["cancelled"] > 0
            counted["rejected"] += decision["status"] == "rejected"
        counted["takings"] += sum(fare["fare"] for fare in day["fares"])
        counted["metres"] += day["summary"]["vehicle_distance_m"]
    return counted
