import asyncio
import base64
import datetime as dt
import logging

from konsai.messaging.bus.streams import StreamsBus
from konsai_services.request_ingest.uploads import bookings
from tests.formats.workbook_files import Page, xlsx
from tests.services.hamlet import DATE, STOPS, hamlet

HEAD = "date,time,from,to,name,phone,people\n"
A = "2030/4/1,10:00,farm,shop,Sample Rider A,000-0000-0001,1\n"
B = "2030/4/1,10:00,farm,shop,Sample Rider B,000-0000-0002,1\n"
C = "2030/4/1,14:00,shop,farm,Sample Rider C,,2\n"


async def send(live, content, route="bookings", expect=200, **more):
    file = base64.b64encode(content.encode() if isinstance(content, str) else content).decode()
    return (
        await live.call("POST", f"uploads/{route}", {"file": file} | more, expect=expect)
    ).json()


def states(report):
    return [row["state"] for row in report["rows"]]


async def booked(live):
    requests = (await live.get(f"days/{DATE}/requests"))["requests"]
    return sorted((r.get("contact", ""), r["load"]["seat"]) for r in requests)


async def test_a_preview_shows_columns_and_bad_rows_and_books_nothing(live):
    sheet = HEAD.replace("people", "heads") + C + A.replace("shop", "shpo")
    report = await send(live, sheet, "bookings/preview", language="ja")
    assert states(report) == ["new", "bad"]
    [fault] = report["rows"][1]["faults"]
    assert (fault["column"], fault["message"][:17]) == ("to", "'shpo' という停留所はありま")
    assert (report["columns"][-1]["label"], report["columns"][-1].get("name")) == ("heads", None)
    assert await booked(live) == []
    report = await send(live, sheet, columns={"heads": "seat"})
    assert (states(report), report["rows"][0]["decision"]["status"]) == (
        ["done", "bad"],
        "accepted",
    )
    assert await booked(live) == [("Sample Rider C", 2)]


async def test_a_sheet_with_a_fault_in_any_header_books_nothing(live):
    sheet = HEAD + A + "date,from,to\n2030/4/1,farm,shop\n"
    assert [f["line"] for f in (await send(live, sheet, "bookings/preview"))["faults"]] == [3]
    await send(live, sheet, expect=422)
    await send(live, HEAD + A + '2030/4/1,"open\n', expect=422)
    assert await booked(live) == []


async def test_a_sheet_that_was_sorted_grew_or_became_a_workbook_books_each_row_once(live):
    first = await send(live, HEAD + A)
    grown = await send(live, HEAD + C + B + A)
    assert states(grown) == ["done", "done", "same"]
    assert grown["rows"][2]["decision"]["request"] == first["rows"][0]["item"]["id"]
    cells = [dt.datetime(2030, 4, 1, 10), "shop", "farm", "Sample Rider B", "000-0000-0002", 1]
    book = xlsx(Page([["希望日時", "行き先", "出発地", "氏名", "電話", "人数"], cells]))
    assert states(await send(live, book)) == ["same"]
    assert len(await booked(live)) == 3


async def test_identical_rows_are_two_bookings_with_a_warning_and_stay_two(live):
    report = await send(live, HEAD + A + A)
    assert "same as line 2" in report["rows"][1]["warnings"][0]["message"]
    assert states(await send(live, HEAD + A + A + A)) == ["same", "same", "done"]
    assert len(await booked(live)) == 3


async def test_nameless_rows_of_one_trip_are_told_apart_by_what_they_ask_for(live):
    one, two = (f"2030/4/1,10:00,farm,shop,,,{people}\n" for people in (1, 2))
    await send(live, HEAD + one)
    assert states(await send(live, HEAD + two + one)) == ["done", "same"]
    assert await booked(live) == [("", 1), ("", 2)]


async def test_two_uploads_at_once_book_once(live):
    await asyncio.gather(send(live, HEAD + A + B), send(live, HEAD + A + B))
    assert len(await booked(live)) == 2


async def test_an_edited_row_changes_no_booking_and_says_so(live):
    await send(live, HEAD + A + C)
    edited = HEAD + A.replace("0001,1", "0009,3") + C.replace("14:00", "15:00")
    differs, moved = (await send(live, edited, "bookings/preview"))["rows"]
    assert (differs["state"], moved["state"]) == ("differs", "new")
    assert "another booking that day" in moved["warnings"][0]["message"]


