"""Buses and trains: typing one in, connecting with it, and journeys that use it."""

import re

import pytest
from playwright.sync_api import expect

from tests.console.clerk import open_booking, outcome, type_answers, type_booking
from tests.console.village import area, at
from tests.journeys.valley import trip

pytestmark = [pytest.mark.browser, pytest.mark.integration, pytest.mark.xdist_group("console")]

TRIPS = [
    trip("up-1012", ("office", "10:12"), ("town", "10:50")),
    trip("up-1112", ("office", "11:12"), ("town", "11:50")),
    trip("down-1500", ("town", "15:00"), ("office", "15:40")),
]


@pytest.fixture
def with_buses(village):
    town = {"id": "town", "name": "Town", "lat": 36.14, "lon": 138.76}
    village.call("PATCH", json={"stops": [*area()["stops"], town], "timetable": {"trips": TRIPS}})
    return village


def type_stops(page, *answers):
    page.get_by_role("combobox", name="From").focus()
    type_answers(page, *answers)


def test_a_van_that_catches_a_bus_keeps_it_after_a_short_delay_and_is_flagged_after_a_long_one(
    page, with_buses
):
    village = with_buses
    page.goto(village.link())
    type_stops(page, "Clinic", "Office")
    catch = "Catch the 10:12, Valley Line for Town"
    page.get_by_label("Bus or train to connect with").select_option(label=catch)
    page.get_by_label("To meet for the return").select_option(
        label="Meet the 15:40, Valley Line from Town"
    )
    page.get_by_label("Contact").fill("Sample Rider A")
    page.get_by_role("button", name="Book for").click()
    expect(outcome(page)).to_contain_text(catch)
    expect(outcome(page)).to_contain_text("Meet the 15:40")
    (booked,) = village.requests()
    assert [leg["connects"]["trip"] for leg in booked["legs"]] == ["up-1012", "down-1500"]

    village.report("delayed", "09:50", delay_s=120)
    dialog = open_booking(page, "Sample Rider A")
    expect(dialog).to_contain_text(catch)
    assert "missed_connection" not in village.day()["decisions"][0]["legs"][0]
    village.report("delayed", "09:52", delay_s=1500)
    expect(dialog).to_contain_text("Misses connection")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="To ring").click()
    expect(page.locator(".ring-list")).to_contain_text(f"{catch}. The next is the 11:12")


def test_a_journey_comes_first_when_the_van_is_refused_and_one_press_books_it(page, with_buses):
    page.goto(with_buses.link())
    type_booking(page, "Clinic", "Town", "9:30", "14:30", "Sample Rider B", "")
    expect(outcome(page)).to_contain_text("The van alone cannot")
    in_form = page.locator("form .journeys")
    expect(in_form).to_be_visible()
    assert in_form.bounding_box()["y"] < page.locator(".free-times").bounding_box()["y"]
    outcome(page).get_by_role("button", name="Book this").click()
    expect(outcome(page)).to_contain_text(re.compile("Booked.*10:12–10:50.*15:00–15:40"))
    legs = with_buses.requests()[-1]["legs"]
    assert [(leg["from"], leg["to"], leg["connects"]["at"]) for leg in legs] == [
        ("clinic", "office", "dropoff"),
        ("office", "clinic", "pickup"),
    ]


def test_another_time_ends_a_connection_and_another_note_does_not(page, with_buses):
    leg = {"from": "office", "to": "clinic", "connects": {"trip": "down-1500", "at": "pickup"}}
    with_buses.send({"id": "a", "kind": "passenger", "legs": [leg], "contact": "Sample Rider C"})
    page.goto(with_buses.link())
    dialog = open_booking(page, "Sample Rider C")
    for label, typed, connects in (("Note", "Cane", True), ("Time", "13:00", False)):
        dialog.get_by_role("button", name=re.compile("^Change")).click()
        form = page.get_by_role("dialog").last
        form.get_by_label(label, exact=True).fill(typed)
        page.keyboard.press("Control+Enter")
        expect(dialog).to_contain_text(typed)
        (changed,) = with_buses.requests()[0]["legs"]
        assert ("connects" in changed) == connects
    assert changed["pickup"]["earliest"] == at("13:00")


def test_the_times_at_which_a_van_goes_that_way_already_are_marked(page, village):
    village.book("first", "office", "shrine", "10:07")
    page.goto(village.link())
    type_stops(page, "Office", "Clinic")
    marked = page.locator(".free-times .pools")
    expect(marked.first).to_have_attribute("title", "Pools well: adds only 0.0 km")
    assert [time for time in marked.all_inner_texts() if not "09:35" <= time <= "10:10"] == []


def test_a_train_is_typed_in_and_times_that_go_backwards_are_refused_with_their_place(
    page, village
):
    page.goto(village.link(view="timetable"))
    page.get_by_role("button", name="Add a bus or train").click()
    dialog = page.get_by_role("dialog", name="Add a bus or train")
    dialog.get_by_label("Line").fill("Main Line")
    stops, times = dialog.get_by_role("combobox"), dialog.get_by_label("Time")
    stops.first.fill("Office")
    page.keyboard.press("Tab")
    times.first.fill("1012")
    stops.last.fill("Far City")
    page.get_by_role("option", name="Add a stop that no van serves").click()
    adding = page.get_by_role("dialog").last
    adding.get_by_label("Latitude").fill("36.3, 139.0")
    adding.get_by_role("button", name="Save").click()
    expect(page.get_by_role("dialog")).to_have_count(1)
    times.last.fill("9:50")
    dialog.get_by_role("button", name="Save").click()
    expect(dialog).to_contain_text("Stop 2: This is before the stop before it")
    expect(times.last).to_be_focused()
    times.last.fill("10:50")
    dialog.get_by_role("button", name="Save").click()
    expect(page.get_by_role("table")).to_contain_text("10:12 Office → 10:50 Far City")

    far = village.call("GET")["timetable"]["trips"][0]["calls"][1]["stop"]
    leg = {"from": "clinic", "to": far, "dropoff": {"latest": at("11:00")}}
    found = village.call("POST", "/journeys", json={"kind": "passenger", "legs": [leg]})
    assert [[part["mode"] for part in j["parts"]] for j in found["journeys"]] == [["van", "bus"]]
