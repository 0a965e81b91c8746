from datetime import date

import pytest

from konsai.formats.tables.cell_times import read_moment
from tests.formats.samples import problems_of


@pytest.mark.parametrize(
    "cell",
    [
        "2030-04-15T13:30:00",
        "2030/4/15 13:30",
        "２０３０／４／１５　１３：３０",
        "2030年4月15日(月) 13時30分",
        "2030年4月15日13時半",
        "令和12年4月15日 午後1:30",
        "R12.4.15 13:30",
        "20300415 13:30",
        "15.04.2030 13:30",
        "15/04/2030 13:30",
        "4/15/2030 1:30:00 PM",
        "Mon, 15 Apr 2030 13:30",
        "April 15th, 2030 1:30 p.m.",
        "2030-04-14 37:30",
        "13:30",
    ],
)
def test_each_spelling_gives_the_same_time(cell):
    assert read_moment(cell, date(2030, 4, 15)).isoformat() == "2030-04-15T13:30:00"


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("2030-04-01 12:05 AM", "2030-04-01T00:05:00"),
        ("4/4/2030 12 pm", "2030-04-04T12:00:00"),
        ("2030-04-01T09:00Z", "2030-04-01T09:00:00+00:00"),
        ("2030-04-01 09:00:00-05:00", "2030-04-01T09:00:00-05:00"),
    ],
)
def test_twelve_oclock_and_offsets_keep_their_meaning(cell, moment):
    assert read_moment(cell).isoformat() == moment


@pytest.mark.parametrize(
    ("cell", "why"),
    [
        ("01/04/2030 9:00", "2030-01-04 or 2030-04-01"),
        ("30/4/1 9:00", "two digits"),
        ("4/1/30 9:00", "two digits"),
        ("4月1日 9:00", "no year"),
        ("47574.375", "day number"),
        ("2030-04-01", "no time of day"),
        ("9:00", "no date"),
        ("2030-02-30 9:00", "does not exist"),
        ("2030-04-01 9:60", "does not exist"),
        ("2030-04-01 午後12:30", "noon or midnight"),
        ("2030-04-01 09:00-10:00", "one time a cell"),
        ("9999-12-31 30:00", "not a date and time"),
        ("soon", "not a date and time"),
    ],
)
def test_a_time_that_is_unclear_is_refused_with_the_reason(cell, why):
    assert why in problems_of(read_moment, cell)[0].message
