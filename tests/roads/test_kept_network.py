import base64
import random
import subprocess
import sys
import zlib

import numpy as np
import pytest

from konsai.formats.area_file import area_text, load_area
from konsai.model.area import Area
from konsai.model.errors import InputError
from konsai.roads.drawing import encoded, lines_by_kind
from konsai.roads.new_point import ways_to_point
from tests.formats.samples import problems_of, write
from tests.roads.maps import VALLEY, VALLEY_STOPS, imported, position, valley


@pytest.fixture(scope="module")
def fields(tmp_path_factory):
    return valley(tmp_path_factory.mktemp("valley"))


def test_the_network_comes_back_from_the_areas_file(fields, tmp_path):
    area = Area.parse(fields)
    assert load_area(write(tmp_path / "area.json", area_text(area))) == area
    assert "OpenStreetMap contributors" in area.roads.credit


def test_a_new_point_gets_the_times_that_importing_it_would_give(fields, tmp_path):
    found = imported(tmp_path, VALLEY, VALLEY_STOPS | {"house": (2, 1.4)})
    ways = ways_to_point(Area.parse(fields), **position(2, 1.4))
    assert ways.outward == list(zip(found.seconds[-1], found.metres[-1], strict=True))[:-1]
    assert ways.inward == [(found.seconds[i][-1], found.metres[i][-1]) for i in range(4)]
    assert "400 m from the nearest road" in ways.warning
    assert ways_to_point(Area.parse(fields), **position(2, 4)) is None


def test_a_damaged_network_is_refused_by_name_or_still_works(fields):
    raw, rng, refused = (
        zlib.decompress(base64.b64decode(fields["roads"]["packed"])),
        random.Random(0),
        0,
    )
    for _ in range(150):
        changed = bytearray(raw)
        changed[rng.randrange(len(raw))] = rng.randrange(256)
        roads = fields["roads"] | {"packed": base64.b64encode(zlib.compress(changed)).decode()}
        try:
            area = Area.parse(fields | {"roads": roads})
        except InputError as error:
            refused += error.problems[0].field == "roads.packed"
        else:
            assert any(lines_by_kind(area.roads.packed).values())
            ways_to_point(area, **position(2, 0))
    assert refused > 30


@pytest.mark.parametrize(
    "packed",
    ["", "地図", "AAAA", base64.b64encode(zlib.compress(bytes(70_000_000), 1)).decode()],
    ids=["empty", "not-base64", "not-zlib", "past-the-limit"],
)
def test_text_that_is_no_network_is_refused(fields, packed):
    [problem] = problems_of(Area.parse, fields | {"roads": fields["roads"] | {"packed": packed}})
    assert (problem.field, "--roads" in problem.message) == ("roads.packed", True)


def test_lines_are_written_in_the_published_polyline_format():
    points = np.array([(38.5, -120.2), (40.7, -120.95), (43.252, -126.453), (0, 0), (0, 0.00001)])
    assert encoded(points, np.array([0, 3])) == ["_p~iF~ps|U_ulLnnqC_mqNvxq`@", "???A"]


def test_planning_on_open_roads_does_not_load_the_router(fields, tmp_path):
    path = write(tmp_path / "area.json", area_text(Area.parse(fields)))
    code = (
        "import sys, konsai; konsai.Dispatcher(konsai.load_area(sys.argv[1])); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code, path], text=True).split()
    assert "konsai.dispatcher" in loaded and "scipy" not in loaded
