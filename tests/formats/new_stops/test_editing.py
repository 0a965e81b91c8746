"""Adding, moving and removing stops never changes the way between any two others."""

import random
from itertools import pairwise, product

import pytest

from konsai.formats.importers.new_area import ImportOptions
from konsai.formats.importers.stops_csv import read_stops_csv
from konsai.formats.new_stops.editing import add_stop, add_stops, move_stop, remove_stop
from konsai.model.area import Area
from konsai.model.errors import InputError
from konsai.problem.closures import travel_during
from konsai.problem.network import Network
from tests.formats.importers.sources import square
from tests.formats.samples import write

KM = 1 / 111.195
VAN = {"id": "van", "shift": {"start": "08:00", "end": "18:00"}, "capacity": {"seat": 4}}


def at(name, north_km, east_km=0, **more):
    return {"id": name, "lat": north_km * KM, "lon": 10 + east_km * KM} | more


def area_of(stops, roads, form="links", **more):
    """`roads` are (from, to, seconds, metres, oneway)."""
    names = ("from", "to", "duration_s", "distance_m", "oneway")
    travel = {"links": [dict(zip(names, road, strict=False)) for road in roads]}
    if form == "matrices":
        lengths = {(a, b): way[:2] for a, b, *way in roads}
        lengths |= {(b, a): way[:2] for a, b, *way in roads if not any(way[2:])}
        travel = {
            name: [[lengths.get((a["id"], b["id"]), [None] * 2)[k] for b in stops] for a in stops]
            for k, name in enumerate(names[2:4])
        }
    van = VAN | {"start": stops[0]["id"], "end": stops[0]["id"]}
    fields = {"id": "a", "timezone": "UTC", "stops": stops, "travel": travel, "vehicles": [van]}
    return Area.parse(fields | more)


def valley(form="links"):
    """Three stops, 4 km and 8 minutes apart by road, and 3 km as the crow flies."""
    stops = [at("low", 0), at("mid", 3), at("top", 6)]
    return area_of(stops, [(a["id"], b["id"], 480, 4000) for a, b in pairwise(stops)], form)


def paths(area, among=None):
    network = Network(Area.parse(area.model_dump(mode="json", exclude_unset=True)))
    return {pair: network.path(*pair) for pair in product(among or area.stop_index, repeat=2)}


def tangle(rng, form):
    """Roads that have little to do with the map: one-way, cut off, slow, or of no length."""
    stops = [at(f"s{i}", rng.uniform(0, 3), rng.uniform(0, 3)) for i in range(rng.randint(1, 8))]
    roads = [
        (a["id"], b["id"], rng.choice([0, 60, 120, 300, 900]), rng.randrange(9000), oneway)
        for a, b in product(stops, repeat=2)
        if a != b and rng.random() < 0.25
        for oneway in [rng.random() < 0.3]
    ]
    return area_of(stops, roads, form, travel_factor=rng.choice([1, 1.37]))


FORMS = pytest.mark.parametrize("form", ["links", "matrices"])


@FORMS
def test_no_new_stop_changes_the_way_between_two_that_were_there(form):
    for seed in range(150):
        rng = random.Random(seed)
        area = first = tangle(rng, form)
        houses = [at(f"h{i}", rng.uniform(0, 3), rng.uniform(0, 3)) for i in range(3)]
        for house in houses:
            before, area = paths(area), add_stop(area, house)
            after = paths(area)
            assert {pair: after[pair] for pair in before} == before, seed
            assert after["s0", house["id"]] and after[house["id"], "s0"], seed
        assert paths(add_stops(first, houses)) == after, seed


@FORMS
def test_a_road_through_a_removed_stop_stays(form):
    for seed in range(100):
        rng = random.Random(seed)
        area = add_stop(tangle(rng, form), at("house", 1, 1)).model_copy(
            update={"travel_factor": 1}
        )
        rest = remove_stop(area, rng.choice(area.stops[1:]).id)
        assert len(rest.stops) == len(area.stops) - 1
        assert paths(rest) == paths(area, rest.stop_index), seed


@FORMS
def test_a_house_between_two_stops_is_reached_from_both_at_the_pace_of_their_road(form):
    ways = paths(add_stop(valley(form), at("house", 1)))
    assert ways["low", "house"] == ways["house", "low"] == pytest.approx((160, 1333), abs=2)
    assert ways["house", "mid"] == pytest.approx((320, 2667), abs=2)
    assert ways["house", "top"] == pytest.approx((800, 6667), abs=2)


