import pytest

from konsai.formats.importers.gtfs import read_gtfs
from konsai.formats.importers.new_area import ImportOptions
from tests.formats.importers.sources import AGENCY, STOPS, zipped
from tests.formats.samples import places, problems_of, write


def read(*sources, **options):
    return read_gtfs(sources, ImportOptions(**options))


def test_a_feed_gives_its_boarding_places_its_zone_and_a_central_van(tmp_path):
    area, requests, [warning] = read(zipped(tmp_path / "Town Bus.zip"))
    assert {s.id: s.name for s in area.stops} == {"S1": "駅", "2": "Mill, north", "3": "School"}
    assert (area.id, area.timezone, requests) == ("town-bus", "Europe/Berlin", [])
    assert [van.start for van in area.vehicles] == ["2"]
    assert "straight line" in warning


def test_a_folder_and_a_zipped_folder_read_like_a_zip(tmp_path):
    expected = read(zipped(tmp_path / "feed.zip"))
    (tmp_path / "feed").mkdir()
    write(tmp_path / "feed/agency.txt", AGENCY)
    write(tmp_path / "feed/stops.txt", STOPS)
    assert read(tmp_path / "feed").area == expected.area
    assert read(zipped(tmp_path / "feed.zip", "export/feed/")) == expected


def test_joined_feeds_keep_stops_apart_that_share_only_an_id(tmp_path):
    other = zipped(tmp_path / "b.zip", stops=STOPS.replace("50.02", "50.03"))
    area, _, warnings = read(zipped(tmp_path / "a.zip"), other)
    assert [stop.id for stop in area.stops] == ["S1", "2", "3", "2:3"]
    assert any("share a name" in warning and "School" in warning for warning in warnings)


def test_a_bad_row_is_named_inside_the_zip(tmp_path):
    problems = problems_of(read, zipped(tmp_path / "f.zip", stops=STOPS.replace("50.01", "")))
    assert places(problems) == [(6, "stop_lat")]
    assert problems[0].file.endswith("f.zip/stops.txt")


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"stops": None}, "has no stops.txt"),
        ({"agency": None}, "give --timezone"),
        ({"agency": "agency_timezone\nJST"}, "not an IANA time zone"),
        ({"stops": "stop_id,stop_lat,stop_lon,location_type\nS,1,1,1"}, "where people board"),
        ({"stops": " " * (64 * 1024 * 1024 + 1)}, "64 MiB"),
    ],
)
def test_an_unusable_feed_is_refused(tmp_path, tables, words):
    assert words in problems_of(read, zipped(tmp_path / "f.zip", **tables))[0].message


def test_a_zip_cut_short_is_refused(tmp_path):
    path = zipped(tmp_path / "f.zip")
    path.write_bytes(path.read_bytes()[:100])
    assert "zip" in problems_of(read, path)[0].message


def test_a_given_zone_needs_no_agency(tmp_path):
    assert read(zipped(tmp_path / "f.zip", agency=None), timezone="UTC").area.timezone == "UTC"
