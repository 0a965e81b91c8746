"""What timed drives propose, and that accepting it changes the roads."""

import datetime as dt
from itertools import pairwise, permutations
from random import Random

import pytest

from benchmarks.tapping import HABITS, drives_as_tapped
from konsai import Area, InputError
from konsai.figures.counts import Counts, DayCounts
from konsai.figures.road_times.drives import DayDrives, TimedDrive
from konsai.figures.road_times.findings import Proposal
from konsai.figures.road_times.learning import learn
from konsai.formats.new_stops.editing import remove_stop
from konsai.problem.network import Network
from konsai.uneven import UnevenDrivers
from tests.planning.samples import DATE, STOPS, booked, link, ride, timetable, valley, van

FOUR_WEEKS = [DATE + dt.timedelta(n) for n in range(28)]
ROADS = Network(valley())


@pytest.fixture(scope="module")
def driven():
    """One van's 30 rides a day, on roads that are 25% slower than stated and vary by 20%."""
    links = [
        link(a, b, minutes) for (a, b), minutes in zip(pairwise(STOPS), (2, 4, 3, 5), strict=True)
    ]
    area, fleets = valley(van(hours=("05:00", "23:00")), links=links), {}
    for seed, date in enumerate(FOUR_WEEKS):
        rng, stops = Random(seed), ["A"]
        for _ in range(30):
            stops.append(rng.choice([stop for stop in STOPS if stop != stops[-1]]))
        rides = (
            ride(f"r{i}", ends, f"{6 + i // 2:02}:{i % 2 * 30:02}")
            for i, ends in enumerate(pairwise(stops))
        )
        dispatcher = booked(area, *rides)
        UnevenDrivers(dispatcher, 0.2, slowness=1.25, seed=seed).drive_until()
        fleets[date] = dispatcher.days()[0].fleet
    return Network(area), fleets


@pytest.mark.xdist_group("four-weeks")
@pytest.mark.parametrize(
    "habit", ["On time", "A third 1 to 10 min late", "A third in batches", "Only `served`"]
)
def test_four_weeks_of_reports_give_the_true_factor_and_spread(driven, habit):
    network, fleets = driven
    rng = Random(1)
    drives = {date: drives_as_tapped(fleet, HABITS[habit], rng) for date, fleet in fleets.items()}
    proposal = learn(network, drives).proposal
    assert proposal.travel_factor == pytest.approx(1.25, abs=0.0301)
    assert proposal.travel_spread == pytest.approx(0.2, abs=0.0301)
    assert proposal.slow_stops == []


def log(factor=1.25, slow=None, dates=FOUR_WEEKS, a_day=30):
    """Drives all over the valley. `slow` has the seconds more that a stop takes to reach."""
    days = {}
    for date in dates:
        rng, drives = Random(str(date)), []
        for origin, destination in (rng.sample(STOPS, 2) for _ in range(a_day)):
            stated = ROADS.seconds(origin, destination)
            mean = factor * stated + (slow or {}).get(destination, 0)
            taken = round(mean * rng.lognormvariate(-0.02, 0.2))
            drives.append(TimedDrive(origin, destination, stated, 0, taken))
        days[date] = DayDrives(drives=drives)
    return days


def accepting(proposal, area=ROADS.area):
    return Area.parse(proposal.applied_to(area.model_dump(mode="json", exclude_unset=True)))


def test_there_is_no_proposal_until_there_are_enough_drives():
    assert (learn(ROADS, {}).drives_needed, learn(ROADS, {}).weeks) == (200, [])
    early = learn(ROADS, log(dates=FOUR_WEEKS[:6]))
    assert (early.drives, early.drives_needed, early.proposal) == (180, 20, None)
    assert learn(ROADS, log(dates=FOUR_WEEKS[:7])).proposal


def test_a_slow_stop_is_named_and_does_not_make_the_roads_look_slow():
    proposal = learn(ROADS, log(slow={"C": 240})).proposal
    [slow] = proposal.slow_stops
    assert (slow.stop, slow.approach_s, slow.exit_s) == ("C", pytest.approx(240, abs=30), 0)
    assert proposal.travel_factor == pytest.approx(1.25, abs=0.03)


