import datetime as dt

import pytest

from konsai.formats.importers.new_area import ImportOptions
from konsai.formats.importers.stops_csv import read_stops_csv
from tests.formats.samples import places, problems_of, windows
from tests.formats.workbook_files import Page, Shown, edited, xls, xlsx

HEAD = ["date", "from", "to", "time"]
DAY, NINE = dt.date(2030, 4, 1), dt.time(9)
ROW = [DAY, "a", "b", NINE]
either_format = pytest.mark.parametrize("book", [xlsx, xls])


@either_format
@pytest.mark.parametrize("from_1904", [False, True])
def test_date_and_time_cells_are_read_in_either_date_system(read, book, from_1904):
    rows = [
        ROW,
        [Shown(DAY, '[$-411]ggge"年"m"月"d"日"'), "a", "b", Shown(0.37499999, "h:mm")],
        [None, "a", "b", dt.datetime(2030, 4, 1, 9)],
        ["R12.4.1", "a", "b", Shown(9, "0.00")],
        [DAY - dt.timedelta(1), "a", "b", dt.timedelta(hours=33)],
    ]
    requests, _ = read(book(Page([HEAD, *rows]), from_1904=from_1904))
    assert [windows(request) for request in requests] == [["pickup 04-01 09:00..09:20"]] * 5


def test_japanese_formats_that_a_file_gives_only_by_number_are_dates(read):
    book = xlsx(Page([[*HEAD, "曜日"], [Shown(DAY, "mm-dd-yy"), *ROW[1:], Shown(DAY, "aaa")]]))
    [row], _ = read(edited(book, b'numFmtId="14"', b'numFmtId="58"', "xl/styles.xml"))
    assert windows(row) == ["pickup 04-01 09:00..09:20"]


@either_format
def test_a_number_cell_keeps_or_regains_a_telephone_numbers_zero(read, book):
    numbers = [9900000001, Shown(100000002, "000-0000-0000")]
    requests, _ = read(book(Page([[*HEAD, "phone"], *([*ROW, n] for n in numbers)])))
    assert [request.contact for request in requests] == ["09900000001", "00100000002"]


@either_format
def test_a_merged_cell_belongs_to_each_of_its_rows_that_has_values(read, book):
    rows = [
        ["April"],
        [*HEAD, "name"],
        [*ROW, "Sample A"],
        [None, "b", "a", dt.time(11)],
        [],
        ["Total"],
    ]
    page = Page(rows, merged=[(1, 1, 1, 5), (3, 5, 1, 1), (3, 4, 5, 5)])
    requests, warned = read(book(page))
    assert [(r.first_time.day, r.contact) for r in requests] == [(1, "Sample A")] * 2
    assert warned == ""


@either_format
def test_every_sheet_of_bookings_is_read_and_the_others_are_named(read, book):
    may = [["to", "from", "time"], ["c", "a", dt.datetime(2030, 5, 1, 9)]]
    pages = Page([["How to fill in"]], "Help"), Page([HEAD, ROW], "April"), Page(may, "May")
    requests, warned = read(book(*pages, Page([HEAD, ROW], "Old", hidden=True)))
    assert [request.first_time.month for request in requests] == [4, 5]
    assert "left out the sheet 'Help'" in warned
    assert "left out the sheet 'Old': it is hidden" in warned


@either_format
def test_a_fault_names_its_sheet_and_row(read, book):
    pages = Page([HEAD, ROW, ROW], "April"), Page([[], HEAD, [DAY, "a", "zzz", NINE]], "May")
    [problem] = problems_of(read, book(*pages))
    assert (problem.file.endswith("[May]"), problem.line, problem.field) == (True, 3, "to")


@either_format
def test_hidden_and_struck_rows_are_read_with_a_warning(read, book):
    rows = [HEAD, *([*ROW[:3], dt.time(hour)] for hour in (9, 10, 11))]
    requests, warned = read(book(Page(rows, hidden_rows=[2], struck_rows=[4])))
    assert len(requests) == 3
    assert ("line 2: is hidden" in warned, "line 4: is struck through" in warned) == (True, True)


def test_a_formula_gives_its_saved_value_and_is_refused_without_one(read):
    book = xlsx(Page([[*HEAD, "seat"], [*ROW, "=1+2"], ["Total", None, None, None, "=SUM(E2)"]]))
    [problem] = problems_of(read, book)
    assert (problem.line, problem.field, "not saved" in problem.message) == (2, "seat", True)
    [row], _ = read(edited(book, b"<f>1+2</f><v />", b"<f>1+2</f><v>3</v>"))
    assert row.load == {"seat": 3}
    [row], _ = read(edited(book, b'<c r="E2"', b'<c t="str" r="E2"'))
    assert row.load is None


def test_an_error_cell_is_refused_only_in_a_column_that_is_read(read):
    rows = [[*HEAD, "name", "Fare"], [*ROW, "#N/A"], [*ROW, "Sample A", "#REF!"]]
    assert places(problems_of(read, xlsx(Page(rows)))) == [(2, "name")]


def test_a_range_that_is_stated_too_small_cuts_off_nothing(read):
    assert len(read(edited(xlsx(Page([HEAD, ROW])), b'ref="A1:D2"', b'ref="A1"'))[0]) == 1


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"<sheetData>", b"<sheetData>" + b" " * 2**25, "limit of 32 MiB"),
        (b'ref="A1:D2"', b'ref="A1:XFD1048576"', "claims the range"),
        (
            b"</sheetData>",
            b'</sheetData><mergeCells><mergeCell ref="A3:XFD999999"/></mergeCells>',
            "claims the range",
        ),
        (
            b"</sheetData>",
            b'<row r="900000"><c r="Z900000"><v>1</v></c></row></sheetData>',
            "2,000,000 cells",
        ),
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet', "is damaged"),
        (b"</sheetData>", b"", "is damaged"),
    ],
    ids=range(6),
)
def test_a_vast_or_damaged_workbook_is_refused(read, old, new, words):
    [problem] = problems_of(read, edited(xlsx(Page([HEAD, ROW])), old, new))
    assert words in problem.message


@either_format
def test_a_workbook_that_was_cut_short_is_refused(read, book):
    assert "is damaged" in problems_of(read, book(Page([HEAD, ROW]))[:900])[0].message


@either_format
def test_one_workbook_may_hold_both_the_stops_and_the_bookings(tmp_path, book):
    stops = [
        ["名称", "よみがな", "緯度", "経度"],
        ["a", "えー", 36.0, 138.5],
        ["b", None, 36.1, 138.5],
    ]
    (path := tmp_path / "village").write_bytes(
        book(Page([HEAD, ROW], "予約"), Page(stops, "停留所"))
    )
    imported = read_stops_csv([path], ImportOptions(timezone="Asia/Tokyo"))
    assert [(stop.lat, stop.aliases) for stop in imported.area.stops] == [
        (36.0, ["えー"]),
        (36.1, []),
    ]
    assert [windows(request) for request in imported.requests] == [["pickup 04-01 09:00..09:20"]]
    assert not any("left out" in warning for warning in imported.warnings)


def test_a_web_page_that_is_named_like_a_workbook_is_called_one(read):
    assert "is HTML or XML" in problems_of(read, "<html><table><tr><td>from")[0].message
