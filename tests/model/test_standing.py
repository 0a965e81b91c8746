import datetime as dt
import doctest
from pathlib import Path

import pytest

from konsai.dispatcher import Dispatcher
from konsai.model.area import Area
from konsai.model.errors import InputError
from konsai.model.standing import Standing
from tests.services.hamlet import hamlet, van

BERLIN = Area.parse(hamlet(timezone="Europe/Berlin"))


def standing(earliest="2030-03-20T09:00", latest=None, **pattern):
    leg = {"from": "farm", "to": "shop", "pickup": {"earliest": earliest, "latest": latest}}
    request = {"kind": "passenger", "legs": [leg]}
    return Standing.parse({"id": "s", "request": request, "days": ["wed"]} | pattern)


def days(pattern, area=BERLIN):
    dates = pattern.dates(area, dt.date(2030, 3, 1), dt.date(2030, 4, 17))
    return [f"{date:%m-%d}" for date in dates]


def window_on(pattern, date):
    window = pattern.request_on(BERLIN, dt.date.fromisoformat(date)).legs[0].pickup
    return [time.isoformat()[11:] for time in (window.earliest, window.latest) if time]


@pytest.mark.parametrize(
    "first", ["2030-03-20T09:00", "2030-03-20T09:00+01:00", "2030-03-20T08:00Z"]
)
def test_the_local_time_stays_through_a_clock_change(first):
    assert window_on(standing(first), "2030-03-27") == ["09:00:00+01:00"]
    assert window_on(standing(first), "2030-04-03") == ["09:00:00+02:00"]


def test_a_skipped_time_moves_on_and_a_repeated_one_is_the_first():
    night = standing("2030-03-24T02:30", "2030-03-24T03:00", days=["sun"])
    assert window_on(night, "2030-03-31") == ["03:30:00+02:00", "03:30:00+02:00"]
    assert window_on(night, "2030-10-27") == ["02:30:00+02:00", "03:00:00+01:00"]


def test_weeks_are_counted_from_the_monday_of_the_first_date():
    fortnightly = standing(days=["mon", "fri"], every_weeks=2)
    assert days(fortnightly) == ["03-22", "04-01", "04-05", "04-15"]


def test_ended_skipped_paused_and_closed_dates_are_left_out():
    assert days(standing(until="2030-04-03")) == ["03-20", "03-27", "04-03"]
    pauses = [{"from": "2030-03-27", "to": "2030-03-27"}, {"from": "2030-04-17"}]
    assert days(standing(pauses=pauses, **{"except": ["2030-04-03"]})) == ["03-20", "04-10"]
    # 20 March is the spring equinox.
    tokyo = Area.parse(hamlet(holidays="JP", closed=["2030-04-10"]))
    assert days(standing(), tokyo) == ["03-27", "04-03", "04-17"]
    with pytest.raises(InputError, match="until"):
        standing(until="2030-03-19").check(BERLIN)


def test_a_ride_after_midnight_belongs_to_the_day_before():
    late = Area.parse(hamlet(vehicles=[van("v", shift={"start": "18:00", "end": "26:00"})]))
    pattern = standing("2030-03-21T01:00")
    request = pattern.request_on(late, dt.date(2030, 3, 27))
    assert days(pattern, late)[0] == "03-20"
    assert (request.id, request.first_time.day) == ("s-2030-03-27", 28)


def test_what_is_due_reaches_21_days_ahead_and_a_dispatcher_takes_it():
    before, after = (standing().due(BERLIN, dt.datetime(2030, 3, 20, hour)) for hour in (8, 10))
    assert [r.id[-5:] for r in before] == ["03-20", "03-27", "04-03", "04-10"]
    assert after == before[1:]
    dispatcher = Dispatcher(BERLIN)
    assert {dispatcher.book(request).status for request in after} == {"accepted"}


def test_the_page_s_example_prints_what_it_shows():
    page = Path(__file__).parents[2] / "docs" / "standing.md"
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)
