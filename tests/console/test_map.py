"""The map: roads, routes along them, pan and zoom, and closing a road on it."""

import json
import re
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.console.village import DATE
from tests.roads.maps import LANDSLIDE, position, ride, valley

pytestmark = [pytest.mark.browser, pytest.mark.integration, pytest.mark.xdist_group("console")]

INKED = """(canvas) => canvas.width > 0 &&
  canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean)"""


@pytest.fixture
def in_the_valley(village, tmp_path):
    village.call("PUT", json=valley(tmp_path, village.id))
    return village


def centre_of(page, stop):
    dot = page.locator(".map:visible circle", has_text=re.compile(f"^{stop}$"))
    return [float(dot.get_attribute(axis)) for axis in ("cx", "cy")]


def pixels_a_km(page):
    return (centre_of(page, "shop")[0] - centre_of(page, "depot")[0]) * 2


def on_page(page, east, north):
    """The place that is so many kilometres from the depot, in the window's pixels."""
    sheet = page.locator(".map:visible .sheet")
    sheet.scroll_into_view_if_needed()
    (x, y), box, scale = centre_of(page, "depot"), sheet.bounding_box(), pixels_a_km(page)
    return box["x"] + x + east * scale, box["y"] + y - north * scale


def northmost_km(page):
    """How far north of the depot the van's route goes, once all of it follows the roads."""
    expect(page.locator(".map .way .ahead")).to_have_attribute("d", re.compile("L"))
    expect(page.locator(".map .way .unmapped")).to_have_attribute("d", "")
    path = page.locator(".map .way .ahead").get_attribute("d")
    top = min(float(y) for y in re.findall(r" (-?[\d.]+)", path))
    return round((centre_of(page, "depot")[1] - top) / pixels_a_km(page), 1)


def wait_for_roads(page):
    page.wait_for_function(INKED, arg=page.locator(".map:visible canvas").element_handle())


def moved_by(page, gesture):
    """The depot's move in pixels, and the zoom, once the map has followed the gesture."""
    dot = page.locator(".map:visible circle", has_text="depot")
    (x, y), scale, written = centre_of(page, "depot"), pixels_a_km(page), dot.get_attribute("cx")
    gesture()
    expect(dot).not_to_have_attribute("cx", written)
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    now = centre_of(page, "depot")
    return round(now[0] - x), round(now[1] - y), round(pixels_a_km(page) / scale, 1)


def test_the_map_draws_the_roads_and_follows_mouse_and_keyboard(page, in_the_valley):
    in_the_valley.call("POST", "/requests", json=ride("a", "shop", "clinic"))
    page.goto(in_the_valley.link())
    expect(page.get_by_role("link", name="© OpenStreetMap contributors")).to_be_visible()
    wait_for_roads(page)
    assert northmost_km(page) == 0
    assert moved_by(page, page.get_by_role("button", name="Zoom out").click)[2] == 0.6
    x, y = on_page(page, 2, 0)

    def drag():
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 30, y + 20, steps=2)
        page.mouse.up()

    assert moved_by(page, drag) == (30, 20, 1)
    assert moved_by(page, lambda: page.mouse.wheel(0, 250))[2] == 0.5
    assert moved_by(page, lambda: page.keyboard.press("ArrowLeft")) == (60, 0, 1)
    assert moved_by(page, lambda: page.keyboard.press("+"))[2] == 1.6

    chosen = centre_of(page, "depot")
    in_the_valley.call("POST", "/requests", json=ride("later", "shop", "farm", clock="11:00"))
    expect(page.locator(".map circle.visited", has_text="farm")).to_be_attached()
    assert centre_of(page, "depot") == pytest.approx(chosen, abs=10)


def test_two_fingers_zoom_the_map(phone, in_the_valley):
    phone.goto(in_the_valley.link(view="closures"))
    wait_for_roads(phone)
    x, y = on_page(phone, 2, 0)
    touch = phone.context.new_cdp_session(phone)

    def pinch():
        for kind, half in (("touchStart", 100), ("touchMove", 80), ("touchMove", 50)):
            points = [{"x": x + side * half, "y": y, "id": side + 1} for side in (-1, 1)]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    assert moved_by(phone, pinch)[2] == 0.5
    expect(phone.locator(".map .sign")).to_have_count(0)


