import random
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from konsai.fares.shapley import FareBudget, all_fares, coalition_fares
from konsai.model.result import Visit
from konsai.problem.money import cost_of
from tests.fares.brute_force import Enumeration, shares_and_signals
from tests.fares.tangles import member, one_after_another, tangle, tangled_network, tangled_request
from tests.fares.villages import at, coalition_of, generated, network_of, one_way, van

SAMPLED = FareBudget(exact=0, exact_above_ten=0, sampling=2_000_000)
seeds = st.integers(0, 2**32)
budgets = st.sampled_from([FareBudget(), SAMPLED])
tariffs = st.fixed_dictionaries(
    {
        "cost_per_km": st.sampled_from([0, 0.3, 77.7, 1_000_000]),
        "recovery": st.sampled_from([0, 0.4, 1, 2.5]),
        "minimum": st.sampled_from([0, 150]),
        "maximum": st.sampled_from([None, 400]),
    }
)
examples = settings(max_examples=40, derandomize=True, deadline=None, database=None)


def roads(*pairs, metres=1000, seconds=600):
    return [{"from": a, "to": b, "duration_s": seconds, "distance_m": metres} for a, b in pairs]


def valley(vehicle=None, stops="0123", metres=1000):
    """Stops in a row, ten minutes apart, with the depot at one end. A kilometre costs 100."""
    return network_of(stops, {"links": roads(*pairwise(stops), metres=metres)}, vehicle)


def trip(origin, destination, start=0, width=500, kind="passenger"):
    window = {"earliest": at(start), "latest": at(start + width)}
    return {"kind": kind, "legs": [{"from": origin, "to": destination, "pickup": window}]}


def shares(network, coalition, **options):
    return [fare.share for fare in coalition_fares(network, coalition, **options)]


def test_the_papers_day_has_shares_of_6_4_1_1_and_its_signals():
    links = roads("12", "23", "25", "45", "56")
    shift = {"start": "08:00", "end": "10:20"}
    vehicle = van(start="5", end="5", shift=shift, capacity={"seat": 4})
    rule = {"factor": 1, "extra_s": 8400}
    network = network_of("123456", {"links": links}, vehicle, step_s=600, max_ride=rule)

    def user(name, ends, start, back=False, **times):
        leg = {"board_s": 0, "alight_s": 0}
        legs = [leg | {"from": ends[0], "to": ends[1], "pickup": {"earliest": at(start)}} | times]
        legs += [leg | {"from": ends[1], "to": ends[0], "min_stay_s": 1200}] * back
        kind = "passenger" if back else "parcel"
        return member(name, {"kind": kind, "load": {"seat": 1}, "legs": legs})

    members = [
        user("Pa", "15", 0, back=True),
        user("Pb", "42", 30, back=True),
        user("Fa", "25", 0, dropoff={"latest": at(40)}),
        user("Fb", "45", 60),
    ]
    coalition = one_after_another(network, members)
    coalition.route.distance_m = 12_000
    fares = coalition_fares(network, coalition)
    assert [fare.share for fare in fares] == [600, 400, 100, 100]
    assert [fare.signal for fare in fares] == [-2486, -1264, 2625, 2625]
    assert {(fare.method, fare.error) for fare in fares} == {("exact", 0)}


@examples
@given(seeds, tariffs)
def test_a_share_is_within_a_unit_of_the_scaled_shapley_value(seed, tariff):
    network, coalition = tangle(random.Random(seed), [1, 1, 1], tariff=tariff)
    values, _ = shares_and_signals(["r0", "r1", "r2"], Enumeration(network, coalition).lengths)
    cost = cost_of(network.area.tariff, coalition.route.distance_m)
    for share, value in zip(shares(network, coalition), values, strict=True):
        assert abs(share - cost * value / sum(values)) < 1


