"""The services' (step, visit) model, checked by the link-level model."""

from datetime import datetime, timedelta
from itertools import combinations, pairwise

import pytest

import konsai
from konsai.formats.scenario_file import load_scenario
from konsai.model.area import Area
from konsai.model.request import Request
from tests.study.scenarios import paper_findings

STEP_S, UNIT_M = 600, 1000
DAWN = datetime(2030, 6, 3, 8)
PAPER = load_scenario()
COALITIONS = [list(users) for size in range(1, 5) for users in combinations(PAPER.players, size)]


def moment(time):
    return DAWN + timedelta(seconds=time * STEP_S)


def area_of(scenario):
    driver = scenario.driver
    van = {
        "id": "van",
        "start": driver.origin,
        "end": driver.destination,
        "shift": {"start": f"{moment(0):%H:%M}", "end": f"{moment(scenario.steps):%H:%M}"},
        "capacity": {"seat": driver.capacity},
    }
    links = [
        {"from": a, "to": b, "duration_s": STEP_S, "distance_m": length * UNIT_M, "oneway": True}
        for (a, b), length in scenario.distances.items()
        if a != b
    ]
    return Area.parse(
        {
            "id": "study",
            "timezone": "UTC",
            "step_s": STEP_S,
            "promise_s": None,
            "objective": "total_distance",
            "max_ride": {"factor": 1, "extra_s": scenario.steps * STEP_S},
            "stops": [{"id": node} for node in scenario.nodes],
            "travel": {"links": links},
            "vehicles": [van],
        }
    )


def request_of(scenario, user):
    """Each activity ends one leg, and its least stay comes before the next."""
    start, end = user.window(scenario.steps)
    stops = [user.origin, *(activity.node for activity in user.activities), user.destination]
    stays = [0, *(activity.stay for activity in user.activities)]
    legs = [
        {"from": a, "to": b, "board_s": 0, "alight_s": 0, "min_stay_s": stay * STEP_S}
        for (a, b), stay in zip(pairwise(stops), stays, strict=True)
    ]
    legs[0]["pickup"] = {"earliest": moment(start).isoformat()}
    legs[-1]["dropoff"] = {"latest": moment(user.arrival or end).isoformat()}
    return Request.parse(
        {
            "id": user.id,
            "kind": user.kind,
            "placed_at": moment(-6).isoformat(),
            "load": {"seat": user.load},
            "legs": legs,
        }
    )


@pytest.mark.parametrize("users", COALITIONS, ids="".join)
def test_both_models_find_the_same_least_total_distance(users):
    requests = [request_of(PAPER, PAPER.individuals[name]) for name in users]
    summary = konsai.simulate(area_of(PAPER), requests, fares=False).summary
    (coalition,) = (group for group in paper_findings().so if group.users == users)
    assert summary.accepted == len(users)
    assert summary.vehicle_distance_m + summary.rider_distance_m == coalition.distance * UNIT_M
