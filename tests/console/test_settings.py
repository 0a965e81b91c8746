"""An area is started and run from the console alone: its stops, rules, vans and keys."""

import uuid

import pytest
from playwright.sync_api import expect

from tests.console.village import DATE, OPERATOR_KEY, Village

pytestmark = [pytest.mark.browser, pytest.mark.integration, pytest.mark.xdist_group("console")]


def press(page, name):
    page.get_by_role("button", name=name, exact=True).last.click()


def test_an_area_is_started_from_pasted_stops_and_quotes_the_fare_that_was_typed(page, village):
    name = f"見本村 {uuid.uuid4().hex[:4]}"
    page.goto(f"{village.url}/#view=new-area&key={OPERATOR_KEY}")
    page.get_by_label("Name of the area").fill(name)
    typed = page.get_by_label("Or type or paste them")
    typed.fill("役場, 36.1587, 138.7114\n\nClinic 2 36.1642")
    press(page, "Next")
    expect(page.get_by_role("alert")).to_contain_text("Line 3 needs")
    typed.fill('役場, 36.1587, 138.7114\n\nClinic 2\t36.1642, 138.7305\n"A", B　３６．１７　138.74')
    press(page, "Next")
    expect(page.get_by_text('3 stops were read: 役場, Clinic 2, "A", B.')).to_be_visible()
    page.get_by_label("Name", exact=True).fill("Green van")
    press(page, "Next")
    page.get_by_label("A ride").fill("255")
    press(page, "Start the area")
    expect(page.get_by_role("navigation").first).to_be_visible()

    started = Village(village.url, name, village.http)
    area = started.call("GET")
    assert (area["timezone"], area["idle"], area["travel_spread"]) == ("Asia/Tokyo", "return", 0.2)
    assert (area["vehicles"][0]["name"], area["tariff"]["list"]["provisional"]) == (
        "Green van",
        False,
    )
    started.set_clock("07:00")
    started.book("first", "役場", "Clinic 2", "10:00")
    assert started.day()["decisions"][0]["quote"] == 255


def test_a_house_is_added_on_the_map_and_closing_it_names_its_booking(page, village):
    page.goto(village.link(view="stops"))
    chart = page.get_by_role("region", name="Map").locator("svg").first
    box = chart.bounding_box()
    chart.click(position={"x": box["width"] * 0.5, "y": box["height"] * 0.45})
    page.get_by_label("Name", exact=True).fill("<b>Sample House")
    page.get_by_label("Other names").fill("みほん、mihon")
    press(page, "Save")
    expect(page.get_by_text("<b>Sample House is added")).to_be_visible()
    house = village.call("GET")["stops"][-1]
    assert (house["house"], house["aliases"]) == (True, ["みほん", "mihon"])
    assert 36.09 < house["lat"] < 36.12 and 138.69 < house["lon"] < 138.74

    village.book("home", house["id"], "clinic", "10:00", contact="Sample Rider A")
    page.get_by_label("Find a stop").fill("ミホン")
    press(page, "Edit <b>Sample House")
    page.get_by_label("Close it on").fill(DATE)
    page.get_by_label("Until").fill("2030-04-03")
    press(page, "Save")
    expect(page.get_by_role("dialog", name="breaks bookings")).to_contain_text("Sample Rider A")
    press(page, "Change anyway")
    expect(page.get_by_text("Closed Mon 1 Apr – Wed 3 Apr")).to_be_visible()
    assert village.call("GET")["stops"][-1] == house | {
        "closed": [DATE, "2030-04-02", "2030-04-03"]
    }


