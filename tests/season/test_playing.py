import gc

import pytest

from konsai import simulate
from konsai.planning.day import Day
from konsai.planning.options import Options
from konsai.problem.network import Network
from konsai.season.behaviour import Behaviour
from konsai.season.experiment import Experiment, plan_of
from konsai.season.needs import Person
from konsai.season.playing import play
from konsai.season.population import Population
from konsai.season.setups import Setup
from konsai.season.wills import Wills
from tests.season.valley import VAN, hourly_buses, season, valley

FIXED = {"gain": 0, "loss": 0}


def test_the_will_follows_the_score_and_drifts_back():
    wills = Wills(Behaviour(will=0.5, gain=0.2, loss=0.4, forgetting=0.5, patience_min=60))
    served, kept_waiting, refused, silent = (Person(n, "a", 0, False, False) for n in range(4))
    for person, lost_s in ((served, 0), (kept_waiting, 45 * 60), (refused, None)):
        wills.learn(person, lost_s)
    people = (served, kept_waiting, refused, silent)
    assert list(map(wills.of, people)) == pytest.approx([0.6, 0.4, 0.3, 0.5])
    wills.pass_a_day()
    assert list(map(wills.of, people)) == pytest.approx([0.55, 0.45, 0.4, 0.5])
    assert wills.kept() == {served: True, kept_waiting: False, refused: False}


@pytest.mark.parametrize("policy", ["so", "fcfs"])
def test_a_day_of_a_season_is_what_the_dispatcher_makes_of_its_requests(policy):
    behaviour = Behaviour(shift_min=0, will=1, trips=2.5)
    experiment = Experiment(people=90, days=1, seeds=1, vans=[2], behaviour=behaviour)
    village, _, trials, _ = plan_of(valley(), experiment)
    trial = next(trial for trial in trials if trial.setup == Setup(2, policy))
    (day,) = play(village._replace(options=Options(effort=50)), trial).days
    people = Population(Network(valley()), village.places, 90, behaviour, 0)
    requests = people.first_requests(day.date)
    summary = simulate(trial.setup.applied_to(valley()), requests, effort=50, fares=False).summary
    assert day.rejected > 0
    for name in ("requests", "accepted", "rejected", "vehicle_distance_m"):
        assert getattr(day, name) == getattr(summary, name)


def test_people_who_are_often_refused_ask_less():
    behaviour = {"trips": 4, "parcels": 0, "will": 0.8}
    findings = season(days=10, behaviour=behaviour, vary=[FIXED], effort=0)
    reacting, fixed = (run.days for run in findings.runs)
    assert reacting[0].requests == fixed[0].requests
    assert sum(d.requests for d in reacting[5:]) < 0.8 * sum(d.requests for d in fixed[5:])


def test_every_setup_meets_the_same_needs():
    topics = ["policy", "loading", "steering", "buses", "fleet"]
    runs = season(valley(timetable=hourly_buses()), compare=topics, behaviour=FIXED).runs
    assert len({run.setup for run in runs}) == 7
    assert len({tuple((d.date, d.needs, d.requests) for d in run.days) for run in runs}) == 1
    assert {run.buses for run in runs if run.total.bus_legs} == {True}


def test_days_and_rings_add_up_to_the_total():
    (run,) = season(people=80).runs
    for name, total in run.total:
        assert sum(getattr(ring, name) for ring in run.rings) == pytest.approx(total, abs=2)
        days = run.days[-1:] if name.startswith("riders") else run.days
        assert sum(getattr(day, name) for day in days) == pytest.approx(total, abs=2)
    assert run.total.requests == run.total.accepted + run.total.rejected > 0


def test_cost_is_distance_and_hours_and_a_published_fare_is_taken_for_each_ride():
    tariff = {"cost_per_km": 50, "list": {"ride": 300}}
    (run,) = season(valley(tariff=tariff), vans=[2], behaviour={"hour_km": 10}).runs
    for day in run.days:
        assert day.cost == 50 * (day.vehicle_distance_m / 1000 + 2 * 9 * 10)
        assert day.takings == 300 * day.rides


def test_without_a_published_fare_riders_pay_the_tariffs_part_of_the_driving():
    (run,) = season(valley(tariff={"recovery": 0.25}), behaviour={"hour_km": 0}).runs
    assert run.total.takings == pytest.approx(run.total.cost / 4, rel=0.05)


def test_apart_no_van_carries_both_kinds():
    area = valley(vehicles=[VAN, VAN | {"id": "big", "capacity": {"seat": 8, "parcel": 9}}])
    vans = Setup(3, apart=True).applied_to(area).vehicles
    rooms = [(van.capacity.get("seat", 0), van.capacity["parcel"]) for van in vans]
    assert rooms == [(4, 0), (8, 0), (4, 0), (0, 9)]


def test_no_day_is_held_once_it_is_over():
    def count_days():
        gc.collect()
        held.append(sum(type(each) is Day for each in gc.get_objects()))

    held, experiment = [], Experiment(people=20, days=3, seeds=1, compare=["buses"])
    village, _, trials, _ = plan_of(valley(timetable=hourly_buses()), experiment)
    count_days()
    play(village, trials[-1], count_days)
    assert max(held) == held[0]


@pytest.mark.parametrize(
    "changes",
    [
        {"vehicles": [VAN | {"shift": {"start": "09:00", "end": "09:05"}}]},
        {"vehicles": [VAN | {"shift": {"start": "20:00", "end": "29:00"}}]},
        {"vehicles": [VAN | {"shift": {"start": "00:00", "end": "24:00"}}]},
        {"vehicles": [VAN | {"days": ["sat"]}, VAN | {"id": "other", "days": ["sun"]}]},
        {"tariff": {"cost_per_km": 0}, "step_s": 900, "promise_s": None},
        {"travel_spread": 0.3, "idle": "return", "objective": "total_cost"},
    ],
)
def test_an_odd_area_plays_through_a_clock_change(changes):
    area = valley(timezone="Europe/London", timetable=hourly_buses(), **changes)
    findings = season(area, people=30, days=3, start="2030-03-30", compare=["steering", "buses"])
    for run in findings.runs:
        assert run.total.requests == run.total.accepted + run.total.rejected > 0
