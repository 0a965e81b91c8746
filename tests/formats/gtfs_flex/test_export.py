import csv
import io
import json
import zipfile
from datetime import date, timedelta

import pytest
from gtfs_validator.cli import main as validate

from konsai.formats.gtfs_flex.export import export_gtfs
from konsai.formats.gtfs_flex.publication import Publication
from konsai.formats.importers.gtfs import read_gtfs
from konsai.formats.importers.new_area import ImportOptions
from tests.formats.samples import area, problems_of, van

MONDAY = date(2030, 4, 1)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
STOPS = [
    {"id": "a", "name": "役場前", "lat": 36.1, "lon": 138.7, "aliases": ["やくばまえ", "Office"]},
    {"id": "b", "name": 'Mill, "old"', "lat": 36.11, "lon": 138.71},
    {"id": "c", "name": "役場前", "lat": 36.1001, "lon": 138.7},
    {"id": "group-1", "name": "駅", "lat": 36.2, "lon": 138.8},
]
HOUSE = {
    "id": "h",
    "name": "見本宅",
    "lat": 36.3,
    "lon": 138.9,
    "house": True,
    "aliases": ["みほん"],
}
LUNCH = {"stop": "a", "earliest": "12:00", "latest": "12:15", "duration_s": 3600}
ZONED = {"ride": 300, "categories": {"child": 0.5}, "zones": [{"a": ["group-1"], "ride": 505}]}
FULL = {
    "stops": [STOPS[0], STOPS[1] | {"closed": ["2030-04-03"]}, *STOPS[2:]],
    "vehicles": [
        van(days=["mon", "tue", "wed", "thu", "fri"], off=["2030-04-04"], breaks=[LUNCH]),
        van(id="late", days=["fri"], shift={"start": "11:00", "end": "25:00"}),
        van(id="lorry", capacity={"parcel": 9}),
    ],
    "closed": ["2030-04-02"],
    "holidays": "JP",
    "booking": {"notice_s": 1790, "opens_days": 14},
    "tariff": {"list": ZONED},
}


def exported(publication=None, **changes):
    return export_gtfs(
        area(**{"stops": STOPS} | changes), Publication.parse(publication or {}), MONDAY
    )


def tables(feed):
    with zipfile.ZipFile(io.BytesIO(feed.data)) as archive:
        texts = {name[:-4]: archive.read(name).decode() for name in archive.namelist()}
    return {name: list(csv.DictReader(io.StringIO(text))) for name, text in texts.items()}


def rides_on(feed, day):
    """The hours and the stops of each trip, as a planner would read them."""
    stamp, weekday = f"{day:%Y%m%d}", WEEKDAYS[day.weekday()]
    running = {
        row["service_id"]: row[weekday] == "1" and row["start_date"] <= stamp <= row["end_date"]
        for row in feed.get("calendar", [])
    }
    for row in feed.get("calendar_dates", []):
        if row["date"] == stamp:
            running[row["service_id"]] = row["exception_type"] == "1"
    trips = {row["trip_id"] for row in feed["trips"] if running.get(row["service_id"])}
    return sorted(
        (
            f"{row['start_pickup_drop_off_window'][:5]}-{row['end_pickup_drop_off_window'][:5]}",
            sum(
                s["location_group_id"] == row["location_group_id"]
                for s in feed["location_group_stops"]
            ),
        )
        for row in feed["stop_times"]
        if row["trip_id"] in trips and row["pickup_type"] == "2"
    )


@pytest.mark.parametrize(
    ("publication", "changes"),
    [
        ({}, {}),
        ({"agency": "谷の\u3000バン", "url": "https://example.org/谷", "phone": "000-0000"}, FULL),
        (
            {"days": 1, "language": "en", "booking_url": "https://example.org/book"},
            {
                "stops": [stop | {"name": " Two\nlines "} for stop in STOPS],
                "booking": {"notice_s": 60, "cutoff": {"time": "07:00"}, "opens_days": 0},
                "tariff": {"currency": "EUR", "list": {"ride": 250}},
            },
        ),
    ],
)
def test_a_validator_finds_no_error(tmp_path, publication, changes):
    (tmp_path / "feed.zip").write_bytes(exported(publication, **changes).data)
    validate(["-i", str(tmp_path / "feed.zip"), "-o", str(tmp_path), "-d", str(MONDAY), "-svu"])
    report = json.loads((tmp_path / "report.json").read_text())
    assert [notice for notice in report["notices"] if notice["severity"] == "ERROR"] == []
    assert report["summary"]["counts"]["Stops"] == len(STOPS)
    assert json.loads((tmp_path / "system_errors.json").read_text())["notices"] == []


