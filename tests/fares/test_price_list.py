import datetime as dt
from decimal import Decimal

import pytest

from konsai import Area, Dispatcher, InputError, Report, Request
from konsai.fares.accounts import accounts_of
from konsai.model.tariff import PriceList
from konsai.problem.price_list import discounted, leg_quotes, requoted
from tests.services.hamlet import DATE, hamlet, ride

LIST = {"ride": 300, "parcel": 200, "categories": {"child": 0.5, "senior": 0.7, "infant": 0}}


def listed(vans=("van-1",), tariff=None, **prices):
    return Area.parse(hamlet(vans=vans, tariff={"list": LIST | prices} | (tariff or {})))


def round_trip(name="p", **changes):
    (out,), (back,) = ride(name)["legs"], ride(name, 14, "shop", "farm")["legs"]
    return Request.parse(ride(name, legs=[out, back]) | changes)


def one_way(name="p", *trip, **changes):
    return Request.parse(ride(name, *trip, **changes))


def at(clock):
    return dt.datetime.fromisoformat(f"{DATE}T{clock}")


def report(dispatcher, kind, clock, van="van-1", **fields):
    said = {"id": f"{kind}-{clock}", "type": kind, "time": f"{DATE}T{clock}"} | fields
    dispatcher.report(van, Report.parse(said))


def fares(dispatcher):
    return {fare.request: fare.fare for fare in dispatcher.result(fares=True).fares}


@pytest.mark.parametrize(
    ("fields", "each_way"),
    [
        ({}, 300),
        ({"load": {"seat": 2, "wheelchair": 1}}, 900),
        ({"load": {"seat": 1, "parcel": 3}}, 300),
        ({"load": {"stretcher": 1}}, 300),
        ({"party": {"adult": 1, "child": 2, "infant": 1}, "load": {"seat": 3}}, 600),
        ({"party": {"senior": 1}}, 210),
        ({"party": {"infant": 1}}, 0),
        ({"party": {"child": 0}}, 300),
        ({"kind": "parcel", "load": {"parcel": 3}}, 600),
        ({"kind": "parcel", "load": {"kg": 12}, "party": {"adult": 2}}, 200),
    ],
)
def test_each_leg_costs_every_person_by_category_or_every_parcel(fields, each_way):
    assert leg_quotes(listed(), round_trip(**fields)) == (each_way, each_way)


def test_half_units_are_added_up_before_the_quote_is_rounded():
    assert leg_quotes(listed(ride=255), round_trip(party={"child": 1})) == (127, 128)


@pytest.mark.parametrize(
    ("trip", "kind", "price"),
    [
        (("farm", "station"), "passenger", 500),
        (("station", "depot"), "passenger", 500),
        (("clinic", "station"), "passenger", 100),
        (("station", "clinic"), "passenger", 100),
        (("farm", "clinic"), "passenger", 300),
        (("clinic", "station"), "parcel", 350),
        (("farm", "clinic"), "parcel", 200),
    ],
)
def test_a_zone_prices_either_way_and_one_with_both_ends_goes_first(trip, kind, price):
    zones = [
        {"a": ["station"], "ride": 500, "parcel": 350},
        {"a": ["shop", "clinic"], "b": ["station"], "ride": 100},
    ]
    assert leg_quotes(listed(zones=zones), one_way("p", 10, *trip, kind=kind)) == (price,)


def test_a_zone_may_name_a_stop_by_one_of_its_poles():
    area = hamlet(tariff={"list": {"ride": 300, "zones": [{"a": ["farm-east"], "ride": 450}]}})
    area["stops"][1]["poles"] = ["farm-east"]
    assert leg_quotes(Area.parse(area), one_way()) == (450,)


@pytest.mark.parametrize(
    ("prices", "field", "said"),
    [
        (
            {"zones": [{"a": ["farm"], "b": ["shop", "staton"], "ride": 1}]},
            "zones[0].b[1]",
            "'station'",
        ),
        ({"zones": [{"a": ["farm"]}]}, "zones[0].ride", "needs a price"),
        ({"pooling": 0.51}, "pooling", "at most 0.5"),
        ({"categories": {"adult": 0.5}}, "categories.adult", "pays in full"),
        ({"round_to": 0}, "round_to", "at least 1"),
        ({"ride": 299.5}, "ride", "whole number"),
    ],
)
def test_a_bad_list_is_refused_with_its_place(prices, field, said):
    with pytest.raises(InputError) as refusal:
        listed(**prices)
    (problem,) = refusal.value.problems
    assert problem.field == f"tariff.list.{field}"
    assert said in problem.message


def test_an_unknown_category_is_refused_only_where_there_is_a_list():
    request = one_way(party={"chld": 1})
    with pytest.raises(InputError, match=r"party\.chld.*did you mean 'child'"):
        Dispatcher(listed()).book(request)
    assert Dispatcher(Area.parse(hamlet())).book(request).status == "accepted"


