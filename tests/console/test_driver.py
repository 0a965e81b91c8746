"""The driver's page, on a phone-sized browser, against a running service."""

import pytest
from playwright.sync_api import expect

from tests.console.village import at, request

pytestmark = [pytest.mark.browser, pytest.mark.integration, pytest.mark.xdist_group("console")]


def next_stop(phone):
    return phone.get_by_role("region", name="Next stop")


def sent_reports(phone):
    """The reports that the service answers from now on."""
    sent = []
    phone.on(
        "response", lambda r: r.url.endswith("/reports") and sent.append(r.request.post_data_json)
    )
    return sent


def test_reports_made_without_signal_survive_a_reload_and_are_sent_once(phone, village):
    village.book("rider", "clinic", "shrine", "09:00")
    village.set_clock("09:00")
    phone.goto(village.link(village.driver_key()))
    expect(next_stop(phone)).to_contain_text("09:00Clinic")
    phone.evaluate("navigator.serviceWorker.ready")
    sent = sent_reports(phone)

    phone.context.set_offline(True)
    phone.get_by_role("button", name="Served").tap()
    phone.get_by_role("button", name="Departed").tap()
    expect(phone.get_by_role("status")).to_contain_text("2 reports are saved")
    phone.reload()
    expect(phone.get_by_role("status")).to_contain_text("2 reports are saved")
    expect(next_stop(phone)).to_contain_text("Gets off")
    expect(next_stop(phone)).to_contain_text("On the way")
    assert not any("reported" in visit for visit in village.day()["routes"][0]["visits"])

    phone.context.set_offline(False)
    expect(phone.get_by_role("status")).to_be_empty()
    phone.reload()
    expect(phone.get_by_text("Live", exact=True)).to_be_visible()
    assert [(r["type"], r["action"]) for r in sent] == [
        ("served", "pickup"),
        ("departed", "dropoff"),
    ]
    assert [v["reported"] for v in village.day()["routes"][0]["visits"]] == ["served", "departed"]


def test_a_delay_whose_answer_was_lost_counts_once(page, village):
    village.book("rider", "clinic", "shrine", "09:00")
    village.set_clock("08:55")
    page.goto(village.link(village.driver_key()))
    sent = sent_reports(page)
    page.route("**/reports", lambda route: (route.fetch(), route.abort()), times=1)
    page.get_by_role("button", name="Delayed").click()
    page.get_by_role("button", name="10 min").click()
    expect(page.get_by_role("status")).to_contain_text("1 report is saved")
    expect(page.get_by_role("status")).to_be_empty()
    (report,) = sent
    assert (report["request"], report["leg"], report["action"]) == ("rider", 0, "pickup")
    assert village.day()["decisions"][0]["legs"][0]["late_s"] == 600


def test_a_double_tap_serves_one_stop_and_a_no_show_drops_the_trip(phone, village):
    village.book("rider", "clinic", "shrine", "09:00")
    village.book("absent", "shrine", "office", "09:30")
    village.set_clock("09:00")
    phone.goto(village.link(village.driver_key()))
    sent = sent_reports(phone)
    with phone.expect_response("**/reports"):
        phone.get_by_role("button", name="Served").dblclick()
    expect(next_stop(phone)).to_contain_text("Gets offrider")
    village.set_clock("09:12")
    phone.reload()
    expect(phone.get_by_role("banner")).to_contain_text("09:12")
    phone.get_by_role("button", name="Served").tap()
    expect(next_stop(phone)).to_contain_text("Gets onabsent")
    phone.get_by_role("button", name="No-show").tap()
    with phone.expect_response("**/reports"):
        phone.get_by_role("dialog").get_by_role("button", name="No-show").tap()
    expect(phone.get_by_text("No more stops today")).to_be_visible()
    assert list({r["id"]: r["type"] for r in sent}.values()) == ["served", "served", "no_show"]
    states = {d["request"]: d["legs"][0]["state"] for d in village.day()["decisions"]}
    assert states == {"rider": "done", "absent": "no_show"}


def tap(phone, name, confirm=False):
    phone.get_by_role("button", name=name).tap()
    if confirm:
        phone.get_by_role("dialog").get_by_role("button", name=name).tap()


def tap_and_settle(phone, name, confirm=False):
    """Returns once the page has the service's plan with the report in it."""
    with phone.expect_response("**/reports"):
        tap(phone, name, confirm)
    settle(phone)


