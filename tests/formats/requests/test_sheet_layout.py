import pytest

from konsai.formats.requests.any_file import load_requests, read_requests_file
from tests.formats.samples import area, places, problems_of, windows, write

HEAD = "date,from,to,time"
ROW = "2030/4/1,a,b,9:00"


def test_every_header_is_read_with_the_rows_below_it(read):
    rows, warned = read(
        f"April\n{HEAD}\n{ROW}\n\nThe second week\n"
        "備考,行き先,出発地,希望日時,人数\n杖,c,b,2030/4/8 10:00,2\n"
        f"{HEAD}\n2030/4/9,c,a,11:00\n"
    )
    assert [(r.legs[0].destination, r.note) for r in rows] == [
        ("b", None),
        ("c", "杖"),
        ("a", None),
    ]
    assert warned == ""


def test_a_title_may_hold_the_words_of_headings(read):
    assert len(read(f"From,April,To,May\n\nOffice copy\n{HEAD}\n{ROW}\n")[0]) == 1


def test_a_later_header_is_checked_like_the_first(read):
    problems = problems_of(read, f"{HEAD}\n{ROW}\ndate,from,time\n2030/4/2,a,9:00\n")
    assert places(problems) == [(3, "to")]


@pytest.mark.parametrize("above", [ROW, ROW.replace(",", ";")])
def test_a_row_above_the_header_is_not_dropped_in_silence(read, above):
    rows, warned = read(f"{above}\n{HEAD}\n{ROW}\n")
    assert (len(rows), "line 1: stands above a header" in warned) == (1, True)


def test_values_that_are_also_headings_make_no_header(read):
    stops = [{"id": "a", "name": "Origin"}, {"id": "b", "name": "Destination"}, {"id": "c"}]
    [row], _ = read(f"{HEAD},note\n2030/4/1,Origin,Destination,9:00,Wheelchair\n", stops=stops)
    assert row.note == "Wheelchair"


def test_a_header_may_take_two_rows(read):
    [row], warned = read(
        "利用日,乗車,,降車,,人数\n,場所,時刻,場所,時刻,\n2030/4/1,a,9:00,b,9:40,2\n"
    )
    assert windows(row) == ["pickup 04-01 09:00..09:20", "dropoff 04-01 ..09:40"]
    assert (row.load, warned) == ({"seat": 2}, "")


@pytest.mark.parametrize("heading", ["# of People", "#seats", "No. of passengers", "人数（名）*"])
def test_a_count_is_read_however_its_heading_is_dressed(read, heading):
    [row], _ = read(f"{HEAD},{heading}\n{ROW},3\n")
    assert row.load == {"seat": 3}


def test_each_column_that_is_left_out_is_warned_of_if_it_holds_values(read):
    [row], warned = read(f"{HEAD},Fare,#note,,Unused,seat,#seat\n{ROW},300,old,x,,2,5\n")
    assert (row.load, row.note) == ({"seat": 2}, None)
    assert [line.split("'")[1] for line in warned.splitlines()] == ["Fare", "#note", "(7)", "#seat"]


def test_the_python_api_warns_too(tmp_path):
    with pytest.warns(UserWarning, match="left out 'Fare'"):
        load_requests(write(tmp_path / "day.csv", f"{HEAD},Fare\n{ROW},300\n"), area())


@pytest.mark.parametrize(
    ("heading", "meant"), [("Wheelchiar", "wheelchair"), ("Passangers", "seat")]
)
def test_a_misspelt_column_that_would_change_a_booking_is_refused(read, heading, meant):
    [problem] = problems_of(read, f"{HEAD},{heading}\n{ROW},3\n")
    assert (problem.field, f"did you mean {meant!r}" in problem.message) == (heading, True)


@pytest.mark.parametrize("heading", ["Driver", "Status", "Pickup City", "Rate", "Time 2"])
def test_a_column_that_only_resembles_one_is_left_out(read, heading):
    assert f"left out {heading!r}" in read(f"{HEAD},{heading}\n{ROW},x\n")[1]


def test_pickup_is_the_place_unless_another_column_is(read):
    [row], _ = read("Date,From,To,Pickup\n2030/4/1,a,b,9:00\n")
    assert windows(row) == ["pickup 04-01 09:00..09:20"]


def test_rows_between_stray_quotation_marks_are_warned_of_but_a_long_note_is_not(read):
    _, warned = read(f'{HEAD},note\n{ROW},"knock\n{ROW},\n{ROW},ramp is 30"\n')
    assert "line 2: note: a quotation mark makes one cell of the text up to line 4" in warned
    assert read(f'{HEAD},note\n{ROW},"knock,\nthen wait, please"\n')[1] == ""


@pytest.mark.parametrize("totals", ["合計,,,,2", ",,,Total,2", "4月 合 計,,,,2名", ",小計,,,2"])
def test_a_row_of_totals_is_no_booking(read, totals):
    assert len(read(f"{HEAD},seat\n{ROW},2\n{totals}\n")[0]) == 1


def test_a_booking_that_mentions_a_total_is_no_row_of_totals(read):
    assert places(problems_of(read, f"{HEAD},note\n2030/4/1,a,,9:00,total 2\n")) == [(2, "to")]


def test_remarks_and_empty_dates_are_left_out_with_a_warning(read):
    rows, warned = read(f"{HEAD}\n{ROW}\n2030/4/2,,,\n※雨天は要確認\n")
    assert (len(rows), "line 3: has only a date" in warned) == (1, True)
    assert "line 4: is taken for a remark" in warned


def test_a_ditto_mark_repeats_the_row_above(read):
    (_, second), _ = read(f"{HEAD}\n{ROW}\n〃,同上,c,10:00\n")
    assert (second.legs[0].origin, windows(second)) == ("a", ["pickup 04-01 10:00..10:20"])
    assert places(problems_of(read, f"{HEAD}\n〃,a,b,9:00\n")) == [(2, "date")]


def test_hints_are_in_japanese_too_for_a_japanese_sheet_or_locale(read, monkeypatch):
    english = f"{HEAD}\n2030/4/1,a,診療所前,9:00\n"
    both = "did you mean '診療所'? / '診療所前' という停留所はありません。'診療所' のことですか？"
    assert problems_of(read, english)[0].message.endswith("did you mean '診療所'?")
    assert problems_of(read, english.replace("date", "利用日"))[0].message.endswith(both)
    monkeypatch.setenv("LANGUAGE", "ja_JP.UTF-8")
    assert problems_of(read, english)[0].message.endswith(both)


def test_the_account_names_every_column_and_every_line_that_is_no_row(tmp_path):
    text = "April\nDate,From,To,Time,Fare\n4/15/2030,a,b,9:00,300\nTotal,,,,300\n"
    account = read_requests_file(write(tmp_path / "day.csv", text), area()).account
    assert account[0].endswith("day.csv: read 1 booking")
    assert [line.strip() for line in account[1:]] == [
        "line 1: title",
        "line 2: header",
        "line 4: totals, left out",
        "Date (date): the date (month first)",
        "From (from): the stop to pick up at",
        "To (to): the stop to go to",
        "Time (pickup_time): pick up then, or up to 20 minutes later",
        "Fare: left out",
    ]
