import pytest

from konsai.formats.importers.cordeau import read_cordeau
from konsai.formats.importers.new_area import ImportOptions, new_area
from konsai.formats.importers.stop_rows import LocatedStop
from tests.formats.importers.sources import COUNTING_NODES
from tests.formats.samples import problems_of, write


def area_at(*positions, **options):
    places = [LocatedStop(f"s{i}", None, *position) for i, position in enumerate(positions)]
    return new_area(places, "here", None, ImportOptions(**options))


@pytest.mark.parametrize(
    ("position", "zone", "currency", "ride"),
    [
        ((35.2, -101.83), "America/Chicago", "USD", 300),
        ((31.76, -106.4), "America/Denver", "USD", 300),
        ((24.46, 122.99), "Asia/Tokyo", "JPY", 300),
        ((42.88, -8.54), "Europe/Madrid", "EUR", 300),
        ((37.88, 127.73), "Asia/Seoul", "KRW", 1500),
    ],
)
def test_a_new_area_has_its_true_zone_and_a_fare_in_its_own_money(position, zone, currency, ride):
    area = area_at(position).area
    assert (area.timezone, area.tariff.currency, area.tariff.list.ride) == (zone, currency, ride)
    assert area.tariff.cost_per_km == ride / 3
    assert (area.travel_spread, area.idle) == (0.2, "return")


def test_stops_whose_clocks_differ_need_a_zone_to_be_chosen():
    across_the_river = (32.46, -84.98), (32.6, -85.48)
    [problem] = problems_of(area_at, *across_the_river)
    assert "America/New_York and America/Chicago" in problem.message
    assert "--timezone" in problem.message
    assert area_at(*across_the_river, timezone="America/Chicago").area.timezone == "America/Chicago"


def test_a_border_with_one_clock_on_both_sides_needs_no_choice():
    assert area_at((48.57, 7.82), (48.58, 7.75), (48.6, 7.7)).area.timezone == "Europe/Paris"


def test_what_cannot_be_known_is_said():
    assert "lie at sea" in area_at((30, -40)).warnings[0]
    assert "local currency is not known" in area_at((47.9, 106.9)).read[-1]


def test_a_benchmark_instance_gets_none_of_a_new_areas_settings(tmp_path):
    area = read_cordeau(write(tmp_path / "tiny.txt", COUNTING_NODES)).area
    assert (area.tariff.list, area.travel_spread, area.idle) == (None, 0, "stay")