@FORMS
def test_a_house_by_a_river_does_not_cross_it(form):
    stops = [at("west", 0), at("east", 0, 0.3), at("bridge", 5)]
    area = area_of(stops, [("west", "bridge", 750, 6000), ("bridge", "east", 750, 6000)], form)
    ways = paths(add_stop(area, at("house", 0, -0.05)))
    assert ways["house", "west"][0] < 15
    assert ways["house", "east"][0] > 1490


def test_a_house_is_not_joined_to_a_nearer_stop_that_no_van_can_reach():
    area = area_of([at("port", 0), at("island", 2)], [])
    ways = paths(add_stop(area, at("house", 1.9)))
    assert (ways["port", "house"] is None, ways["island", "house"] is None) == (False, True)


def test_a_new_stop_is_a_house_unless_it_says_otherwise():
    area = add_stops(valley(), [at("home", 1), at("shop", 2, house=False)])
    assert [stop.house for stop in area.stops] == [False, False, False, True, False]


@FORMS
def test_a_moved_house_has_the_times_of_its_new_place(form):
    area = add_stop(valley(form), at("house", 1))
    moved = move_stop(area, area.stops[-1].model_copy(update={"lat": 5 * KM}))
    assert paths(moved) == paths(add_stop(valley(form), at("house", 5)))


@pytest.mark.parametrize(
    ("area", "stop", "said"),
    [
        (valley(), at("mid", 1), "id: 'mid' already names a stop"),
        (valley(), {"id": "house", "lat": 0.01}, "lon: is missing"),
        (valley(), {"id": "house", "lat": 10, "lon": 0.01}, "km from the nearest stop"),
        (valley(), at("house", 1, nmae="x"), "did you mean 'name'"),
        (area_of([{"id": "a"}], []), at("house", 1), "no stop of the area has a position"),
    ],
)
def test_a_stop_that_cannot_be_placed_is_refused_with_the_cause(area, stop, said):
    with pytest.raises(InputError, match=said):
        add_stop(area, stop)


def test_a_vans_own_stop_cannot_be_removed():
    with pytest.raises(InputError, match="the vehicle 'van' starts, ends or rests at 'low'"):
        remove_stop(valley(), "low")


def test_a_house_gets_the_times_that_an_import_on_the_same_roads_would_give_it(tmp_path):
    roads = ImportOptions(
        timezone="UTC", roads=write(tmp_path / "map.osm", square({"oneway": "yes"}))
    )
    rows = ["id,lat,lon", f"a,0,{0.1 * KM}", f"b,0,{0.9 * KM}", f"house,0,{0.5 * KM}"]
    without, whole = (
        read_stops_csv([write(tmp_path / "stops.csv", "\n".join(some))], roads).area
        for some in (rows[:-1], rows)
    )
    warnings = []
    ways = paths(add_stops(without, [{"id": "house", "lat": 0, "lon": 0.5 * KM}], warnings.append))
    assert ways == {pair: pytest.approx(way, abs=2) for pair, way in paths(whole).items()}
    assert ways["house", "a"][1] > 3000 > 500 > ways["a", "house"][1]
    assert warnings == []
    add_stops(without, [{"id": "far", "lat": 20 * KM, "lon": 0}], warnings.append)
    assert "its times come from the nearest stops" in warnings[0]


def while_closed(area, link):
    closure = {"id": "works", "from": "2030-01-01", "links": [{"from": link[0], "to": link[1]}]}
    closed = Area.parse(area.model_dump(mode="json") | {"road_closures": [closure]})
    return area.model_copy(update={"travel": travel_during(closed, closed.road_closures)})


def test_no_van_gets_around_a_closed_link_by_way_of_a_house():
    for seed in range(60):
        rng = random.Random(seed)
        area = tangle(rng, "links")
        grown = add_stops(
            area, [at(f"h{i}", rng.uniform(0, 3), rng.uniform(0, 3)) for i in range(3)]
        )
        for link in area.travel.links[:2]:
            ends = link.origin, link.destination
            after = paths(while_closed(grown, ends), area.stop_index)
            assert after == paths(while_closed(area, ends)), seed


def test_a_house_that_a_road_leads_through_keeps_that_road_while_another_is_closed():
    area = valley()
    area = area.model_copy(
        update={"stops": [s.model_copy(update={"house": True}) for s in area.stops]}
    )
    ways = paths(while_closed(add_stop(area, at("side", 0, 1)), ("low", "side")))
    assert ways["low", "top"] == (960, 8000)
