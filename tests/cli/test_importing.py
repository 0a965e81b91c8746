from pathlib import Path

from konsai.formats.area_file import load_area
from konsai.formats.requests.any_file import load_requests
from tests.formats.importers.sources import (
    COUNTING_NODES,
    KM,
    square,
    zipped,
)
from tests.formats.samples import write


def test_an_instance_becomes_an_area_and_requests(konsai):
    source = write(Path("tiny.txt"), COUNTING_NODES.replace("0  480", "0 1440"))
    run = konsai("import", "cordeau", source, "--out", "new/day")
    assert (run.status, "route-duration" in run.err) == (0, True)
    assert len(load_requests("new/day/requests.jsonl", load_area("new/day/area.json"))) == 2


def test_several_instances_get_a_folder_each_or_none_at_all(konsai):
    sources = [write(Path(name), COUNTING_NODES) for name in ("one.txt", "two.txt")]
    assert konsai("import", "cordeau", *sources, "missing.txt", "--out", "out").status == 2
    assert not Path("out").exists()
    assert konsai("import", "cordeau", *sources, "--out", "out").status == 0
    assert [load_area(f"out/{name}/area.json").id for name in ("one", "two")] == ["one", "two"]


def test_a_feed_has_no_requests_and_says_that_its_times_are_estimates(konsai):
    run = konsai("import", "gtfs", zipped(Path("feed.zip")), "--out", "out", "--id", "town")
    assert "town: 3 stops, 1 van" in run.out
    assert "estimated from the straight line" in run.err
    assert [path.name for path in Path("out").iterdir()] == ["area.json"]


def test_roads_give_each_direction_its_own_distance(konsai):
    stops = write(Path("stops.csv"), f"id,lat,lon\na,0,{0.25 * KM:.7f}\nb,0,{0.75 * KM:.7f}")
    roads = write(Path("map.osm"), square({"oneway": "yes"}))
    run = konsai("import", "csv", stops, "--roads", roads, "--timezone", "UTC", "--out", "out")
    assert (run.status, run.err) == (0, "")
    assert load_area("out/area.json").travel.distance_m == [[0, 500], [3500, 0]]


def test_importing_again_keeps_every_edited_file(konsai):
    command = ("import", "gtfs", zipped(Path("feed.zip")), "--out", ".")
    for edit in ("first edit", "second edit"):
        write(Path("area.json"), edit)
        konsai(*command)
    konsai(*command)
    kept = [path.read_text() for path in sorted(Path().glob("*.bak"))]
    assert kept == ["first edit", "second edit"]


def test_a_guessed_encoding_is_a_warning_in_plain_words(konsai):
    stops = write(Path("stops.csv"), "name,lat,lon\nMühle,50,11", "cp1252")
    assert "warning: stops.csv: read as cp1252" in konsai("import", "csv", stops, "--out", ".").err


def test_an_out_folder_that_is_a_file_is_refused(konsai):
    feed = zipped(Path("feed.zip"))
    for out in (feed, feed / "below"):
        run = konsai("import", "gtfs", feed, "--out", out)
        assert (run.status, f"error: {out}" in run.err) == (2, True)
