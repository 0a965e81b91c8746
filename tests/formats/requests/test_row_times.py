import pytest

from tests.formats.samples import places, problems_of, van, windows


def sheet(headings, *rows):
    return f"from,to,date,{headings}\n" + "".join(f"a,b,2030/4/1,{row}\n" for row in rows)


def dated(*dates):
    return "from,to,date,time\n" + "".join(f'a,b,"{date}",9:00\n' for date in dates)


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("希望時刻", "9時頃", ["pickup 04-01 09:00..09:20"]),
        ("Appointment Time", "10h30", ["dropoff 04-01 10:10..10:30"]),
        ("time,return", "9.30,1100", ["pickup 04-01 09:30..09:50", "pickup 04-01 11:00..11:20"]),
        ("time,return", "9:00,-", ["pickup 04-01 09:00..09:20"]),
        ("time,parcel", "9:00,2", ["pickup 04-01 09:00.."]),
        ("time", "9:00〜9:45", ["pickup 04-01 09:00..09:45"]),
        ("pickup_earliest", "09:00-10:00", ["pickup 04-01 09:00..10:00"]),
        ("pickup_latest", "9時から10時まで", ["pickup 04-01 09:00..10:00"]),
        ("time", "1:00 - 1:30 PM", ["pickup 04-01 13:00..13:30"]),
        ("time", "11:30 to 1 pm", ["pickup 04-01 11:30..13:00"]),
        ("time", "午後1時～2時", ["pickup 04-01 13:00..14:00"]),
        ("time", "9:00以降", ["pickup 04-01 09:00.."]),
        ("到着時刻", "～9:30", ["dropoff 04-01 ..09:30"]),
    ],
)
def test_a_wanted_time_or_a_span_becomes_a_window(read, headings, cells, expected):
    [row], warned = read(sheet(headings, cells))
    assert (windows(row), warned) == (expected, "")


def test_a_time_that_only_the_afternoon_can_mean_is_the_afternoons_with_a_warning(read):
    (trip, single), warned = read(sheet("pickup_earliest,return_earliest", "10:00,2:15", "3時,"))
    assert windows(trip) + windows(single) == [
        f"pickup 04-01 {time}.." for time in ("10:00", "14:15", "15:00")
    ]
    assert "line 2: return_earliest: '2:15' is taken as 14:15" in warned
    assert "line 3: pickup_earliest: '3時' is taken as 15:00" in warned


def test_where_vans_run_all_night_only_the_rows_order_makes_an_afternoon(read):
    always = [van(shift={"start": "00:00", "end": "24:00"})]
    (night, trip), _ = read(sheet("pickup_earliest,return", "2:00,", "9:00,2:00"), vehicles=always)
    assert (windows(night), windows(trip)[1]) == (
        ["pickup 04-01 02:00.."],
        "pickup 04-01 14:00..14:20",
    )


@pytest.mark.parametrize(("cell", "hour"), [("02:00", 2), ("6:00", 6)])
def test_a_doubtful_morning_stays_with_a_warning(read, cell, hour):
    [row], warned = read(sheet("time", cell))
    assert (row.first_time.hour, f"was {hour + 12}:00 meant?" in warned) == (hour, True)


@pytest.mark.parametrize("cells", ["9:00,01:30", "9:00,1:30 AM", "23:00,1:30"])
def test_a_way_back_before_the_way_out_is_refused(read, cells):
    [problem] = problems_of(read, sheet("time,return", cells))
    assert (problem.field, "before the way out" in problem.message) == ("return", True)


def test_two_columns_may_not_give_the_same_time(read):
    twice = sheet("pickup_earliest,pickup_latest", "9:00～9:30,9:45")
    assert places(problems_of(read, twice)) == [(2, "pickup_latest")]


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        (["4/1/2030", "4/15/2030"], "2030-04-01"),
        (["4/1/2030", "15/1/2030"], "2030-01-04"),
        (["4/1/30", "4/15/30"], "2030-04-01"),
        (["30/4/15", "30/4/16"], "2030-04-15"),
        (["15.4.30", "16.4.30"], "2030-04-15"),
        (["Mon 4/1/2030"], "2030-04-01"),
        (["令和元年5月1日（水・祝）"], "2019-05-01"),
        (["2030/4/1 月"], "2030-04-01"),
        (["1-Apr-30"], "2030-04-01"),
    ],
)
def test_the_column_or_the_weekday_settles_the_order_of_a_date(read, cells, first):
    assert str(read(dated(*cells))[0][0].first_time.date()) == first


@pytest.mark.parametrize(
    "cells", [["4/1/2030", "4/2/2030"], ["4/1/2030", "4/15/2030", "15/4/2030"], ["12.4.1"]]
)
def test_a_date_that_its_column_leaves_open_is_refused(read, cells):
    problem = problems_of(read, dated(*cells))[0]
    assert (problem.line, "is ambiguous" in problem.message) == (2, True)


@pytest.mark.parametrize(
    "text",
    [
        dated("2030/4/1(火)"),
        dated("Tuesday, April 1, 2030"),
        dated("2030年4月1日 日曜日"),
        sheet("time,曜日", "9:00,火"),
    ],
)
def test_a_weekday_that_is_not_the_dates_is_refused(read, text):
    [problem] = problems_of(read, text)
    assert "2030-04-01 is a Monday" in problem.message
