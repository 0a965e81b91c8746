import gzip

import osmium
import pytest

from konsai.formats.importers.roads import choosing
from konsai.formats.importers.roads.rules import speeds
from konsai.formats.importers.roads.shapes import map_of_shapes
from konsai.formats.importers.roads.travel import import_roads
from konsai.formats.importers.stop_rows import LocatedStop
from konsai.model.road_lines import RoadLines
from tests.formats.importers.sources import (
    KM,
    square,
)
from tests.formats.samples import problems_of, write
from tests.roads.maps import imported, osm


def stops(*positions):
    return [LocatedStop(f"s{i}", None, y * KM, x * KM) for i, (x, y) in enumerate(positions)]


def road_travel(path, places):
    found = import_roads(path, places)
    return found.seconds, found.metres, found.warnings


@pytest.fixture
def travel(tmp_path):
    def between(xml, a=(0.1, -0.02), b=(0.9, 0.02)):
        return road_travel(write(tmp_path / "map.osm", xml), stops(a, b))

    return between


@pytest.mark.parametrize(
    ("changes", "there", "back"),
    [
        ({}, 800, 800),
        ({"ways_first": True}, 800, 800),
        ({"sign": -1}, 800, 800),
        ({"direct": {"oneway": "yes"}}, 800, 3200),
        ({"direct": {"oneway": "-1"}}, 3200, 800),
        ({"direct": {"access": "private"}}, 800, 800),
        ({"middle": {"barrier": "bollard"}}, 3200, 3200),
        ({"middle": {"barrier": "gate"}}, 800, 800),
        ({"middle": {"barrier": "gate", "access": "no"}}, 3200, 3200),
    ],
)
def test_a_van_keeps_to_the_roads_that_it_may_use(travel, changes, there, back):
    _, metres, warnings = travel(square(**changes))
    assert metres[0][1] == pytest.approx(there, rel=0.04)
    assert metres[1][0] == pytest.approx(back, rel=0.04)
    assert (metres[0][0], warnings) == (0, [])


def test_a_van_takes_the_faster_way_though_it_is_longer(travel):
    seconds, metres, _ = travel(square({"maxspeed": "5"}), (0, 0), (1, 0))
    assert (seconds[0][1], metres[0][1]) == (pytest.approx(360, abs=1), 3000)


def test_a_stop_far_from_any_road_is_named_and_still_reached(travel):
    _, metres, [warning] = travel(square(), (0, 0), (2, 0))
    assert "s1 is 1,000 m" in warning
    assert metres[0][1] == 1000 + 1300


def test_a_map_of_another_place_is_refused(travel):
    assert "no road within" in problems_of(travel, square(), (500, 0), (501, 0))[0].message


def test_packed_files_give_the_same_times(travel, tmp_path):
    expected = travel(square(), (0, 0), (1, 1))
    (tmp_path / "map.osm.gz").write_bytes(gzip.compress(square().encode()))
    with osmium.SimpleWriter(tmp_path / "map.osm.pbf") as writer:
        for item in osmium.FileProcessor(tmp_path / "map.osm"):
            writer.add(item)
    for name in ("map.osm.gz", "map.osm.pbf"):
        assert road_travel(tmp_path / name, stops((0, 0), (1, 1))) == expected


@pytest.mark.parametrize("name", ["map.osm", "map.osm.pbf", "map.osm.gz", "map.png"])
def test_a_file_that_is_no_map_is_refused(tmp_path, name):
    [problem] = problems_of(road_travel, write(tmp_path / name, square()[:99]), stops((0, 0)))
    assert "OpenStreetMap" in problem.message


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"highway": "footway"}, (0, 0)),
        ({"highway": "track"}, (0, 0)),
        ({"highway": "track", "motorcar": "yes"}, (15, 15)),
        ({"highway": "motorway"}, (90, 0)),
        ({"highway": "primary", "junction": "roundabout"}, (50, 0)),
        ({"highway": "primary", "maxspeed": "40"}, (34, 34)),
        ({"highway": "primary", "maxspeed": "25 mph"}, (34.2, 34.2)),
        ({"highway": "primary", "maxspeed": "none", "maxspeed:backward": "20"}, (50, 17)),
        ({"highway": "primary", "surface": "gravel"}, (20, 20)),
        ({"highway": "service", "access": "no", "motor_vehicle": "destination"}, (15, 15)),
        ({"highway": "service", "access": "yes", "motor_vehicle": "forestry"}, (0, 0)),
    ],
)
def test_tags_set_the_speed_each_way(tags, expected):
    assert speeds(tags) == pytest.approx(expected, abs=0.1)