@examples
@given(seeds, tariffs, budgets, st.lists(st.integers(1, 2), min_size=1, max_size=6))
def test_shares_sum_to_the_cost_and_fares_keep_their_bounds(seed, tariff, budget, legs):
    rng = random.Random(seed)
    network, coalition = tangle(rng, legs, tariff=tariff)
    for each in coalition.members:
        each.quote = rng.randint(150, 400)
    fares = coalition_fares(network, coalition, seed, budget=budget)
    cost = cost_of(network.area.tariff, coalition.route.distance_m)
    assert sum(fare.share for fare in fares) == cost
    for fare, each in zip(fares, coalition.members, strict=True):
        assert fare.request == each.request.id
        assert tariff["minimum"] <= fare.fare <= each.quote
        if tariff["minimum"] < fare.fare < each.quote:
            assert fare.fare == pytest.approx(tariff["recovery"] * fare.share, abs=0.5)


@examples
@given(seeds, budgets)
def test_equal_requests_differ_by_at_most_a_unit(seed, budget):
    rng = random.Random(seed)
    network, same = tangled_network(rng), tangled_request(rng, 1)
    requests = [same, tangled_request(rng, 2), same, tangled_request(rng, 1), same]
    members = [member(f"r{i}", fields) for i, fields in enumerate(requests)]
    equal = coalition_fares(network, one_after_another(network, members), budget=budget)[::2]
    assert max(fare.share for fare in equal) - min(fare.share for fare in equal) <= 1
    assert len({fare.signal for fare in equal}) == 1


def test_a_share_that_rises_as_another_joins_is_charged_no_more_than_the_quote():
    network = valley()
    legs = trip("0", "3", 0, 0)["legs"] + trip("3", "0", 200, 0)["legs"]
    first = member("first", {"kind": "passenger", "legs": legs}, quote=600)
    assert shares(network, one_after_another(network, [first])) == [600]
    # The van could wait at the far end. Now it has to come back for the second in between.
    second = member("second", trip("0", "1", 100, 0), quote=200)
    coalition = one_after_another(network, [first, second])
    visits = [coalition.route.visits[i] for i in (0, 1, 4, 5, 2, 3)]
    fares = coalition_fares(network, coalition_of(network, [first, second], visits))
    assert [(fare.share, fare.fare) for fare in fares] == [(800, 600), (400, 200)]


def test_a_drive_to_a_skipped_visit_is_shared_by_those_who_rode():
    network, members = valley(), [member("a", trip("0", "2")), member("b", trip("0", "1"))]
    visits = one_after_another(network, members).route.visits
    skipped = Visit(action="skipped", stop="3", time=visits[0].time, request="gone", leg=0)
    assert shares(network, coalition_of(network, members, [*visits, skipped])) == [750, 250]


def test_an_empty_coalition_has_no_fares():
    assert coalition_fares(valley(), one_after_another(valley(), [])) == []


@pytest.mark.parametrize("budget", [FareBudget(), SAMPLED])
def test_a_cost_that_no_subset_explains_is_shared_equally(budget):
    network = valley(metres=0)
    coalition = one_after_another(network, [member(n, trip("0", n)) for n in "123"])
    coalition.route.distance_m = 1000
    assert shares(network, coalition, budget=budget) == [34, 33, 33]


def test_a_request_that_shortens_the_route_has_a_negative_share_and_rides_free():
    bypass = roads("03", metres=20_000, seconds=1500)
    network = network_of("0123", {"links": bypass + roads("01", "12", "23")})
    members = [member("far", trip("3", "0", kind="parcel")), member("lane", trip("2", "1"))]
    far, lane = coalition_fares(network, one_after_another(network, members))
    assert (lane.share < 0, lane.fare) == (True, 0)
    assert far.share + lane.share == 4400


def test_requests_that_no_plan_serves_together_keep_the_order_driven():
    network = valley()
    members = [member("a", trip("3", "2", 60, 0)), member("b", trip("1", "0", 60, 0))]
    # Alone they take 6 and 2 km; together, as driven, 6.
    assert shares(network, one_after_another(network, members)) == [500, 100]
    # The other way round, 8.
    assert shares(network, one_after_another(network, members[::-1])) == [200, 600]