async def test_a_cancelled_row_is_not_booked_again_and_one_out_of_reach_not_at_all(live):
    await live.set_clock("2030-03-31T12:00:00")
    await live.cancel((await send(live, HEAD + A))["rows"][0]["item"]["id"])
    report = await send(live, HEAD + A + B.replace("4/1", "3/30") + C.replace("2030", "2300"))
    assert states(report) == ["same", "past", "bad"]
    assert report["rows"][0]["decision"]["status"] == "cancelled"


async def test_rows_with_ids_go_by_them(live):
    head = "id," + HEAD
    assert states(await send(live, f"{head}7,{A}7,{B}")) == ["done", "bad"]
    assert states(await send(live, f"{head}7,{C}8,{A}")) == ["differs", "done"]


async def test_a_long_sheet_is_booked_over_several_calls(live, monkeypatch):
    monkeypatch.setattr(bookings, "BOOKING_TIME_S", 0)
    assert states(await send(live, HEAD + A + B)) == ["done", "new"]
    assert states(await send(live, HEAD + A + B)) == ["same", "done"]


async def test_riders_are_added_once_and_their_rows_are_linked_to_them(live):
    await send(live, HEAD + A)
    riders = "氏名,電話番号,車いす,自宅\nSample Rider A,000-0000-0001,,farm\nSample Rider C,,○,\n"
    assert states(await send(live, riders + "Sample Rider C,,,\n", "riders")) == [
        "done",
        "done",
        "bad",
    ]
    moved = riders.replace("farm", "shop")
    assert states(await send(live, moved, "riders/preview")) == ["update", "same"]
    known = {rider["name"]: rider for rider in (await live.get("riders"))["riders"]}
    assert (known["Sample Rider A"]["home"], known["Sample Rider C"]["load"]) == (
        "farm",
        {"wheelchair": 1},
    )
    report = await send(live, HEAD + A + C, "bookings/preview")
    assert states(report) == ["same", "new"]
    assert report["rows"][1]["item"]["rider"] == known["Sample Rider C"]["id"]
    assert "registered with a wheelchair" in report["rows"][1]["warnings"][0]["message"]


async def test_no_name_or_number_reaches_a_topic_a_log_or_an_id(live, monkeypatch, caplog):
    located = [{"id": id, "lat": 36 + i / 50, "lon": 138} for i, id in enumerate(STOPS)]
    await live.put_area(hamlet(stops=located))
    published, publish = [], StreamsBus.publish

    async def keeping(bus, messages):
        published.extend(message.value for message in messages)
        await publish(bus, messages)

    monkeypatch.setattr(StreamsBus, "publish", keeping)
    caplog.set_level(logging.DEBUG)
    stops = "name,lat,lon\nSample Rider A's house,36.01,138.001\nFar,46,138\n"
    assert states(await send(live, stops, "stops")) == ["done", "bad"]
    assert states(await send(live, stops, "stops")) == ["same", "bad"]
    await send(live, "name,phone\nSample Rider A,000-0000-0001\n", "riders")
    report = await send(live, HEAD + A.replace("farm", "Sample Rider A's house") + B)
    assert states(report) == ["done", "done"]
    as_rider = await send(live, "date,time,from,to,rider\n2030/4/1,9:00,farm,shop,Sample\n")
    assert states(as_rider) == ["bad"]
    seen = b"".join(published).decode(errors="replace") + caplog.text
    assert report["rows"][0]["item"]["id"] in seen
    assert ("Sample" in seen, "0000-000" in seen) == (False, False)
    other = await send(live, HEAD + C.replace("Rider C", "Rider D"), "bookings/preview")
    same_trip = await send(live, HEAD + C, "bookings/preview")
    assert other["rows"][0]["item"]["id"] == same_trip["rows"][0]["item"]["id"]


async def test_only_an_operator_uploads_and_only_what_can_be_read(live):
    await send(await live.issue("app", owner="x"), HEAD + A, expect=403)
    assert "is damaged" in (await send(live, b"PK\x03\x04", expect=422))["detail"]
    assert "is empty" in (await send(live, "", expect=422))["detail"]
    assert "'seat'" in (await send(live, HEAD, expect=422, columns={"people": "seet"}))["detail"]
    await send(live, b" " * (8 * 2**20 + 1), expect=413)