# From s to t it is 1.2 km by the road under test, through the node m, and 3.2 km round it.
BLOCK = {"s": (-0.1, 0), "a": (0, 0), "b": (1, 0), "t": (1.1, 0), "c": (0, 1), "d": (1, 1)}
ENDS = {"s": BLOCK["s"], "t": BLOCK["t"]}


def over_the_block(folder, road=None, node=None, stops=ENDS):
    ways = {"sa": {}, "amb": road or {}, "bt": {}, "acdb": {}}
    return imported(folder, osm(BLOCK | {"m": (0.5, 0, node or {})}, ways), stops)


@pytest.mark.parametrize(
    ("node", "metres"),
    [
        *(({"barrier": kind}, 3200) for kind in ("debris", "log", "rope", "yes", "kerb", "new")),
        *(({"barrier": kind}, 1200) for kind in ("cattle_grid", "toll_booth", "lift_gate")),
        ({"barrier": "kerb", "kerb": "flush"}, 1200),
        ({"barrier": "debris", "access": "yes"}, 3200),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, 1200),
        ({"barrier": "gate", "locked": "yes"}, 3200),
        ({"barrier": "gate", "access": "private"}, 3200),
        ({"barrier": "height_restrictor", "maxheight": "2"}, 3200),
        ({"barrier": "height_restrictor", "maxheight": "3.5"}, 1200),
        ({"motor_vehicle": "no"}, 3200),
    ],
)
def test_only_a_barrier_that_is_known_to_be_passable_is_passed(tmp_path, node, metres):
    assert over_the_block(tmp_path, node=node).metres == [[0, metres], [metres, 0]]


@pytest.mark.parametrize(
    "road",
    [
        {"access": "psv"},
        {"access": "no", "psv": "yes"},
        {"motor_vehicle": "bus"},
        {"highway": "busway"},
        {"access": "private"},
        {"motor_vehicle": "destination"},
        {"highway": "construction"},
        {"impassable": "yes"},
        {"maxwidth": "1.7 m"},
    ],
)
def test_a_road_for_other_traffic_is_no_short_cut(tmp_path, road):
    assert over_the_block(tmp_path, road).metres[0][1] == 3200


def test_the_summary_counts_what_is_not_driven_and_credits_the_map(tmp_path):
    summary = over_the_block(tmp_path, {"access": "psv"}, {"barrier": "log"}).summary
    assert "3.2 km of road open" in summary and "1.0 km closed" in summary
    assert "1 log" in summary and "OpenStreetMap" in summary


@pytest.mark.parametrize(
    ("road", "node"),
    [
        ({"motor_vehicle:conditional": "no @ (Nov-May)"}, {}),
        ({"seasonal": "summer"}, {}),
        ({"winter_service": "no"}, {}),
        ({"construction": "primary"}, {}),
        ({}, {"barrier": "gate", "access:conditional": "no @ winter"}),
    ],
)
def test_a_seasonal_closure_is_warned_of_where_a_trip_uses_the_road(tmp_path, road, node):
    [warning] = over_the_block(tmp_path, road | {"name": "High Pass"}, node).warnings
    assert "High Pass" in warning and "=".join([*(road | node).items()][-1]) in warning
    elsewhere = {"c": BLOCK["c"], "d": BLOCK["d"]}
    assert over_the_block(tmp_path, road, node, elsewhere).warnings == []


def across_a_river(folder, *far_bank, gate=None):
    """The house is 150 m from the depot, and 4.15 km by the bridge."""
    nodes = {"a": (0, 0), "b": (2, 0), "c": (2, 0.15), "g": (1, 0.15, gate or {}), "h": (0, 0.15)}
    ways = {"abc": {}, "cg": far_bank[0], "gh": far_bank[-1]}
    return imported(folder, osm(nodes, ways), {"depot": nodes["a"], "house": nodes["h"]})


@pytest.mark.parametrize(
    ("far_bank", "gate"),
    [
        ([{"access": "private"}], None),
        ([{"motor_vehicle": "permit"}, {"access": "customers"}], None),
        ([{"access": "private"}, {}], None),
        ([{}], {"barrier": "gate", "access": "private"}),
    ],
)
def test_the_first_and_last_stretch_may_be_private(tmp_path, far_bank, gate):
    found = across_a_river(tmp_path, *far_bank, gate=gate)
    assert (found.metres, found.warnings) == ([[0, 4150], [4150, 0]], [])