def test_the_discount_is_exact_at_every_rounding_edge():
    for hundredths in range(51):
        prices = PriceList(ride=0, pooling=hundredths / 100, round_to=10)
        for saved in range(0, 1001, 50):
            exact = 1000 * (1 - Decimal(hundredths) / 100 * saved / 1000)
            assert discounted(prices, 1000, share=1000 - saved, alone=1000) == exact // 10 * 10


@pytest.mark.parametrize(
    ("share", "alone", "fare"), [(-50, 100, 180), (150, 100, 300), (0, 0, 300)]
)
def test_a_fare_stays_within_its_published_band(share, alone, fare):
    assert discounted(PriceList(ride=0, pooling=0.4), 300, share=share, alone=alone) == fare


def test_shares_still_divide_the_cost_while_the_list_sets_the_fare():
    unused = {"recovery": 0.1, "minimum": 900, "maximum": 950}
    dispatcher = Dispatcher(listed(tariff=unused, pooling=0.4, round_to=10))
    assert dispatcher.availability(one_way()).quote == 300
    dispatcher.book(one_way("a"))
    assert fares(dispatcher) == {"a": 300}
    assert dispatcher.book(one_way("b", party={"senior": 1})).collect == [210]
    priced = dispatcher.result(fares=True).fares
    assert [(f.share, f.alone, f.fare) for f in priced] == [(600, 1200, 240), (600, 1200, 160)]


def test_an_edit_of_the_list_changes_no_quote():
    dispatcher = Dispatcher(listed())
    dispatcher.book(round_trip("old", party={"child": 1}))
    dispatcher.edit_area(listed(ride=800, categories={}))
    dispatcher.book(one_way("new"))
    decisions = dispatcher.result().decisions
    assert [(d.quote, d.collect) for d in decisions] == [(300, [150, 150]), (800, [800])]
    assert fares(dispatcher) == {"old": 300, "new": 800}


@pytest.mark.parametrize(("price", "collect"), [(300, [300, 300]), (1000, [1000, 200])])
def test_a_booking_from_before_the_list_pays_it_up_to_its_quote(price, collect):
    dispatcher = Dispatcher(Area.parse(hamlet(vans=["van-1"])))
    assert dispatcher.book(round_trip()).quote == 1200
    dispatcher.edit_area(listed(ride=price))
    (decision,) = dispatcher.result().decisions
    assert (decision.quote, decision.collect) == (1200, collect)
    assert fares(dispatcher) == {"p": sum(collect)}


def test_a_changed_booking_keeps_the_price_of_a_leg_that_only_moves_in_time():
    before, dearer = round_trip(), listed(ride=500)
    legs = [*ride("p", 11)["legs"], *ride("p", 15, "shop", "clinic")["legs"]]
    assert requoted(dearer, one_way(legs=legs), before, (300, 300)) == (300, 500)
    assert requoted(dearer, round_trip(load={"seat": 2}), before, (300, 300)) == (1000, 1000)


@pytest.mark.parametrize("ending", ["cancelled", "no_show", "unserved"])
def test_nobody_pays_for_a_return_that_was_not_made(ending):
    dispatcher = Dispatcher(listed())
    dispatcher.book(round_trip())
    if ending == "cancelled":
        dispatcher.cancel("p", at("11:00"))
    elif ending == "no_show":
        report(dispatcher, "no_show", "14:05", request="p", leg=1)
    else:
        report(dispatcher, "broke_down", "11:00")
    dispatcher.advance()
    (decision,) = dispatcher.result().decisions
    assert ([leg.state for leg in decision.legs], decision.quote) == (["done", ending], 600)
    assert fares(dispatcher) == {"p": 300}


def test_a_parcel_that_nobody_took_is_paid_for_once():
    dispatcher = Dispatcher(listed())
    dispatcher.book(one_way(kind="parcel"))
    report(dispatcher, "served", "10:00", request="p", action="pickup")
    report(dispatcher, "undelivered", "10:12", request="p")
    dispatcher.advance()
    assert dispatcher.result().decisions[0].legs[0].state == "undelivered"
    assert fares(dispatcher) == {"p": 200}


def test_legs_on_two_vans_are_rounded_once_and_each_van_takes_its_own():
    zones = [{"a": ["station"], "ride": 450}]
    area = listed(("van-1", "van-2"), ride=150, zones=zones, round_to=100)
    request = one_way(legs=[*ride("p")["legs"], *ride("p", 14, "shop", "station")["legs"]])
    dispatcher = Dispatcher(area)
    first = dispatcher.book(request).vehicle
    report(dispatcher, "broke_down", "11:00", first)
    dispatcher.advance()
    result = dispatcher.result(fares=True)
    assert [(fare.list_price, fare.fare) for fare in result.fares] == [(600, 600)]
    routes = accounts_of(area.tariff, [request], result).routes
    assert {route.vehicle == first: route.takings for route in routes} == {True: 150, False: 450}
