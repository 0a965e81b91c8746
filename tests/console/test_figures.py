"""The fare's screen and what the office prints, in a browser, against a running service."""

import csv
import re

import openpyxl
import pypdfium2
import pytest
from playwright.sync_api import expect

from tests.console.village import DATE, FORMULA, MARKUP, area, request

pytestmark = [pytest.mark.browser, pytest.mark.integration, pytest.mark.xdist_group("console")]

A4_POINTS = (595, 842)
LIST = {"ride": 300, "parcel": 200, "categories": {"child": 0.5}, "round_to": 10}


def publish(village, **prices):
    village.call("PATCH", json={"tariff": {"list": LIST | prices}})


def printed_pages(page):
    document = pypdfium2.PdfDocument(page.pdf(prefer_css_page_size=True))
    assert all(each.get_size() == pytest.approx(A4_POINTS, abs=2) for each in document)
    return [" ".join(each.get_textpage().get_text_bounded().split()) for each in document]


def test_the_office_sets_its_fare_with_a_preview_and_is_asked_no_more(page, village):
    publish(village, provisional=True)
    page.goto(village.link(view="tariff"))
    expect(page.get_by_text("This is only a starting fare")).to_be_visible()
    page.get_by_label("One ride").fill("４００円")
    page.get_by_role("button", name="Add a category").click()
    page.keyboard.insert_text("Senior")
    page.get_by_label("Pays (%)").last.fill("70")
    page.get_by_role("button", name="Add a zone").click()
    page.keyboard.insert_text("clinic")
    page.keyboard.press("Enter")
    page.get_by_label("Zone's ride").fill("1,000")
    page.get_by_label("At most").fill("60")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert")).to_contain_text("enter at most 50")
    expect(page.get_by_label("At most")).to_be_focused()
    page.get_by_label("At most").fill("40")
    preview = page.get_by_role("table", name="What a trip would cost")
    expect(preview.get_by_role("row", name="Senior")).to_have_text("Senior¥280¥220¥160")
    page.get_by_role("combobox", name="To", exact=True).fill("clinic")
    page.keyboard.press("Enter")
    expect(preview.get_by_role("row", name="Adult")).to_have_text("Adult¥1,000¥800¥600")

    village.call("PATCH", json={"closed": ["2030-05-05"]})
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("This is only a starting fare")).to_be_hidden()
    assert village.call("GET")["tariff"]["list"] == LIST | {
        "ride": 400,
        "categories": {"child": 0.5, "senior": 0.7},
        "zones": [{"a": ["clinic"], "ride": 1000}],
        "pooling": 0.4,
    }


def test_a_fare_in_dollars_is_kept_in_cents_and_a_stale_edit_is_refused(page, village):
    page.goto(village.link(view="tariff"))
    page.get_by_label("Currency").fill("USD")
    page.get_by_label("One ride").fill("1.15")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".tariff").get_by_role("status")).not_to_be_empty()
    expect(page.get_by_text("There is no published fare")).to_be_hidden()
    assert village.call("GET")["tariff"]["list"]["ride"] == 115

    page.get_by_label("One ride").fill("2")
    publish(village)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert")).to_contain_text("Someone else has changed the fare")
    page.get_by_role("button", name="Discard changes").click()
    expect(page.get_by_label("One ride")).to_have_value("300")


def test_a_long_run_sheet_is_printed_whole_with_its_headings_on_every_page(page, village):
    (van,) = area()["vehicles"]
    van["capacity"]["wheelchair"] = 1
    village.call("PATCH", json={"vehicles": [van], "tariff": {"list": LIST}})
    village.call("PUT", "/vehicles/van-1/driver", json={"name": "Sample Driver A"})
    ways = [("office", "mill"), ("mill", "office")]
    for i in range(22):
        minutes = 8 * 60 + 20 * i
        needs = {"wheelchair": 1} if i == 21 else {"seat": 1}
        clock, note = f"{minutes // 60:02}:{minutes % 60:02}", f"Note {i:02} {'x' * 4 * i} end"
        village.book(f"r{i}", *ways[i % 2], clock, load=needs, contact=f"Rider {i:02}", note=note)
    page.goto(village.link(view="sheets"))
    expect(page.get_by_role("table", name="Run sheet of van-1")).to_contain_text("Sample Driver A")

    pages = printed_pages(page)
    assert len(pages) > 1
    for text in pages:
        assert all(part in text for part in ("Run sheet: van-1", "Collect", "Done", "¥6,600"))
    whole = " ".join(pages)
    assert re.findall(r"Rider (\d\d)", whole) == [f"{i // 2:02}" for i in range(44)]
    assert (whole.count(" end"), whole.count("¥300"), whole.count("Wheelchairs 1")) == (44, 22, 2)
    expect(page.get_by_role("cell", name=MARKUP).first).to_be_visible()


def test_a_days_log_report_workbook_and_csv_agree(page, village):
    publish(village)
    village.book("family", "office", "shrine", "09:00", party={"child": 2}, load={"seat": 2})
    village.book("absent", "clinic", "office", "11:00")
    village.book("gone", "mill", "office", "14:00")
    village.call("DELETE", "/requests/gone")
    village.call("POST", "/requests", json=request("night", "mill", "office", "23:00"))
    village.report("served", "09:00", request="family", action="pickup")
    village.report("no_show", "11:02", request="absent")
    village.set_clock("18:00")

    page.goto(village.link(view="logs"))
    page.get_by_role("button", name="Set the driver").click()
    page.keyboard.insert_text("Sample Driver B")
    page.keyboard.press("Enter")
    log = page.get_by_role("table", name="Daily log of van-1")
    expect(log).to_contain_text("DriverSample Driver BStartedOffice 09:00 *EndedOffice 11:1")
    expect(log).to_contain_text("Distance12.0 km")
    expect(log.get_by_role("row", name=FORMULA)).to_contain_text("Set down26.0 km")

    page.get_by_role("button", name="Fares").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Export CSV").click()
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        rows = [(row["Request"], row["State"], row["Legs made"]) for row in csv.DictReader(file)]
    assert rows == [
        ("family", "Done", "1"),
        ("absent", "No-show", "0"),
        ("gone", "Cancelled", "0"),
        ("night", "Rejected", "0"),
    ]

    page.goto(village.link(view="figures"))
    total = ["2", "0", "12.0 km", "6.0 km", "¥300", "¥1,200", "1", "1", "1", "100%"]
    by_day = page.get_by_role("table", name="By day")
    expect(by_day.get_by_role("row", name="Total").get_by_role("cell")).to_have_text(total)
    page.get_by_label("Period", exact=True).select_option("fiscal")
    expect(page.get_by_role("table", name="By month")).to_contain_text("April 2030")
    (printed,) = printed_pages(page)
    assert all(part in printed for part in ("from April 2030", "100%", "not an official form"))
    with page.expect_download() as download:
        page.get_by_role("button", name="Save workbook").click()
    assert download.value.suggested_filename.endswith(f"{DATE}_2031-03-31.xlsx")
    with download.value.path().open("rb") as file:
        *_, last = openpyxl.load_workbook(file)["Months"].values
    assert last == ("Total", 2, 0, 12, 6, 300, 1200, 1, 1, 1, 1, 1)
    page.get_by_role("button", name="Previous period").click()
    expect(page.get_by_text("Nothing is on record for this period.")).to_be_visible()
