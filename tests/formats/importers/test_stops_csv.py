import pytest

from konsai.formats.importers.new_area import ImportOptions
from konsai.formats.importers.stops_csv import read_stops_csv
from konsai.formats.importers.time_zones import likely_zone
from tests.formats.samples import places, problems_of, write

STOPS = "name,lat,lon\n役場,36.0,138.5\n診療所,36.1,138.5\n"


@pytest.fixture
def read(tmp_path):
    def run(*texts, **options):
        paths = [write(tmp_path / f"table{i}.csv", text) for i, text in enumerate(texts)]
        return read_stops_csv(paths, ImportOptions(**options))

    return run


def test_without_roads_travel_is_an_announced_estimate(read):
    area, _, [warning] = read(STOPS, timezone="Asia/Tokyo")
    # A tenth of a degree of latitude is 11,119 m; times 1.3, at 30 km/h.
    assert area.travel.distance_m == [[0, 14456], [14456, 0]]
    assert area.travel.duration_s == [[0, 1735], [1735, 0]]
    assert "straight line" in warning


def test_other_headings_and_decimal_commas_give_the_same_area(read):
    other = "停留所一覧\n経度;緯度;停留所名;住所\n138,5;36,0;役場;x\n138,5;36,1;診療所;y\n"
    area, _, warnings = read(other)
    assert area == read(STOPS).area
    assert "left out '住所'" in warnings[0]


def test_a_table_of_bookings_among_the_sources_becomes_requests(read):
    [request] = read("from,to,pickup_latest\n役場,診療所,2030/4/1 9:00", STOPS).requests
    assert request.first_time.isoformat() == "2030-04-01T09:00:00+09:00"


def test_all_bad_rows_are_named_at_once(read):
    problems = problems_of(read, STOPS + "x,138.5,36.0\ny,0,0\n役場,36.2,138.5\n,36,138\nz,36,\n")
    assert places(problems) == [(4, "lat"), (5, "lat"), (6, "name"), (7, "name"), (8, "lon")]
    assert "swapped" in problems[0].message


def test_a_stop_far_from_the_others_is_named(read):
    assert "Typo is 211 km" in read(STOPS + "Typo,38.0,138.5").warnings[0]
    assert places(problems_of(read, STOPS + "Typo,-36.0,138.5")) == [(4, "lat, lon")]


def test_reading_stops_at_the_first_stop_past_the_limit(read):
    rows = "".join(f"s{i},36,138\n" for i in range(2001))
    assert places(problems_of(read, f"id,lat,lon\n{rows}never read")) == [(2002, None)]


def test_a_bad_option_is_named_as_an_option(read):
    assert places(problems_of(read, STOPS, timezone="Tokyo")) == [(None, "--timezone")]


@pytest.mark.parametrize(
    ("lat", "lon", "zone"),
    [
        (45.4, 141.7, "Asia/Tokyo"),
        (24.3, 124.2, "Asia/Tokyo"),
        (34.2, 129.3, "Asia/Tokyo"),
        (35.2, 129.0, "Asia/Seoul"),
        (42.55, 1.6, "Europe/Andorra"),
        (-34.9, -58.0, "America/Argentina/Buenos_Aires"),
    ],
)
def test_the_zone_is_guessed_from_the_position(lat, lon, zone):
    assert likely_zone(lat, lon) == zone


def test_the_stops_above_a_second_header_are_kept(read):
    imported = read(STOPS + "\n東地区\nid,lon,lat,name\n7,138.6,36.0,駅\n")
    assert [(stop.id, stop.lon) for stop in imported.area.stops][1:] == [
        ("診療所", 138.5),
        ("7", 138.6),
    ]
    assert imported.read[0].endswith("read 3 stops")
