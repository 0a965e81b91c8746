from pathlib import Path

from konsai.formats.area_file import load_area
from tests.formats.importers.valley_feed import feed


def test_an_imported_area_exports_and_imports_back(konsai):
    first = konsai("import", "gtfs", feed(Path()), "--timetable", "--out", "first")
    assert "timetable: 1 trip" in first.out
    run = konsai("export", "gtfs", "first/area.json", "--out", "new/van.zip", "--days", 7)
    assert (run.status, "valley: 3 stops, 1 trip" in run.out) == (0, True)
    assert "warning: GTFS needs a URL" in run.err
    assert konsai("import", "gtfs", "new/van.zip", "--out", "second").status == 0
    assert load_area("second/area.json").stops == load_area("first/area.json").stops


def test_a_bad_flag_is_named_and_nothing_is_written(konsai):
    run = konsai("export", "gtfs", "area.json", "--out", "van.zip", "--booking-url", "van.example")
    assert (run.status, "error: --booking-url: 'van.example' is not" in run.err) == (2, True)
    assert konsai("import", "csv", "stops.csv", "--timetable", "--out", ".").err.count("GTFS") == 1
    assert list(Path().iterdir()) == []