def settle(phone):
    outbox_is_empty = "() => !Object.keys(localStorage).some((name) => name.includes('.report.'))"
    phone.wait_for_function(outbox_is_empty)


def visits(village):
    return [(v["action"], v["stop"]) for v in village.day()["routes"][0]["visits"]]


def test_a_standby_is_shown_but_neither_blocks_the_next_stop_nor_asks_for_a_report(phone, village):
    village.book("rider", "clinic", "shrine", "15:00")
    village.set_clock("08:00")
    phone.goto(village.link(village.driver_key()))
    tap_and_settle(phone, "Departed")
    standby = phone.get_by_text("Standby at Clinic 診療所 from 08:10")
    expect(standby).to_be_visible()
    expect(next_stop(phone)).to_contain_text("15:00Clinic")
    expect(next_stop(phone).get_by_role("listitem")).to_have_count(1)

    village.set_clock("09:00")
    village.book("sooner", "shrine", "clinic", "09:12")
    expect(next_stop(phone)).to_contain_text("Gets onsooner")
    expect(standby).to_be_visible()
    expect(phone.get_by_role("button", name="no report")).to_have_count(0)
    tap_and_settle(phone, "Departed")
    expect(standby).to_have_count(0)


def test_a_parcel_that_nobody_takes_goes_back_to_its_sender_also_without_signal(phone, village):
    village.book("eggs", "office", "clinic", "08:00", kind="parcel")
    village.report("served", "08:00", request="eggs", action="pickup")
    village.set_clock("08:12")
    phone.goto(village.link(village.driver_key()))
    expect(next_stop(phone)).to_contain_text("Delivereggs")
    phone.context.set_offline(True)
    tap(phone, "Nobody home", confirm=True)
    expect(next_stop(phone)).to_contain_text("Next stopOffice")
    expect(next_stop(phone)).to_contain_text("Return to sendereggs")
    phone.context.set_offline(False)
    expect(next_stop(phone)).to_contain_text("08:22Office")
    expect(next_stop(phone)).to_contain_text("Return to sendereggs")
    expect(phone.get_by_role("button", name="Nobody home")).to_have_count(0)
    expect(phone.get_by_role("region", name="After that")).to_have_count(0)

    village.set_clock("08:23")
    phone.reload()
    expect(phone.get_by_role("banner")).to_contain_text("08:23")
    tap_and_settle(phone, "Served")
    expect(phone.get_by_text("No more stops today")).to_be_visible()
    assert visits(village) == [("pickup", "office"), ("skipped", "clinic"), ("dropoff", "office")]


@pytest.mark.parametrize("slip_was_sent", [False, True])
@pytest.mark.parametrize("slip", ["Departed", "Served", "No-show", "Nobody home"])
def test_undo_without_signal_restores_the_page_and_then_the_plan(
    phone, village, slip, slip_was_sent
):
    village.book("eggs", "office", "clinic", "08:00", kind="parcel")
    village.book("rider", "shrine", "clinic", "08:30")
    village.set_clock("08:00")
    if slip == "Nobody home":
        village.report("served", "08:00", request="eggs", action="pickup")
        village.set_clock("08:11")
    planned = village.day()["routes"]
    phone.goto(village.link(village.driver_key()))
    stops = phone.get_by_role("region")
    expect(stops).to_have_count(2)
    before = stops.all_text_contents()
    phone.evaluate("navigator.serviceWorker.ready")
    sent = sent_reports(phone)

    phone.context.set_offline(not slip_was_sent)
    (tap_and_settle if slip_was_sent else tap)(phone, slip, slip.startswith("No"))
    phone.context.set_offline(True)
    expect(phone.get_by_text(f"Last report: {slip} · eggs")).to_be_visible()
    assert stops.all_text_contents() != before
    phone.reload()
    tap(phone, "Undo")
    expect(stops).to_have_text(before)
    expect(phone.get_by_role("button", name="Undo")).to_have_count(0)

    phone.context.set_offline(False)
    settle(phone)
    expect(stops).to_have_text(before)
    slipped, withdrawal = sent if slip_was_sent else reversed(sent)
    assert (withdrawal["type"], withdrawal["report"]) == ("withdrawn", slipped["id"])
    assert village.day()["routes"] == planned