def test_it_imports_back_with_the_same_stops_and_fare(tmp_path):
    (tmp_path / "feed.zip").write_bytes(exported(tariff={"list": {"ride": 450}}).data)
    back, _, warnings = read_gtfs([tmp_path / "feed.zip"], ImportOptions())
    assert (back.stops, back.tariff.list.ride) == (area(stops=STOPS).stops, 450)
    assert not any("no trip uses" in warning for warning in warnings)


def test_a_plain_service_is_one_group_two_rows_and_a_same_day_rule():
    feed = tables(exported(booking={"notice_s": 1790, "opens_days": 14}))
    assert (len(feed["location_groups"]), len(feed["trips"])) == (1, 1)
    assert [(r["pickup_type"], r["drop_off_type"]) for r in feed["stop_times"]] == [
        ("2", "1"),
        ("1", "2"),
    ]
    [rule] = feed["booking_rules"]
    assert (rule["booking_type"], rule["prior_notice_duration_min"]) == ("1", "30")
    assert rule["prior_notice_start_day"] == "14"


def test_a_cutoff_is_a_rule_for_an_earlier_day():
    booking = {"notice_s": 3600, "cutoff": {"days_before": 1, "time": "17:00"}}
    [rule] = tables(exported(booking=booking))["booking_rules"]
    assert (rule["booking_type"], rule["prior_notice_last_day"]) == ("2", "1")
    assert (rule["prior_notice_last_time"], "60分前" in rule["message"]) == ("17:00:00", True)


def test_each_date_has_the_hours_of_its_vans_and_its_open_stops():
    feed = tables(exported(**FULL))
    usual = [("08:00-12:15", 4), ("13:00-18:00", 4)]
    assert [rides_on(feed, MONDAY + timedelta(days=n)) for n in range(-3, 8)] == [
        *([], [], []),
        usual,
        [],
        [("08:00-12:15", 3), ("13:00-18:00", 3)],
        [],
        [("08:00-25:00", 4)],
        *([], []),
        usual,
    ]
    showa_day, last = date(2030, 4, 29), date(2031, 3, 31)
    assert [rides_on(feed, day) for day in (showa_day, last, last + timedelta(1))] == [
        [],
        usual,
        [],
    ]


def test_the_fare_is_the_published_one_for_each_pair_and_category():
    feed = tables(exported(tariff={"list": ZONED}))
    zone = {row["stop_id"]: row["zone_id"] for row in feed["stops"]}
    price = {row["fare_id"]: row["price"] for row in feed["fare_attributes"]}
    fare = {(r["origin_id"], r["destination_id"]): price[r["fare_id"]] for r in feed["fare_rules"]}
    pairs = (("a", "b"), ("a", "group-1"), ("group-1", "c"))
    assert [fare[zone[a], zone[b]] for a, b in pairs] == ["300", "505", "505"]
    children = [r["amount"] for r in feed["fare_products"] if r["rider_category_id"] == "child"]
    assert children == ["150", "252"]


def test_houses_leave_no_trace():
    zones = [{"a": ["h"], "b": ["b"], "ride": 100}, *ZONED["zones"], {"a": ["h"], "ride": 900}]
    with_house = FULL | {
        "stops": [HOUSE | {"closed": ["2030-04-08"]}, *FULL["stops"]],
        "vehicles": [v | {"start": "h", "end": "h"} for v in FULL["vehicles"]],
        "tariff": {"list": ZONED | {"zones": zones}},
    }
    assert exported(**with_house).data == exported(**FULL).data


def test_what_is_left_out_or_stands_in_is_warned_of():
    stops = [STOPS[0] | {"aliases": ["やくばまえ", "村役場"]}, STOPS[1], {"id": "c", "name": "Inn"}]
    warnings = "\n".join(exported(stops=stops).warnings)
    for words in ("left out: Inn", "left out 村役場", "stands in", "no fare", "how to book"):
        assert words in warnings


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"stops": [STOPS[0], STOPS[1] | {"house": True}, {"id": "c"}]}, "stops"),
        ({"stops": [*STOPS, STOPS[0] | {"id": "a "}]}, "stops[4].id"),
        ({"vehicles": [van(capacity={"parcel": 4})]}, "vehicles"),
    ],
)
def test_an_area_that_cannot_be_published_is_refused(changes, field):
    assert [problem.field for problem in problems_of(exported, **changes)] == [field]