def test_a_habit_of_tapping_after_the_door_does_not_bend_the_factor():
    days = {
        date: DayDrives(drives=[each._replace(taken_s=each.taken_s + 60) for each in day.drives])
        for date, day in log().items()
    }
    assert learn(ROADS, days).proposal.travel_factor == pytest.approx(1.25, abs=0.0301)


def test_an_accepted_proposal_is_not_proposed_again_on_top_of_itself():
    drives = log(slow={"C": 240})
    first = learn(ROADS, drives).proposal
    second = learn(Network(accepting(first)), drives).proposal
    assert first.differs and not second.differs
    assert second.travel_factor == pytest.approx(first.travel_factor, abs=0.011)


def test_times_put_right_in_the_area_itself_are_not_learned_again():
    corrected = valley(links=[link(a, b) | {"duration_s": 375} for a, b in pairwise(STOPS)])
    assert learn(Network(corrected), log()).proposal.travel_factor == pytest.approx(1, abs=0.03)


def test_a_stop_that_is_no_longer_slow_is_cleared_unless_too_few_drives_went_there():
    slow = [{"stop": "C", "approach_s": 240}]
    area = accepting(Proposal(travel_factor=1.25, travel_spread=0.2, slow_stops=slow))
    cleared = learn(Network(area), log()).proposal
    assert cleared.differs and not any(s.approach_s for s in accepting(cleared, area).stops)
    elsewhere = {date: day.naming_only("ABDE") for date, day in log(slow={"C": 240}).items()}
    assert learn(Network(area), elsewhere).proposal.slow_stops[0].approach_s == 240


def test_drivers_who_always_leave_late_still_teach_and_those_who_seldom_do_teach_without_those():
    def late(days):
        marked = {
            d: [each._replace(left_late=True) for each in day.drives] for d, day in days.items()
        }
        return {date: DayDrives(drives=drives) for date, drives in marked.items()}

    assert learn(ROADS, late(log())).drives == 840
    mixed = log() | late(log(0.7, dates=FOUR_WEEKS[:10]))
    assert learn(ROADS, mixed).proposal.travel_factor == pytest.approx(1.25, abs=0.03)


def test_a_proposal_goes_by_recent_weeks_and_each_week_has_its_own_figures():
    winter = [DATE - dt.timedelta(weeks=12, days=-n) for n in range(7)]
    vans = {"van": Counts(reported_pickups=8, on_time_pickups=6)}
    counts = dict.fromkeys((DATE, DATE + dt.timedelta(6)), DayCounts(vehicles=vans))
    found = learn(ROADS, log(1.7, dates=winter) | log(), counts)
    assert found.proposal.travel_factor == pytest.approx(1.25, abs=0.03)
    snowy, first, *_ = found.weeks
    assert (snowy.week, snowy.on_time, snowy.drives) == (winter[0], None, 210)
    assert snowy.travel_factor == pytest.approx(1.7, abs=0.06)
    assert (first.week, first.reported_pickups, first.on_time) == (DATE, 16, 0.75)


def test_a_slow_stop_slows_every_drive_to_and_from_it_and_none_past_it():
    slow = [{"stop": "C", "approach_s": 180, "exit_s": 60}]
    area = accepting(Proposal(travel_factor=1, travel_spread=0, slow_stops=slow))
    roads = Network(area)
    for origin, destination in permutations(STOPS, 2):
        more = 180 * (destination == "C") + 60 * (origin == "C")
        assert roads.seconds(origin, destination) == ROADS.seconds(origin, destination) + more
    assert roads.seconds("C", "C") == 0
    assert timetable(booked(area, ride("ann", "BC", "09:00")))[1] == "09:09 dropoff ann C"
    assert Network(remove_stop(area, "C")).seconds("B", "D") == 600


def test_a_proposal_for_an_unknown_stop_is_refused():
    with pytest.raises(InputError, match=r"slow_stops\[0\].stop.*'Z'"):
        accepting(Proposal(travel_factor=1, travel_spread=0, slow_stops=[{"stop": "Z"}]))
