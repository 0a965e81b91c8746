"""The paper's scenario, against the figures that it prints."""

import pytest

from konsai.formats.scenario_file import load_scenario
from konsai.study import published
from konsai.study.coalitions import fcfs_orders
from konsai.study.en_route import en_route_outcomes
from konsai.study.family import Family
from konsai.study.model import LinkModel
from konsai.study.run import run_study
from konsai.study.scenario import Scenario
from konsai.study.shapley import shapley_values
from tests.study.scenarios import paper_data, paper_findings


def en_route_counts(data):
    scenario = Scenario.parse(data)
    found = en_route_outcomes(LinkModel(scenario), scenario.en_route)
    return {name: arrival.reduced.plans for name, arrival in found.items()}


def test_the_six_path_counts_are_the_papers():
    assert paper_findings().paths == {
        "driver": 1_597_054,
        "Pa": 90_134,
        "Pb": 1_922,
        "Fa": 476_496,
        "Fb": 1_136,
        "Fc": 1_136,
    }


def test_en_route_requests_have_the_papers_joint_plans():
    assert paper_findings().joint_paths == {"Fb": 14_815, "Fc": 2_052}
    assert paper_findings().reduced_paths == {"Fb": 1_263, "Fc": 348}


def test_a_log_without_pb_gives_both_published_reductions():
    data = paper_data()
    del data["en_route"]["log"]["Pb"]
    assert en_route_counts(data) == {"Fb": 1_445, "Fc": 348}


def test_without_a_log_everyone_follows_the_optimum_which_reduces_as_the_log_does():
    data = paper_data()
    del data["en_route"]["log"]
    assert en_route_counts(data) == {"Fb": 1_263, "Fc": 348}


def test_the_log_is_the_start_of_a_cheapest_plan_of_those_booked():
    model = LinkModel(load_scenario())
    booked, plans = model.assign(["Pa", "Pb", "Fa"])
    _, cheapest = model.least_cost(plans, ["driver", *booked])
    assert model.reduce(cheapest, model.scenario.en_route.log)


def test_all_15_coalitions_form_under_so():
    assert {"".join(g.users): (g.plans, g.distance) for g in paper_findings().so} == {
        "Pa": (15_539, 12),
        "Pb": (64_370, 10),
        "Fa": (5_927_814, 3),
        "Fb": (2_352_410, 3),
        "PaPb": (179, 20),
        "PaFa": (162_439, 13),
        "PaFb": (19_869, 15),
        "PbFa": (370_247, 13),
        "PbFb": (137_606, 11),
        "FaFb": (13_517_773, 6),
        "PaPbFa": (5_233, 21),
        "PaPbFb": (739, 21),
        "PaFaFb": (208_907, 16),
        "PbFaFb": (915_865, 14),
        "PaPbFaFb": (14_815, 22),
    }


def test_fcfs_forms_the_orders_of_table_6_and_differs_in_two_rows():
    found = {tuple(g.users): (g.distance, g.optimal_plans) for g in paper_findings().fcfs}
    assert {order: row for order, row in found.items() if len(order) > 1} == published.TABLE_6 | {
        ("Pb", "Fb", "Fa"): (18, 3),
        ("Fb", "Pb", "Fa"): (18, 1),
    }


def test_picking_from_the_least_distance_matches_every_row_and_forms_two_more_orders():
    scenario = Scenario.parse(paper_data() | {"fcfs_picks_from": "least_distance"})
    assert published.table_6_agreement(fcfs_orders(LinkModel(scenario))) == (20, 20, 2)


def test_no_path_of_pb_both_gives_the_row_fb_pb_fa_and_shuts_pa_out():
    model = LinkModel(load_scenario())
    plans = model.assign(["Fb", "Pb"], "fcfs").plans
    admits_pa = []
    for path in plans.projected(model.paths("Pb").variables):
        kept = plans.including(Family.one(path))
        if model.least_distance(model.join(kept, "Fa"))[0] == 14:
            admits_pa.append(bool(model.join(kept, "Pa")))
    assert admits_pa == [True] * 4


def test_shapley_values_are_negative_for_passengers_and_positive_for_parcels():
    expected = {"Pa": -4.5, "Pb": -2.56, "Fa": 2.13, "Fb": 2.43}
    assert paper_findings().shapley == pytest.approx(expected, abs=0.005)


def test_the_published_distances_give_the_published_values_of_pa_and_fb_only():
    alone = {("Pa",): 12, ("Pb",): 10, ("Fa",): 3, ("Fb",): 3}
    distances = alone | {order: row[0] for order, row in published.TABLE_6.items()}
    expected = {"Pa": -4.5, "Pb": -2.56, "Fa": 2.40, "Fb": 2.43}
    assert shapley_values(list(expected), distances) == pytest.approx(expected, abs=0.005)


def test_fcfs_turns_away_a_passenger_whom_so_carries():
    assert paper_findings().optimum.rejected == []
    assert run_study(load_scenario(), "fcfs", "distance").optimum.rejected == ["Pb"]