def test_a_breakdown_can_be_undone(phone, village):
    village.book("rider", "clinic", "shrine", "09:00")
    village.set_clock("08:00")
    phone.goto(village.link(village.driver_key()))
    tap_and_settle(phone, "Report a breakdown", confirm=True)
    phone.context.set_offline(True)
    tap(phone, "Undo")
    expect(phone.get_by_role("heading", name="Broken down")).to_have_count(0)
    phone.context.set_offline(False)
    expect(next_stop(phone)).to_contain_text("Gets onrider")


def test_a_missed_deadline_stands_out_for_the_driver(phone, village):
    village.have_a_hard_day()
    phone.goto(village.link(village.driver_key()))
    expect(next_stop(phone)).to_contain_text("min latePast deadline")
    phone.get_by_role("button", name="日本語").tap()
    expect(phone.get_by_role("region", name="次の停留所")).to_contain_text("期限超過")


def test_a_change_by_the_office_is_shown_until_acknowledged_and_the_drivers_own_is_not(
    phone, village
):
    for name, clock in [("first", "09:00"), ("moved", "11:00"), ("dropped", "13:00")]:
        village.book(name, "clinic", "shrine", clock)
    village.set_clock("09:04")
    phone.goto(village.link(village.driver_key()))
    notice = phone.get_by_role("alert")
    tap_and_settle(phone, "Served")
    assert village.day()["routes"][0]["visits"][1]["time"] > at("09:11")
    expect(notice).to_be_empty()

    village.call("PUT", "/requests/moved", json=request("moved", "clinic", "shrine", "11:30"))
    village.call("DELETE", "/requests/dropped")
    village.book("added", "office", "clinic", "15:00", contact="Sample Rider A")
    lines = [
        "New time movedPickup at 11:30, was 11:00Drop-off at 11:41, was 11:11",
        "Taken off dropped13:00 Clinic 診療所 → =1+1 Shrine",
        "New Sample Rider A15:00 Office → Clinic 診療所",
    ]
    expect(notice.get_by_role("listitem")).to_have_text(lines)
    village.set_clock("09:16")
    phone.reload()
    expect(phone.get_by_role("banner")).to_contain_text("09:16")
    tap_and_settle(phone, "Served")
    expect(notice.get_by_role("listitem")).to_have_text(lines)
    tap(phone, "Got it")
    phone.reload()
    expect(next_stop(phone)).to_contain_text("moved")
    expect(notice).to_be_empty()


def test_the_driver_is_told_when_to_leave_whom_to_fetch_and_what_to_collect(phone, village):
    village.call("PATCH", json={"idle": "return", "tariff": {"list": {"ride": 300}}})
    rider = {"id": "a", "name": "Sample Rider A", "phone": "000-0000-0001", "note": "Ring twice"}
    village.call("POST", "/riders", json=rider)
    village.book("early", "office", "clinic", "08:00")
    village.book("late", "mill", "office", "14:00", rider="a", load={"seat": 2}, note="Has a dog")
    village.report("served", "08:00", request="early", action="pickup")
    village.report("served", "08:11", request="early", action="dropoff")
    phone.goto(village.link(village.driver_key()))
    expect(next_stop(phone)).to_contain_text("Office")
    expect(next_stop(phone)).to_contain_text("Standby")
    tap_and_settle(phone, "Departed")
    assert village.day()["routes"][0]["visits"][2]["reported"] == "departed"

    village.set_clock("13:38")
    phone.reload()
    for text in (
        "Leave at 13:50, in 12 min",
        "Sample Rider A",
        "Collect ¥600",
        "Ring twice",
        "a dog",
    ):
        expect(next_stop(phone)).to_contain_text(text)
    call = next_stop(phone).get_by_role("link", name="Call 000-0000-0001")
    expect(call).to_have_attribute("href", "tel:00000000001")


def test_several_slips_are_undone_one_by_one(phone, village):
    village.book("rider", "clinic", "shrine", "09:00")
    village.set_clock("08:50")
    planned = village.day()["routes"]
    phone.goto(village.link(village.driver_key()))
    for name in ("Departed", "Served", "Undo", "Undo"):
        tap_and_settle(phone, name)
    expect(phone.get_by_role("button", name="Undo")).to_have_count(0)
    assert village.day()["routes"] == planned
