from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest

from konsai.model.area import Area
from konsai.model.timetable import Timetable, Trip
from tests.formats.samples import area, problems_of

TOKYO = ZoneInfo("Asia/Tokyo")
MONDAY = date(2030, 4, 1)


def calls(*times, **last):
    made = [{"stop": stop, "time": time} for stop, time in zip("abc", times, strict=False)]
    return [*made[:-1], made[-1] | last]


def trip(**changes):
    return {"id": "t", "line": "Valley", "calls": calls("09:00", "09:10")} | changes


def april_dates(**changes):
    made = Trip.parse(trip(**changes))
    return [day for day in range(1, 16) if made.runs_on(date(2030, 4, day))]


def test_a_trip_runs_on_its_days_and_dates_but_not_on_its_exceptions():
    assert april_dates(days=["mon"]) == [1, 8, 15]
    moved = {"dates": ["2030-04-03"], "except": ["2030-04-08"]}
    assert april_dates(days=["mon"], **moved) == [1, 3, 15]
    assert april_dates(since="2030-04-03", until="2030-04-05") == [3, 4, 5]
    assert april_dates(days=["mon"], until="2030-04-02", dates=["2030-04-09"]) == [1, 9]
    assert april_dates(dates=["2030-04-03"]) == [3]


def test_a_date_has_the_runs_of_the_night_before_that_last_into_it():
    night = trip(id="night", days=["sun"], calls=calls("23:50", "24:20:30", arrives="24:15"))
    evening = trip(id="evening", days=["sun"], calls=calls("23:00", "23:59"))
    timetable = Timetable.parse({"trips": [trip(days=["mon"]), night, evening]})
    late, morning = timetable.runs_on(MONDAY, TOKYO)
    assert (late.trip.id, late.date, morning.trip.id) == ("night", date(2030, 3, 31), "t")
    assert late.arrives(1) == datetime(2030, 4, 1, 0, 15, tzinfo=TOKYO).timestamp()
    assert late.departs(1) - late.arrives(1) == 330


def test_a_run_keeps_the_wall_clock_and_its_length_when_the_clocks_change():
    berlin = ZoneInfo("Europe/Berlin")
    trips = [trip(id="early", calls=calls("01:30", "03:10")), trip()]
    early, morning = Timetable.parse({"trips": trips}).runs_on(date(2030, 3, 31), berlin)
    assert early.arrives(1) - early.departs(0) == 100 * 60
    assert morning.departs(0) == datetime(2030, 3, 31, 9, tzinfo=berlin).timestamp()


@pytest.mark.parametrize(
    ("trips", "field", "words"),
    [
        ([trip(calls=calls("23:50", "00:10"))], "[0].calls[1].time", "write 24:10"),
        ([trip(calls=calls("09:00", "09:10", arrives="08:59"))], "[0].calls[1].arrives", "09:00"),
        ([trip(calls=calls("09:00", "09:10", arrives="09:11"))], "[0].calls[1].arrives", "leaving"),
        ([trip(calls=calls("09:00", "9.10"))], "[0].calls[1].time", "such as 08:30"),
        ([trip(calls=calls("09:00", "73:00"))], "[0].calls[1].time", "limit of 72:00"),
        ([trip(calls=calls("09:00", "09:10", stop="z"))], "[0].calls[1].stop", "unknown stop 'z'"),
        ([trip(calls=calls("09:00"))], "[0].calls", "two calls"),
        ([trip(since="2030-04-02", until="2030-04-01")], "[0].until", "before since"),
        ([trip(), trip()], "[1].id", "repeated"),
    ],
)
def test_a_bad_timetable_is_refused_with_its_place(trips, field, words):
    [problem] = problems_of(area, timetable={"trips": trips})
    assert problem.field == f"timetable.trips{field}"
    assert words in problem.message


def test_a_call_may_name_a_pole_and_the_area_reads_back_as_written():
    stops = [{"id": "a"}, {"id": "b", "poles": ["b-north"]}, {"id": "c"}]
    typed = trip(calls=calls("09:00", "09:10", stop="b-north"), **{"except": ["2030-04-08"]})
    made = area(stops=stops, timetable={"trips": [typed]})
    assert [call.stop for call in made.timetable.trip_by_id["t"].calls] == ["a", "b"]
    assert made.timetable.transfer_s == 300
    assert Area.parse(made.model_dump(mode="json")) == made
