"""Which reports time a drive. The valley's stops are five minutes apart."""

from random import Random

import pytest

from konsai.figures.road_times.drives import DayDrives, TimedDrive
from konsai.figures.road_times.timing import timed_drives
from tests.planning.samples import DATE, booked, leg, link, report, ride, trip, valley, van

ANN = ride("ann", "BD", "09:00")
TOLD = [
    report("departed", "08:55", "ann", "pickup"),
    report("served", "09:00", "ann", "pickup"),
    report("departed", "09:01", "ann", "dropoff"),
    report("served", "09:14", "ann", "dropoff"),
]
RIDE = TimedDrive("B", "D", stated_s=600, door_s=0, taken_s=780)


def timed(reports, *requests, area=None):
    dispatcher = booked(area or valley(), *requests or [ANN])
    for each in reports:
        dispatcher.report("van", each)
    dispatcher.advance()
    return timed_drives(dispatcher.days()[0].fleet).drives


def test_a_ride_is_timed_and_a_drive_that_may_have_ended_in_a_wait_is_not():
    assert timed(TOLD) == [RIDE]
    assert timed(TOLD, ride("ann", "BD", "09:00", "09:14-")) == []


def test_a_drive_to_a_rider_who_is_already_due_is_timed():
    told = [
        report("departed", "08:00", "ann", "pickup"),
        report("served", "08:07", "ann", "pickup"),
    ]
    assert timed(told, ride("ann", "BD", "08:00-08:10")) == [TimedDrive("A", "B", 300, 0, 420)]


@pytest.mark.parametrize("seed", range(4))
def test_reports_may_come_in_any_order_and_twice(seed):
    tapped_again = report("served", "09:20", "ann", "dropoff")
    assert timed(Random(seed).sample([*TOLD, *TOLD, tapped_again], 9)) == [RIDE]


def test_a_withdrawn_report_times_nothing_and_its_replacement_does():
    withdrawn = report("withdrawn", "09:15", report=TOLD[3].id)
    assert timed([*TOLD, withdrawn]) == []
    again = report("served", "09:16", "ann", "dropoff")
    assert timed([withdrawn, again, *TOLD]) == [RIDE._replace(taken_s=900)]


def test_served_alone_times_a_drive_with_the_boarding_before_it():
    assert timed(TOLD[1::2]) == [RIDE._replace(door_s=60, taken_s=840)]


def test_a_departure_need_not_name_its_visit():
    assert timed([TOLD[1], report("departed", "09:01"), TOLD[3]]) == [RIDE]


@pytest.mark.parametrize(
    "hold_up",
    [
        [report("delayed", "09:05", delay_s=180)],
        [report("broke_down", "09:03"), report("resumed", "09:06")],
    ],
)
def test_a_drive_with_a_delay_or_a_breakdown_is_not_timed(hold_up):
    assert timed([*TOLD[:3], *hold_up, TOLD[3]]) == []


def test_a_break_or_an_idle_wait_is_no_part_of_a_drive():
    lunch = {"stop": "D", "earliest": "09:30", "latest": "09:40", "duration_s": 1800}
    parcel = trip("eggs", leg("BD", "09:00"), kind="parcel")
    onward = trip("jam", leg("EA", "10:00-16:00"), kind="parcel")
    told = [
        report("served", "09:00", "eggs", "pickup"),
        report("served", "09:14", "eggs", "dropoff"),
        report("served", "10:10", "jam", "pickup"),
    ]
    for vehicle in (van(), van(breaks=[lunch])):
        drives = timed(told, parcel, onward, area=valley(vehicle))
        assert [drive.destination for drive in drives] == ["D"]


def test_reports_tapped_together_time_nothing():
    batch = [
        report("served", "09:14:00", "ann", "pickup"),
        report("departed", "09:14:02", "ann", "dropoff"),
        report("served", "09:14:04", "ann", "dropoff"),
    ]
    assert timed([TOLD[0], *batch]) == []


def test_an_arrival_tapped_only_on_leaving_again_is_not_timed():
    leaving = report("departed", "09:14:03", "bob", "pickup")
    assert timed([*TOLD, leaving], ANN, ride("bob", "EA", "09:25")) == []


def test_a_departure_long_after_it_was_due_is_marked():
    told = [TOLD[1], report("departed", "09:05", "ann", "dropoff"), TOLD[3]]
    assert timed(told) == [RIDE._replace(taken_s=540, left_late=True)]


def test_the_stated_time_is_the_roads_own_whatever_has_been_accepted():
    stops = [{"id": name, "approach_s": 50, "exit_s": 20} for name in "ABCDE"]
    assert timed(TOLD[1:], area=valley(travel_factor=1.17, stops=stops)) == [RIDE]


def test_a_detour_round_a_closed_road_is_not_timed():
    links = [link("A", "B"), link("B", "C"), link("C", "D"), link("B", "D", 11), link("D", "E")]
    closure = {
        "id": "slip",
        "from": str(DATE),
        "to": str(DATE),
        "links": [{"from": "B", "to": "C"}],
    }
    assert timed(TOLD, area=valley(links=links)) == [RIDE]
    assert timed(TOLD, area=valley(links=links, road_closures=[closure])) == []


def test_a_date_keeps_an_even_sample_of_very_many_drives():
    kept = DayDrives.of([RIDE._replace(taken_s=n) for n in range(2000)])
    assert [drive.taken_s for drive in DayDrives.decode(kept.encode()).drives] == [
        *range(0, 2000, 4)
    ]