@pytest.mark.parametrize(
    ("far_bank", "gate"),
    [({"access": "no"}, None), ({"highway": "track"}, None), ({}, {"barrier": "block"})],
)
def test_passing_over_the_nearest_road_is_warned_of_and_not_free(tmp_path, far_bank, gate):
    found = across_a_river(tmp_path, far_bank, gate=gate)
    [warning] = found.warnings
    assert "house is 150 m" in warning and "its nearest road, 0 m away" in warning
    assert found.metres[0][1] == 195


# Turning from a into n at the crossroads x is 2 km. Going on by e and r is 4 km.
CROSSROADS = {"a": (-1, 0), "x": (0, 0), "m": (0.1, 0), "e": (1, 0), "r": (1, 1), "n": (0, 1)}
CROSSING = {"ax": {}, "xm": {}, "mern": {}, "xn": {}}


@pytest.mark.parametrize(
    ("restriction", "metres"),
    [
        (("ax", "x", "xn", {"restriction": "no_left_turn"}), 4000),
        (("ax", "x", "xm", {"restriction": "only_straight_on"}), 4000),
        (("ax", "x", "xn", {"restriction:motorcar": "no_left_turn"}), 4000),
        (("ax", "x", "xn", {"restriction:conditional": "no_left_turn @ (07:00-09:00)"}), 4000),
        (("ax", "x", "xn", {"restriction": "no_left_turn", "except": "psv"}), 4000),
        (("ax", "x", "xn", {"restriction": "no_left_turn", "except": "motorcar"}), 2000),
        (("ax", "x", "xn", {"restriction:hgv": "no_left_turn"}), 2000),
        (("ax", "xm", "mern", {"restriction": "only_straight_on"}), 4000),
    ],
)
def test_a_turn_ban_holds_and_is_not_evaded_by_turning_round(tmp_path, restriction, metres):
    stops = {"a": CROSSROADS["a"], "n": CROSSROADS["n"]}
    found = imported(tmp_path, osm(CROSSROADS, CROSSING, [restriction]), stops)
    assert (found.metres, found.warnings) == ([[0, metres], [2000, 0]], [])


def test_a_ban_through_a_way_binds_only_those_who_drive_all_of_it(tmp_path):
    nodes = CROSSROADS | {"s": (0, -1)}
    ban = ("ax", "xm", "mern", {"restriction": "no_straight_on"})
    stops = {"a": nodes["a"], "s": nodes["s"], "goal": (0.5, 0)}
    # The road from s is one-way at its end, so that no van can turn round there.
    ways = CROSSING | {"sx": {"oneway": "yes"}, "as": {"maxspeed": "5"}}
    metres = imported(tmp_path, osm(nodes, ways, [ban]), stops).metres
    assert (metres[0][2], metres[1][2]) == (4500, 1500)


def test_bans_that_leave_no_way_or_make_no_sense_are_warned_of(tmp_path):
    bans = [
        ("ax", "x", "xn", {"restriction": "no_left_turn"}),
        ("ax", "n", "xn", {"restriction": "no_entry"}),
    ]
    xml = osm(CROSSROADS, {"ax": {}, "xn": {}}, bans)
    found = imported(tmp_path, xml, {"a": CROSSROADS["a"], "n": CROSSROADS["n"]})
    assert found.metres == [[0, None], [2000, 0]]
    assert "from a to n" in found.warnings[0] and "relation 2" in found.warnings[1]


def test_a_large_network_keeps_the_near_roads_and_those_that_join_the_stops(tmp_path, monkeypatch):
    monkeypatch.setattr(choosing, "KEPT_POINTS", 2)
    nodes = {"a": (0, 0), "b": (0, 9), "c": (1, 9), "d": (1, 0), "e": (9, 9), "f": (-0.3, 0)}
    ways = {name: {"highway": "residential"} for name in ("ab", "bc", "cd", "ce", "af")}
    found = imported(tmp_path, osm(nodes, ways), {"a": nodes["a"], "d": nodes["d"]})
    assert found.metres[0][1] == pytest.approx(19_000, abs=2)
    assert "19.3 km of road open" in found.summary and "kept of 27.3 km" in found.summary


def test_a_feeds_stretches_are_joined_into_lines_between_junctions():
    points = [(0.001 * i, 0.002 * (i % 3)) for i in range(8)]
    fork, ring = [(0, 1), (1, 2), (2, 3), (2, 4), (1, 0)], [(5, 6), (6, 7), (7, 5)]
    roads = map_of_shapes(points, fork + ring, "Sample Bus")
    assert sorted(RoadLines.unpacked(roads.packed).sizes) == [2, 2, 3, 4]
    assert not roads.routable and map_of_shapes(points, [], "Sample Bus") is None