def test_rules_are_saved_as_typed_and_never_over_someone_elses(page, village):
    village.call("PATCH", json={"promise_s": 100})
    page.goto(village.link(view="rules"))
    page.get_by_label("public holidays").select_option("JP")
    expect(page.get_by_text("Next: Mon 29 Apr")).to_be_visible()
    page.get_by_label("Close on").fill("2030-12-31")
    page.get_by_label("Least notice").fill("30")
    page.get_by_label("A day's bookings close").select_option(label="The day before")
    page.get_by_label("Closing time").fill("4pm")
    page.get_by_label("Drives take").fill("120")
    page.get_by_label("minutes to spare").select_option("return")
    press(page, "Save")
    expect(page.get_by_text("Saved.")).to_be_visible()
    booking = {"notice_s": 1800, "cutoff": {"days_before": 1, "time": "16:00"}, "opens_days": None}
    saved = {"holidays": "JP", "closed": ["2030-12-31"], "booking": booking, "idle": "return"}
    assert village.call("GET").items() >= (saved | {"travel_factor": 1.2, "promise_s": 100}).items()

    page.get_by_label("Least notice").fill("45")
    village.call("PATCH", json={"booking": {"notice_s": 600}})
    press(page, "Save")
    expect(page.get_by_text("Someone else changed the rules")).to_be_visible()
    expect(page.get_by_label("Least notice")).to_have_value("10")

    press(page, "Publish for journey planners")
    page.get_by_label("Web site", exact=True).fill("https://vans.example.org")
    with page.expect_download() as feed:
        press(page, "Download")
    assert feed.value.path().read_bytes().startswith(b"PK")


def test_a_change_to_a_van_that_breaks_a_booking_names_it_and_can_be_forced(page, village):
    village.book("afternoon", "office", "clinic", "15:00", contact="Rider B")
    page.goto(village.link(view="vans"))
    press(page, "Edit van-1")
    page.get_by_label("Shift ends").fill("1200")
    page.keyboard.press("Enter")
    warning = page.get_by_role("dialog", name="This change breaks bookings")
    expect(warning).to_contain_text("15:00 · Rider B · Office → Clinic")
    warning.get_by_role("button", name="Go back").click()
    expect(page.get_by_role("dialog").get_by_text("Nothing was changed.")).to_be_visible()
    assert village.call("GET")["vehicles"][0]["shift"]["end"] == "17:00"
    press(page, "Save")
    press(page, "Change anyway")
    expect(page.get_by_role("table", name="Vans")).to_contain_text("08:00–12:00")
    assert village.day()["decisions"][0]["legs"][0]["state"] == "unserved"


def test_a_new_vans_phone_is_signed_in_by_a_link_that_it_can_reach(page, phone, village):
    page.goto(village.link(view="vans"))
    press(page, "Add a van")
    page.get_by_label("Name").fill(f"2号車 {village.id}")
    page.get_by_label("Usual driver").fill("Sample Driver")
    page.get_by_label("Wheelchairs").fill("1")
    page.get_by_label("Sun").uncheck()
    press(page, "Add a break")
    press(page, "Save")
    expect(page.get_by_role("table", name="Vans")).to_contain_text("Sample Driver")
    van = village.call("GET")["vehicles"][1]
    assert (van["capacity"]["wheelchair"], van["days"][-1], len(van["breaks"])) == (1, "sat", 1)

    press(page, "Sign in a phone for van-1")
    expect(page.get_by_role("dialog")).to_contain_text("KONSAI_PUBLIC_URL")
    expect(page.get_by_label("Link that signs in")).to_have_count(0)
    page.keyboard.press("Escape")

    # As if the console had been opened through a proxy.
    proxy = "https://vans.example.org/"
    page.route(
        "**/sign-in-links",
        lambda route: route.continue_(post_data=route.request.post_data_json | {"page": proxy}),
    )
    press(page, f"Sign in a phone for {van['name']}")
    expect(page.get_by_role("img", name="QR code")).to_be_visible()
    link = page.get_by_label("Link that signs in").input_value()
    assert link.startswith(f"{proxy}#key=")
    phone.goto(link.replace(proxy, f"{village.url}/"))
    expect(phone.get_by_role("heading", level=1)).to_have_text(van["name"])
    assert "key=" not in phone.url

    page.goto(village.link(view="keys"))
    press(page, f"Revoke {van['name']}")
    press(page, "Revoke")
    expect(page.get_by_role("button", name=f"Revoke {van['name']}")).to_have_count(0)
    phone.reload()
    expect(phone.get_by_role("heading", name="Sign in")).to_be_visible()