def test_only_the_legs_that_this_van_serves_count():
    network = valley()
    legs = trip("0", "1")["legs"] + [{"from": "3", "to": "2"}]
    legs.append({"from": "1", "to": "0", "min_stay_s": 86_400})
    gappy = member("gappy", {"kind": "passenger", "legs": legs}, legs=[0, 2])
    coalition = one_after_another(network, [member("far", trip("0", "3")), gappy])
    coalition.route.distance_m = 6000
    assert shares(network, coalition) == [500, 100]


@pytest.mark.parametrize("budget", [FareBudget(), SAMPLED])
@pytest.mark.parametrize(
    ("edited", "expected"),
    [(valley(van(id="other")), [500, 100]), (valley(stops="012"), [450, 150])],
    ids=["vehicle", "stop"],
)
def test_a_route_is_still_shared_when_the_area_has_lost_part_of_it(edited, expected, budget):
    legs = [*trip("0", "3")["legs"], {"from": "3", "to": "2"}]
    members = [member("far", {"kind": "passenger", "legs": legs}), member("near", trip("1", "0"))]
    assert shares(edited, one_after_another(valley(), members), budget=budget) == expected


def test_ten_requests_are_exact_and_an_unproven_coalition_says_so():
    network, coalition = generated(1, passengers=7, parcels=3)
    assert {(f.method, f.error) for f in coalition_fares(network, coalition)} == {("exact", 0)}
    for fare in coalition_fares(network, coalition, budget=SAMPLED._replace(exact=1000)):
        assert (fare.method, fare.error > 0) == ("sampled", True)


def test_forty_one_way_passengers_have_exact_shares():
    network, coalition = generated(1, 40, 0, one_way, side_m=5000)
    fares = coalition_fares(network, coalition)
    assert {(fare.method, fare.error) for fare in fares} == {("exact", 0)}


def test_a_van_half_full_of_parcels_has_errors_of_about_3_percent_of_the_mean_share():
    fares = coalition_fares(*generated(1, passengers=15, parcels=15))
    assert 0 < max(fare.error for fare in fares) < 0.035 * sum(fare.share for fare in fares) / 30


def test_a_seed_gives_the_same_fares_in_whatever_order_members_are_listed():
    network, coalition = generated(2, passengers=12, parcels=8)
    fares = coalition_fares(network, coalition, 7, budget=SAMPLED)
    assert coalition_fares(network, coalition, 8, budget=SAMPLED) != fares
    coalition.members.reverse()
    assert coalition_fares(network, coalition, 7, budget=SAMPLED) == fares[::-1]


def test_a_coalition_of_hundreds_is_shared_out_and_the_far_trips_pay_more():
    network = valley(van(capacity={"parcel": 1000}))
    members = []
    for i in range(400):
        fields = trip("0", "123"[i % 3], 0, 500 - i, "parcel")
        fields["legs"][0] |= {"board_s": 0, "alight_s": 0}
        members.append(member(f"r{i}", fields))
    coalition = one_after_another(network, members)
    coalition.route.visits.sort(key=lambda visit: visit.stop)
    coalition.route.distance_m = 6_000_000
    found = shares(network, coalition, budget=FareBudget(sampling=5_000_000))
    assert sum(found) == 600_000
    # Each kilometre out and back is shared by those that travel it.
    for i, expected in enumerate([500, 1252, 2756]):
        assert found[i::3] == pytest.approx([expected] * len(found[i::3]), rel=0.02)


def test_a_request_split_between_vans_has_one_fare_within_its_quote():
    network = valley()
    fields = {"kind": "passenger", "legs": [*trip("0", "2")["legs"], {"from": "2", "to": "0"}]}
    halves = [one_after_another(network, [member("r", fields, 400, [leg])]) for leg in (0, 1)]
    assert [(fare.share, fare.fare) for fare in all_fares(network, halves)] == [(800, 400)]
