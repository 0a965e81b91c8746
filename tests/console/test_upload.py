import pytest
from playwright.sync_api import expect

from tests.console.village import DATE

pytestmark = pytest.mark.browser


def choose(page, text):
    file = {"name": "sheet.csv", "mimeType": "text/csv", "buffer": text.encode("cp932")}
    page.locator("input[type=file]").set_input_files(file)


def test_a_sheet_is_previewed_corrected_and_booked_once(page, village):
    start, end = (stop["id"] for stop in village.call("GET")["stops"][:2])
    sheet = (
        "利用日,いつ,乗車場所,降車場所,氏名\n"
        f"{DATE},10:00,{start},{end},<b>見本 一郎</b>\n"
        f"{DATE},11:00,{start},nowhere,見本 二郎\n"
    )
    page.goto(village.link(view="upload"))
    choose(page, sheet)
    expect(page.get_by_text("the header needs a time")).to_be_visible()
    page.get_by_label("Read いつ as").select_option(label="Pickup time")
    bad, new = page.get_by_role("row").nth(1), page.get_by_role("row").nth(2)
    expect(bad).to_contain_text("降車場所: unknown stop 'nowhere'")
    expect(new).to_contain_text("<b>見本 一郎</b>")
    assert village.call("GET", f"/days/{DATE}/requests")["requests"] == []

    page.get_by_role("button", name="Book 1 row").click()
    expect(new).to_contain_text("Booked")
    choose(page, sheet.replace("いつ", "希望時刻"))
    expect(new).to_contain_text("Already there")
    expect(page.get_by_role("button", name="Book 1 row")).to_have_count(0)
    [request] = village.call("GET", f"/days/{DATE}/requests")["requests"]
    assert request["contact"] == "<b>見本 一郎</b>"