def test_the_office_closes_a_road_sees_whom_it_touches_and_reopens_it(page, in_the_valley):
    village = in_the_valley
    train = ride("train", "shop", "clinic", dropoff={"latest": f"{DATE}T09:09"})
    village.call("POST", "/requests", json=train | {"contact": "Sample Rider A"})
    page.goto(village.link(view="closures"))
    wait_for_roads(page)
    page.mouse.click(*on_page(page, 2, -0.5))
    expect(page.get_by_text("There is no open road there")).to_be_visible()
    page.mouse.click(*on_page(page, 2, 0.02))
    page.get_by_label("Road or cause").fill("Landslide")
    page.get_by_role("button", name="Check the bookings").click()
    touched = page.get_by_role("table", name="Bookings that the closure touches")
    expect(touched.get_by_role("row", name="Sample Rider A")).to_contain_text("8 min more driving")
    assert village.call("GET", "/closures") == {"closures": []}
    page.get_by_role("button", name="Close the road").click()
    expect(page.get_by_role("dialog").get_by_role("listitem")).to_contain_text("train")
    page.get_by_role("dialog").locator("button.danger").click()
    expect(page.get_by_role("row", name="Landslide")).to_contain_text("Closed now")
    [closure] = village.call("GET", "/closures")["closures"]
    assert closure["at"] == [pytest.approx(position(2, 0), abs=1e-4)]

    page.goto(village.link())
    page.reload()
    expect(page.locator(".map .sign")).to_have_count(1)
    assert northmost_km(page) == 1

    page.goto(village.link(view="closures"))
    page.get_by_role("button", name="Reopen: Landslide").click()
    page.get_by_role("dialog").get_by_role("button", name="Reopen").click()
    expect(page.get_by_text("No road is closed.")).to_be_visible()
    assert village.day()["summary"]["vehicle_distance_m"] == 8000


def test_a_link_is_closed_by_keyboard_and_the_stops_that_it_cuts_off_are_named(page, village):
    page.goto(village.link(view="closures"))
    sheet = page.get_by_role("application")
    sheet.focus()
    (_, y), height = centre_of(page, "Office"), sheet.bounding_box()["height"]
    for _ in range(round((y - height / 2) / 6)):
        page.keyboard.press("Shift+ArrowDown")
    page.keyboard.press("Enter")
    expect(page.get_by_role("listitem").filter(has_text="Office – Clinic")).to_be_visible()
    page.get_by_role("button", name="Check the bookings").click()
    expect(page.get_by_text("No van can then reach: Clinic")).to_be_visible()


def test_a_van_that_has_broken_down_is_drawn_at_its_last_stop(page, village):
    village.book("rider", "clinic", "shrine", "09:00")
    village.report("served", "09:00", request="rider", action="pickup")
    village.report("broke_down", "09:03")
    page.goto(village.link())
    expect(page.locator(".map .marker.broken-down")).to_have_attribute("data-stop", "clinic")


def test_a_report_draws_each_dates_own_way_without_a_service(page, tmp_path):
    lines = [ride("a", "shop", "clinic"), ride("b", "shop", "clinic", "2030-04-02")]
    lines = [line | {"placed_at": f"{DATE}T07:00"} for line in lines]
    (tmp_path / "area.json").write_text(json.dumps(valley(tmp_path, road_closures=[LANDSLIDE])))
    (tmp_path / "requests.jsonl").write_text("\n".join(map(json.dumps, lines)))
    arguments = ["simulate", "area.json", "requests.jsonl", "--report", "report.html"]
    subprocess.run([sys.executable, "-m", "konsai_services", *arguments], cwd=tmp_path, check=True)
    page.goto((tmp_path / "report.html").as_uri())
    wait_for_roads(page)
    expect(page.get_by_role("link", name="OpenStreetMap")).to_be_visible()
    assert northmost_km(page) == 1
    page.get_by_label("Date").select_option("2030-04-02")
    expect(page.locator(".map .sign")).to_have_count(0)
    assert northmost_km(page) == 0
