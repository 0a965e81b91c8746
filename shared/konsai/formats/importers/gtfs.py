"""An area from GTFS feeds: its stops, the buses' roads, a starting fare and the timetable."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from konsai.formats.importers.gtfs_feed.agency import Agency, read_agency, written_by_konsai
from konsai.formats.importers.gtfs_feed.fares import read_fares, typical_fare
from konsai.formats.importers.gtfs_feed.feed import Feed
from konsai.formats.importers.gtfs_feed.flex import read_zones
from konsai.formats.importers.gtfs_feed.places import Places
from konsai.formats.importers.gtfs_feed.poles import Pole, read_poles
from konsai.formats.importers.gtfs_feed.shapes import bus_runs
from konsai.formats.importers.gtfs_feed.timetable import check_size, timetable_trips
from konsai.formats.importers.gtfs_feed.trips import Schedule, read_schedule
from konsai.formats.importers.imported import Imported
from konsai.formats.importers.new_area import Buses, ImportOptions, new_area
from konsai.formats.importers.stop_rows import LocatedStop
from konsai.formats.phrases import counted, some_of
from konsai.model.errors import InputError, Problem
from konsai.model.timetable import Timetable


class _Source(NamedTuple):
    feed: Feed
    agency: Agency
    poles: Mapping[str, LocatedStop]
    place_of: Mapping[str, int]
    schedule: Schedule


def read_gtfs(sources: Sequence[str | Path], options: ImportOptions) -> Imported:
    """Each source is a zip or a folder. Several are joined into one area."""
    places = Places()
    feeds = [Feed(Path(source), options.encoding) for source in sources]
    read = [_read(feed, number, places, options) for number, feed in enumerate(feeds, 1)]
    zones = list(dict.fromkeys(source.agency.timezone for source in read))
    if len(zones) > 1:
        message = f"the feeds are in {' and '.join(zones)}; choose one with --timezone"
        raise InputError(Problem(message, "agency_timezone", str(feeds[-1].path)))
    stops = places.stops()
    for source in read:
        _name_unused_stops(source, stops)
    buses = Buses(
        runs=[
            run
            for feed, _, poles, place_of, schedule in ([] if options.roads else read)
            for run in bus_runs(feed, schedule.trips, poles, place_of)
        ],
        fare=typical_fare([price for feed in feeds for price in read_fares(feed)]),
        timetable=_timetable(read, stops, options.today) if options.timetable else None,
        agency=", ".join(dict.fromkeys(filter(None, (source.agency.name for source in read)))),
    )
    first = feeds[0].path
    name = first.resolve().name if first.is_dir() else first.stem
    made = new_area(stops, name, zones[0], options, buses)
    poles = sum(len(source.poles) for source in read)
    account = [line for feed in feeds for line in feed.account()]
    account.append(f"stops: {len(stops):,}, from {counted(poles, 'pole')}")
    warnings = [warning for feed in feeds for warning in feed.warnings]
    return Imported(made.area, [], warnings + made.warnings, [*account, *made.read])


def _read(feed: Feed, number: int, places: Places, options: ImportOptions) -> _Source:
    found = _poles_or_refusal(feed)
    # Konsai writes one row for each place, so two of one name are two places.
    place_of = places.add(feed, number, found, by_name=not written_by_konsai(feed))
    poles = {pole.stop.id: pole.stop for pole in found}
    agency = read_agency(feed, options.timezone)
    schedule = Schedule([], set(), set(), feed.problems_in("stop_times.txt"))
    if options.timetable:
        schedule = read_schedule(feed, poles)
        schedule.faults.raise_any()
    else:
        with feed.or_else("the feed's trips are left out"):
            schedule = read_schedule(feed, poles)
        with feed.or_else("those rows or their trips are left out"):
            schedule.faults.raise_any()
    return _Source(feed, agency, poles, place_of, schedule)


def _poles_or_refusal(feed: Feed) -> list[Pole]:
    poles = read_poles(feed)
    zones = read_zones(feed)
    named = f"{counted(len(zones), 'zone')} ({some_of(zones)})"
    if poles and zones:
        feed.warn(
            f"its GTFS-Flex service in {named} is left out, since Konsai books between stops; "
            "add a stop for each place that is served there"
        )
    if poles:
        return poles
    if zones:
        raise feed.refusal(
            f"is a GTFS-Flex feed with {named} and no stops, and Konsai books between stops; "
            "list the places in a table of stops, and import that"
        )
    if "stops.txt" in feed.names:
        message = "no row is a stop where people board"
        raise feed.problems_in("stops.txt").fatal(1, "location_type", message)
    raise feed.refusal("has no stops.txt, which the area's stops come from")


def _name_unused_stops(source: _Source, stops: Sequence[LocatedStop]) -> None:
    feed, _, _, place_of, schedule = source
    served = {place_of[pole] for pole in schedule.served if pole in place_of}
    unused = [stops[place].label for place in sorted(set(place_of.values()) - served)]
    if unused and schedule.served:
        count = counted(len(unused), "stop")
        feed.warn(f"no trip uses {count}, kept in the area all the same: {some_of(unused)}")


def _timetable(read: list[_Source], stops: Sequence[LocatedStop], today: date | None) -> Timetable:
    trips: dict[str, dict[str, Any]] = {}
    for number, (feed, _, _, place_of, schedule) in enumerate(read, 1):
        stop_of = {pole: stops[place].id for pole, place in place_of.items()}
        for trip in timetable_trips(feed, schedule, stop_of, today or date.today()):
            while trip["id"] in trips:
                trip["id"] = f"{number}:{trip['id']}"
            trips[trip["id"]] = trip
        check_size(feed, len(trips), sum(len(trip["calls"]) for trip in trips.values()))
    try:
        return Timetable.parse({"transfer_s": Timetable().transfer_s, "trips": [*trips.values()]})
    except InputError as error:
        raise error.at(str(read[0].feed.path)) from None
