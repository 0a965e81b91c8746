from datetime import date, timedelta

import pytest

from konsai.formats.area_file import area_text, load_area
from konsai.formats.importers.gtfs import read_gtfs
from konsai.formats.importers.new_area import ImportOptions
from tests.formats.importers.valley_feed import (
    CALENDAR,
    CALLS,
    TODAY,
    VALLEY,
    at,
    calls,
    feed,
    imported,
    lines,
    warned,
)
from tests.formats.samples import problems_of, write

EXCEPTIONS = "service_id,date,exception_type"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs,exact_times"
LATER = date(2035, 1, 1)  # a Monday


def trips(folder, **tables):
    return imported(folder, timetable=True, **tables).area.timetable.trips


def times(trip):
    return [call.time for call in trip.calls]


def days_run(trip, first, count=7):
    return [n for n in range(count) if trip.runs_on(first + timedelta(days=n))]


def test_a_timetable_is_kept_only_when_asked_for_and_reads_back(tmp_path):
    assert imported(tmp_path).area.timetable is None
    area = imported(tmp_path, timetable=True).area
    [trip] = area.timetable.trips
    assert (trip.id, trip.line, times(trip)) == ("t", "Ridge Line", ["09:00", "09:04", "09:13"])
    assert load_area(write(tmp_path / "area.json", area_text(area))) == area


def test_a_current_feed_runs_on_exactly_its_dates(tmp_path):
    exceptions = lines(EXCEPTIONS, "weekdays,20300402,2", "weekdays,20300406,1")
    [trip] = trips(tmp_path, calendar_dates=exceptions)
    assert days_run(trip, TODAY) == [0, 2, 3, 4, 5]
    assert days_run(trip, date(2030, 3, 25)) == days_run(trip, date(2030, 7, 1)) == []
    [trip] = trips(tmp_path, calendar=None, calendar_dates=exceptions)
    assert days_run(trip, TODAY, 30) == [5]


def test_an_expired_feed_gives_the_weekly_pattern_of_its_last_ordinary_week(tmp_path):
    services = ("weekdays", "winter", "market", "festival")
    saturdays = (date(2030, 4, 6) + timedelta(weeks=n) for n in range(13) if n != 10)
    result = imported(
        tmp_path,
        timetable=True,
        today=LATER,
        trips=lines("trip_id,service_id", *(f"{name},{name}" for name in services)),
        stop_times=lines(CALLS, *(c for s in services for c in calls(s, west="9:00", east="9:10"))),
        calendar=VALLEY["calendar"] + "winter,1,1,1,1,1,1,1,20300101,20300331\n",
        calendar_dates=lines(
            EXCEPTIONS, "festival,20300815,1", *(f"market,{d:%Y%m%d},1" for d in saturdays)
        ),
    )
    by_id = result.area.timetable.trip_by_id
    assert [days_run(by_id[name], LATER) for name in services] == [[0, 1, 2, 3, 4], [], [5], []]
    assert days_run(by_id["market"], date(2030, 6, 8), 15) == [0, 14]
    assert warned(result, "expired on 2030-08-15", "weekly pattern", "winter, festival")


def test_calls_keep_their_order_their_waits_and_who_may_board(tmp_path):
    stop_times = lines(
        f"{CALLS},pickup_type,drop_off_type",
        "t,10,east,24:20:30,24:20:30,1,0",
        "t,2,west,23:55:00,23:55:00,0,1",
        "t,9,north-b,23:59:00,24:05:00,2,",
    )
    stops = VALLEY["stops"] + f"north-b,North,{at(0.02, 2)}\n"
    result = imported(tmp_path, timetable=True, stops=stops, stop_times=stop_times)
    assert [
        call.model_dump(exclude_defaults=True) for call in result.area.timetable.trips[0].calls
    ] == [
        {"stop": "west", "time": "23:55", "alight": False},
        {"stop": "north", "time": "24:05", "arrives": "23:59"},
        {"stop": "east", "time": "24:20:30", "board": False},
    ]
    assert warned(result, "ring ahead", "1 call")


@pytest.mark.parametrize(("along", "time"), [((0, 2, 5), "09:04"), (("", "", ""), "09:04:43")])
def test_a_call_without_a_time_is_timed_by_distance(tmp_path, along, time):
    rows = ("t,1,west,9:00:00,9:00:00", "t,2,north,,", "t,3,east,9:10:00,")
    stop_times = lines(f"{CALLS},shape_dist_traveled", *map("{},{}".format, rows, along))
    result = imported(tmp_path, timetable=True, stop_times=stop_times)
    assert times(result.area.timetable.trips[0]) == ["09:00", time, "09:10"]
    assert warned(result, "times are estimated", "1 call")


def test_a_frequency_gives_a_trip_for_each_start_before_its_end(tmp_path):
    frequencies = lines(FREQUENCIES, "t,6:00:00,7:00:00,1800,1", "t,23:50:00,24:00:00,900,")
    result = imported(tmp_path, timetable=True, frequencies=frequencies)
    assert {trip.id: times(trip)[-1] for trip in result.area.timetable.trips} == {
        "t@06:00": "06:13",
        "t@06:30": "06:43",
        "t@23:50": "24:03",
    }
    assert warned(result, "only an interval")


def test_two_feeds_keep_their_trips_apart(tmp_path):
    feeds = [feed(tmp_path, "a"), feed(tmp_path, "b")]
    area = read_gtfs(feeds, ImportOptions(timetable=True, today=TODAY)).area
    assert (len(area.stops), list(area.timetable.trip_by_id)) == (3, ["t", "2:t"])


@pytest.mark.parametrize(
    ("table", "rows", "place"),
    [
        (
            "stop_times",
            [CALLS, *calls(west="23:50", east="00:10")],
            "line 3: arrival_time: goes back",
        ),
        ("stop_times", [CALLS, *calls(west="9:00", moon="9:10")], "line 3: stop_id: 'moon'"),
        (
            "stop_times",
            [CALLS, *calls(west="9:00"), "t,1,east,,"],
            "line 3: arrival_time: is empty",
        ),
        ("stop_times", [CALLS, *calls(west="9:00"), *calls(east="9:10")], "line 3: stop_sequence"),
        (
            "stop_times",
            [CALLS, *calls(west="9:00", east="9:70")],
            "line 3: arrival_time: '9:70:00'",
        ),
        ("trips", ["trip_id,service_id", "t,sundays"], "trips.txt: line 2: service_id: 'sundays'"),
        ("trips", ["trip_id,service_id", "u,weekdays"], "trips.txt: trip_id: 't'"),
        ("calendar", [CALENDAR, "weekdays,1,1,1,1,1,0,0,20300231,20300630"], "line 2: start_date"),
        ("calendar_dates", [EXCEPTIONS, "weekdays,20300401,3"], "line 2: exception_type"),
        ("frequencies", [FREQUENCIES, "t,6:00:00,7:00:00,0,"], "line 2: headway_secs"),
        ("frequencies", [FREQUENCIES, "t,0:00:00,24:00:00,1,"], "86,400 trips, past the limit"),
    ],
)
def test_a_bad_timetable_is_refused_with_its_place(tmp_path, table, rows, place):
    [problem] = problems_of(trips, tmp_path, **{table: lines(*rows)})
    assert place in str(problem)
