import json
import zipfile

import pytest

from konsai.formats.importers.gtfs import read_gtfs
from konsai.formats.importers.new_area import ImportOptions
from konsai.formats.requests.stop_names import StopNames
from konsai.model.request import Request
from konsai.model.resolve import resolve_request
from tests.formats.importers.valley_feed import (
    CALLS,
    at,
    calls,
    feed,
    imported,
    lines,
    stops,
    warned,
)
from tests.formats.samples import leg, places, problems_of, request

HEADER = "stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station"
STANDARD = "table_name,field_name,language,translation,record_id,field_value"


def poles(folder, *rows, **tables):
    return imported(folder, stops=lines(HEADER, *rows), stop_times=None, **tables)


def test_the_poles_of_a_stop_are_one_place_that_each_id_names(tmp_path):
    area = poles(
        tmp_path,
        f"S,駅前,{at(0, 0)},1,",
        f"S1,駅前 1番,{at(0, 0)},0,S",
        f"S2,駅前 2番,{at(0.3, 0)},0,S",
        f"up,霞ヶ丘,{at(2, 0)},,",
        f"down,霞ケ丘,{at(2.1, 0)},,",
    ).area
    assert [(s.id, s.name, s.poles, s.aliases) for s in area.stops] == [
        ("S1", "駅前", ["S2", "S"], ["駅前 1番", "駅前 2番"]),
        ("up", "霞ヶ丘", ["down"], ["霞ケ丘"]),
    ]
    assert StopNames(area).id_of("駅前") == "S1"
    by_poles = Request.parse(request(legs=[leg(**{"from": "S2", "to": "down"})]))
    [resolved] = resolve_request(area, by_poles).legs
    assert (resolved.origin, resolved.destination) == ("S1", "up")


def test_stops_of_one_name_that_are_a_walk_apart_stay_apart_and_are_told_apart(tmp_path):
    result = poles(tmp_path, *(f"p{i},School,{at(0.2 * i, 0)},," for i in range(3)))
    assert [(stop.id, stop.poles) for stop in result.area.stops] == [("p0", ["p1"]), ("p2", [])]
    assert warned(result, "share a name", "School (p0, p2)")


def test_two_feeds_share_a_stop_and_a_station_id_never_takes_a_poles(tmp_path):
    first = lines(HEADER, f"7,Mill,{at(0, 0)},1,", f"1,Mill,{at(0, 0)},0,7")
    second = lines(HEADER, f"m,Mill,{at(0.05, 0)},,", f"7,Farm,{at(3, 0)},,", f"1,Inn,{at(5, 0)},,")
    feeds = [feed(tmp_path, n, stops=s, stop_times=None) for n, s in (("a", first), ("b", second))]
    result = read_gtfs(feeds, ImportOptions())
    assert [(s.id, s.poles) for s in result.area.stops] == [("1", ["m"]), ("7", []), ("2:1", [])]
    assert warned(result, "b.zip", "2:1")


def test_the_limit_on_stops_counts_places_and_not_poles(tmp_path, monkeypatch):
    monkeypatch.setattr("konsai.formats.importers.gtfs_feed.places.MAX_STOPS", 2)
    rows = [f"{n}{side},Stop {n},{at(n, 0)},," for n in range(3) for side in "ab"]
    assert len(poles(tmp_path, *rows[:4]).area.stops) == 2
    assert "limit of 2 stops" in problems_of(poles, tmp_path, *rows)[0].message


def test_a_missing_column_is_named_once(tmp_path):
    problems = problems_of(imported, tmp_path, stops=lines("stop_id,stop_lat", "1,36", "2,36"))
    assert places(problems) == [(1, "stop_lon")]


def test_a_repeated_pole_is_refused_with_both_lines(tmp_path):
    [problem] = problems_of(poles, tmp_path, f"1,A,{at(0, 0)},,", f"1,B,{at(1, 0)},,")
    assert (places([problem]), "line 2" in problem.message) == ([(3, "stop_id")], True)


@pytest.mark.parametrize(
    "translations",
    [
        [
            "trans_id,lang,translation",
            "熊倉,ja,熊倉",
            "熊倉,ja-Hrkt,くまくら",
            "熊倉,en-US,Kumakura",
            "熊倉,ko,구마쿠라",
        ],
        [
            STANDARD,
            "stops,stop_name,ja-Hrkt,くまくら,,熊倉",
            "stops,stop_name,en,Bear Store,,熊倉",
            "stops,stop_name,en,Kumakura,k,",
            "stops,stop_name,ko,구마쿠라,k,",
            "stops,stop_desc,en,By the bridge,k,",
            "routes,route_long_name,en,Kumakura Line,,熊倉",
        ],
    ],
)
def test_readings_and_english_names_become_aliases(tmp_path, translations):
    result = poles(tmp_path, f"k,熊倉,{at(0, 0)},,", translations=lines(*translations))
    assert result.area.stops[0].aliases == ["くまくら", "Kumakura"]
    assert StopNames(result.area).id_of("kumakura") == "k"
    assert warned(result, "names in ko are not kept")


def test_a_stations_translation_holds_for_its_poles(tmp_path):
    translations = lines(STANDARD, "stops,stop_name,en,Station,S,")
    rows = f"S,駅,{at(0, 0)},1,", f"1,駅,{at(0, 0)},0,S"
    assert poles(tmp_path, *rows, translations=translations).area.stops[0].aliases == ["Station"]


def test_stops_that_no_trip_uses_are_kept_and_named(tmp_path):
    result = imported(
        tmp_path,
        stops=stops(hut=(3, 0), inn=(4, 0)),
        stop_times=lines(
            f"{CALLS},location_group_id", *calls(west="09:00", east="09:10"), "f,1,,,,g"
        ),
        location_group_stops=lines("location_group_id,stop_id", "g,north", "g,inn", "idle,hut"),
    )
    assert len(result.area.stops) == 5
    assert warned(result, "no trip uses 1 stop", ": Hut (hut)")


def with_zone(path):
    zone = {"id": "z1", "properties": {"stop_name": "Upper valley"}}
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("locations.geojson", json.dumps({"features": [zone]}))
    return [path]


def test_zones_are_named(tmp_path):
    assert warned(read_gtfs(with_zone(feed(tmp_path)), ImportOptions()), "Upper valley ('z1')")


@pytest.mark.parametrize("no_stops", [None, "", HEADER])
def test_a_feed_of_zones_alone_is_refused_as_what_it_is(tmp_path, no_stops):
    [problem] = problems_of(read_gtfs, with_zone(feed(tmp_path, stops=no_stops)), ImportOptions())
    assert "GTFS-Flex feed with 1 zone (Upper valley" in problem.message
