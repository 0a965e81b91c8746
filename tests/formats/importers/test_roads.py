import gzip

import osmium
import pytest

from konsai.formats.importers.roads.rules import speeds
from konsai.formats.importers.roads.travel import road_travel
from konsai.formats.importers.stop_rows import LocatedStop
from tests.formats.importers.sources import (
    KM,
    square,
)
from tests.formats.samples import problems_of, write


def stops(*positions):
    return [LocatedStop(f"s{i}", None, y * KM, x * KM) for i, (x, y) in enumerate(positions)]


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
