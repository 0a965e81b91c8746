import pytest

from konsai.formats.importers.cordeau import read_cordeau
from tests.formats.importers.sources import (
    COUNTING_NODES,
    COUNTING_REQUESTS,
)
from tests.formats.samples import places, problems_of, write


@pytest.fixture
def read(tmp_path):
    return lambda text: read_cordeau(write(tmp_path / "tiny.txt", text))


def test_a_unit_is_a_kilometre_and_a_minute(read):
    area, requests, warnings = read(COUNTING_REQUESTS)
    assert (area.travel.duration_s[0][1:3], area.travel.distance_m[0][1:3]) == (
        [300, 85],
        [5000, 1414],
    )
    assert [(v.shift.end, v.capacity) for v in area.vehicles] == [("08:00", {"seat": 3})] * 2
    [leg] = requests[0].legs
    assert (leg.origin, leg.destination, requests[0].load) == ("1", "3", {"seat": 2})
    assert (leg.board_s, leg.alight_s, leg.max_ride_s) == (180, 120, 1800)
    assert [f"{time:%H:%M}" for time in leg.stated_times()] == ["00:00", "08:00", "01:40", "01:55"]
    assert (area.promise_s, warnings) == (None, [])


def test_both_header_styles_give_the_same_day(read):
    assert read(COUNTING_NODES) == read(COUNTING_REQUESTS)


def test_a_route_duration_shorter_than_the_shift_is_announced(read):
    area, _, [warning] = read(COUNTING_NODES.replace("0  480", "0 1440"))
    assert area.vehicles[0].shift.end == "24:00"
    assert "route-duration limit of 480" in warning


def test_a_closing_depot_elsewhere_is_where_vans_end(read):
    area = read(COUNTING_REQUESTS.replace("5  0.0  0.0", "5  9.0  0.0")).area
    assert (area.vehicles[0].end, area.travel.distance_m[0][5]) == ("5", 9000)


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ("2 2 480", "2 3 480", (1, "requests")),
        ("2 2 480", "201 2 480", (1, "vehicles")),
        ("2 2 480 3 30", "2 2", (1, None)),
        ("3.0  4.0", "x  4.0", (3, "x")),
        ("3.0  4.0", "3.0  nan", (3, "y")),
        ("30   45", "45   30", (4, "latest")),
        ("2 -2", "2 -1", (5, "load")),
        ("  4  5.0", "  7  5.0", (6, "id")),
    ],
)
def test_a_fault_is_named_by_line_and_field(read, old, new, place):
    assert places(problems_of(read, COUNTING_REQUESTS.replace(old, new))) == [place]


def test_a_file_cut_short_is_refused(read):
    cut = "".join(COUNTING_REQUESTS.splitlines(keepends=True)[:4])
    assert places(problems_of(read, cut)) == [(4, "load")]
