import re
import struct
import zipfile

import pytest

from konsai.formats.importers.gtfs import read_gtfs
from konsai.formats.importers.gtfs_feed import archive
from konsai.formats.importers.new_area import ImportOptions
from tests.formats.importers.valley_feed import VALLEY, feed, imported, lines, warned
from tests.formats.samples import problems_of

FARES = "fare_id,price,currency_type"


def test_an_import_says_how_it_took_each_column_and_which_files_it_did_not_use(tmp_path):
    routes = lines("route_id,route_color,route_url", "r,FF0000,")
    read = [line.strip() for line in imported(tmp_path, routes=routes, transfers="a,b").read]
    assert {"stop_times.txt: 3 rows", "route_color: not used", "stop_name: name"} <= set(read)
    assert "not used: calendar.txt, transfers.txt" in read
    assert not any("route_url" in line for line in read)


@pytest.mark.parametrize(
    ("table", "text", "place"),
    [
        ("shapes", VALLEY["shapes"] + "ridge,9,north,138\n", "shapes.txt: line 6: shape_pt_lat"),
        ("stop_times", VALLEY["stop_times"] + "t,9,nowhere,,\n", "line 5: stop_id: 'nowhere'"),
        ("stop_times", "trip,stop\n1,2\n", "stop_times.txt: line 1: trip_id"),
        ("stop_times", "t,9,east,9:20:00,\n" + VALLEY["stop_times"], "line 1: stands above"),
        ("trips", 'trip_id,trip_headsign\nt,"West\nu,East\nv,North"\n', "line 2: a quotation"),
        ("translations", 'trans_id,lang,translation\nWest,en,"W\n', "translations.txt: line 2"),
        ("fare_attributes", lines(FARES, "a,1.5,JPY"), "fare_attributes.txt: line 2: price"),
        ("fare_attributes", lines(FARES, "a,1,000,JPY"), "line 2: has more cells"),
    ],
)
def test_a_fault_in_a_table_that_the_area_can_do_without_is_a_warning(tmp_path, table, text, place):
    result = imported(tmp_path, **{table: text})
    assert (len(result.area.stops), warned(result, place)) == (3, True)


def test_tables_that_a_spreadsheet_saved_give_the_same_area(tmp_path):
    saved = {
        name: "\ufeff" + text.replace(",", ";").replace("\n", "\r\n\r\n")
        for name, text in VALLEY.items()
    }
    assert imported(tmp_path, True, **saved).area == imported(tmp_path, True).area


def test_whole_numbers_may_be_written_as_a_data_frame_writes_them(tmp_path):
    floats = {
        name: re.sub(r",(\d+)(?=,|\n)", r",\1.0", VALLEY[name])
        for name in ("routes", "shapes", "stop_times", "calendar")
    }
    assert imported(tmp_path, True, **floats).area == imported(tmp_path, True).area


def test_a_feed_past_its_limits_is_refused_or_loses_the_large_table(tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "LARGEST_FILE", archive.MIB)
    monkeypatch.setattr(archive, "LARGEST_FEED", 3 * archive.MIB)
    assert warned(imported(tmp_path, shapes=" " * 2 * archive.MIB), "shapes.txt", "limit of 1 MiB")
    [problem] = problems_of(imported, tmp_path, shapes=" " * 3 * archive.MIB)
    assert "unpacks to more than the limit of 3 MiB" in problem.message


def test_a_zip_that_understates_a_size_is_refused(tmp_path):
    path = feed(tmp_path, stops=" " * 5_000_000)
    path.write_bytes(path.read_bytes().replace(struct.pack("<I", 5_000_000), struct.pack("<I", 50)))
    assert "zip that can be read" in problems_of(read_gtfs, [path], ImportOptions())[0].message


def test_a_zip_that_cannot_be_unpacked_within_a_limit_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "f.zip", "w", zipfile.ZIP_BZIP2) as packed:
        packed.writestr("stops.txt", VALLEY["stops"])
    assert "bzip2" in problems_of(read_gtfs, [tmp_path / "f.zip"], ImportOptions())[0].message


@pytest.mark.parametrize(
    ("tables", "currency", "ride"),
    [
        ({}, "JPY", 300),
        ({"fare_attributes": lines(FARES, "a,100,JPY", "b,500,JPY", "c,900,JPY")}, "JPY", 500),
        ({"fare_attributes": lines(FARES, "free,0,JPY")}, "JPY", 0),
        (
            {
                "fare_attributes": lines(FARES, "near,1.75,USD", "far,4,USD", "pass,60,USD"),
                "fare_rules": lines("fare_id,route_id", "near,1", "near,2", "far,3"),
            },
            "USD",
            175,
        ),
        (
            {
                "fare_products": lines("fare_product_id,amount,currency", "a,2.4,EUR", "a,1.2,EUR"),
                "fare_leg_rules": lines("fare_product_id", "a"),
            },
            "EUR",
            240,
        ),
    ],
)
def test_the_fare_starts_from_the_feeds_middle_one(tmp_path, tables, currency, ride):
    tariff = imported(tmp_path, **tables).area.tariff
    assert (tariff.currency, tariff.list.ride, tariff.list.provisional) == (currency, ride, True)
    assert ride % tariff.list.round_to == 0
