"""One set of bookings, written in many layouts."""

import csv
import datetime as dt
import io
from typing import NamedTuple

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from konsai.model.errors import InputError
from tests.formats.samples import read_sheet
from tests.formats.workbook_files import Page, xls, xlsx

NAMES = {"a": "役場前", "b": "診療所", "c": "c"}


class Booking(NamedTuple):
    start: dt.datetime
    stops: list
    people: int
    wheelchair: bool
    name: str
    note: str


BOOKINGS = st.lists(
    st.builds(
        Booking,
        st.builds(
            dt.datetime.combine,
            st.dates(dt.date(2030, 3, 25), dt.date(2030, 5, 20)),
            st.builds(dt.time, st.integers(8, 17), st.sampled_from([0, 5, 30])),
        ),
        st.permutations("abc"),
        st.integers(1, 4),
        st.booleans(),
        st.sampled_from(["見本 一郎", "Sample Rider A", ""]),
        st.sampled_from(["", "杖あり", 'ring, then "wait"; thanks', "two\nlines", "Total"]),
    ),
    min_size=1,
    max_size=6,
)
HEADINGS = {
    "date": ["date", "Trip Date", "利用日", "日付"],
    "time": ["pickup_time", "Pickup Time", "希望時刻", "時間"],
    "from": ["FROM", "Pickup", "乗車場所", "出発地"],
    "to": ["to", "Drop-off", "降車場所", "行き先"],
    "people": ["seat", "# Passengers", "人数", "乗車人数(名)"],
    "wheelchair": ["Wheelchair?", "車いす", "車イス"],
    "name": ["Rider Name", "氏名"],
    "note": ["Notes", "備考"],
    "extra": ["Purpose", "担当"],
}


def wide(text):
    return text.translate({code: code + 0xFEE0 for code in range(0x21, 0x7F)})


# The dates of the second list may be left open by their column.
CLEAR_DATES = [
    str,
    lambda d: wide(f"{d.year}/{d.month}/{d.day}"),
    lambda d: f"{d.year}年{d.month}月{d.day}日({'月火水木金土日'[d.weekday()]})",
    lambda d: f"R{d.year - 2018}.{d.month}.{d.day}",
    lambda d: f"{d:%a, %d %b %Y}",
    lambda d: f"{d:%d.%m.%Y}",
]
OPEN_DATES = [
    lambda d: f"{d.month}/{d.day}/{d.year}",
    lambda d: f"{d:%d/%m/%Y}",
    lambda d: f"{d.month}/{d.day}/{d:%y}",
    lambda d: f"{d:%y/%m/%d}",
    lambda d: f"{d:%d.%m.%y}",
]
TIMES = [
    lambda t: f"{t:%H:%M:%S}",
    lambda t: f"{t:%I:%M %p}",
    lambda t: f"{t.hour % 12 or 12}:{t:%M}",
    lambda t: wide(f"{t.hour}:{t:%M}"),
    lambda t: f"{t.hour}時{t.minute}分",
    lambda t: f"{t.hour}.{t:%M}",
    lambda t: f"{t.hour}h{t:%M}",
]


def as_text(rows, separator, encoding, newline):
    written = io.StringIO()
    csv.writer(written, delimiter=separator, lineterminator=newline).writerows(rows)
    return written.getvalue().encode(encoding)


def section(draw, bookings, date, time):
    """A title or none, a header in any words and order, its rows, and perhaps their totals."""
    order = draw(st.permutations(list(HEADINGS)))
    yes, no = draw(st.sampled_from([("○", ""), ("Yes", "No"), ("有", "無"), ("TRUE", "FALSE")]))
    stop = draw(st.sampled_from([str, NAMES.get, wide]))
    rows = draw(st.sampled_from([[], [["予約表"], []], [["Bookings", "2030"]]]))[:]
    rows.append([draw(st.sampled_from(HEADINGS[name])) for name in order])
    for booking in bookings:
        cells = booking._asdict() | {
            "date": date(booking.start.date()),
            "time": time(booking.start.time()),
            "from": stop(booking.stops[0]),
            "to": stop(booking.stops[1]),
            "wheelchair": yes if booking.wheelchair else no,
            "extra": "通院",
        }
        rows.append([cells[name] for name in order])
    return rows + draw(st.sampled_from([[], [[]], [["合計", "", 9]]]))


@st.composite
def files(draw, bookings):
    """The file, and whether its dates may be ambiguous."""
    book = draw(st.sampled_from([None, None, xlsx, xls]))
    real_cells = [lambda value: value] * 3 if book else []
    date = draw(st.sampled_from(real_cells + CLEAR_DATES + OPEN_DATES))
    cut = draw(st.integers(1, len(bookings)))
    sections = [
        section(draw, part, date, draw(st.sampled_from(real_cells + TIMES)))
        for part in (bookings[:cut], bookings[cut:])
        if part
    ]
    rows = [row for rows in sections for row in rows]
    if book:
        pages = sections if draw(st.booleans()) else [rows]
        named = (Page(page, f"Sheet{number}") for number, page in enumerate(pages))
        return book(*named, from_1904=draw(st.booleans())), date in OPEN_DATES
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp932"]))
    separator, newline = draw(st.sampled_from(",;\t|")), draw(st.sampled_from(["\n", "\r\n"]))
    return as_text(rows, separator, encoding, newline), date in OPEN_DATES


def meaning(request):
    leg, load = request.legs[0], request.amounts
    return (
        leg.pickup.earliest.replace(tzinfo=None),
        [leg.origin, leg.destination],
        sum(load.values()),
        "wheelchair" in load,
        request.contact or "",
        request.note or "",
    )


@settings(derandomize=True, max_examples=120, deadline=None, phases=[Phase.generate])
@given(BOOKINGS, st.data())
def test_every_layout_gives_the_same_requests_or_names_the_cause(tmp_path_factory, bookings, data):
    content, may_be_ambiguous = data.draw(files(bookings))
    try:
        requests, warned = read_sheet(tmp_path_factory.getbasetemp() / "layout.csv", content)
    except InputError as error:
        assert may_be_ambiguous
        for problem in error.problems:
            assert "is ambiguous" in problem.message
            assert (problem.field in HEADINGS["date"], problem.line > 1) == (True, True)
    else:
        assert list(map(meaning, requests)) == [b._replace(stops=b.stops[:2]) for b in bookings]
        assert "left out 'Purpose'" in warned or "left out '担当'" in warned
