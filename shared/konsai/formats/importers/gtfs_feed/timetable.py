"""A feed's trips as those of an area's timetable."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date
from typing import Any

from konsai.formats.importers.gtfs_feed.calendars import carried_on, read_services
from konsai.formats.importers.gtfs_feed.feed import ABOVE_ZERO, Feed, whole_in
from konsai.formats.importers.gtfs_feed.trips import (
    BY_ARRANGEMENT,
    NOBODY,
    FeedCall,
    FeedTrip,
    Schedule,
    time_in,
)
from konsai.formats.phrases import counted, some_of
from konsai.formats.weekly import Weekly
from konsai.model.base import quoted
from konsai.model.timetable import LATEST_CALL_S, MAX_CALLS, MAX_TRIP_DATES, MAX_TRIPS, call_time
from konsai.model.vehicle import WEEK

_FREQUENCIES = {
    **dict.fromkeys(("trip_id", "start_time", "end_time", "headway_secs"), "a trip for each start"),
    "exact_times": "whether those times are exact",
}
_LONGEST_NAME = 200


def timetable_trips(
    feed: Feed, schedule: Schedule, stop_of: Mapping[str, str], today: date
) -> list[dict[str, Any]]:
    """Each trip's fields, with `stop_of` giving the area's id for each pole."""
    if schedule.on_demand:
        feed.warn(
            f"on-demand calls are not in the timetable: {some_of(sorted(schedule.on_demand))}"
        )
    if not schedule.trips:
        feed.warn("has no trips with fixed times, so it adds nothing to the timetable")
        return []
    calendars = _calendars(feed, schedule.trips, today)
    starts = _starts(feed, schedule.trips)
    runs = [len(starts.get(trip.id, [0])) for trip in schedule.trips]
    calls = sum(count * len(trip.calls) for count, trip in zip(runs, schedule.trips, strict=True))
    check_size(feed, sum(runs), calls)
    _say_what_is_assumed(feed, schedule.trips)
    made = []
    for trip in schedule.trips:
        names = {"line": trip.line_name, "headsign": trip.headsign}
        fields = {key: " ".join(n.split())[:_LONGEST_NAME] for key, n in names.items() if n}
        fields |= calendars[trip.service or ""]
        for start_s in starts.get(trip.id, [trip.calls[0].departs_s]):
            later_s = start_s - trip.calls[0].departs_s
            trip_id = f"{trip.id}@{call_time(start_s)}" if trip.id in starts else trip.id
            made_calls = [_call(call, stop_of[call.pole], later_s) for call in trip.calls]
            made.append({"id": trip_id, **fields, "calls": made_calls})
    return made


def check_size(feed: Feed, trips: int, calls: int) -> None:
    for count, limit, what in ((trips, MAX_TRIPS, "trips"), (calls, MAX_CALLS, "calls")):
        if count > limit:
            message = f"brings the timetable to {count:,} {what}, past the limit of {limit:,}"
            raise feed.refusal(f"{message}; import it without --timetable")


def _call(call: FeedCall, stop: str, later_s: int) -> dict[str, object]:
    fields: dict[str, object] = {"stop": stop, "time": call_time(call.departs_s + later_s)}
    if call.arrives_s != call.departs_s:
        fields["arrives"] = call_time(max(0, call.arrives_s + later_s))
    if call.pickup == NOBODY:
        fields["board"] = False
    if call.dropoff == NOBODY:
        fields["alight"] = False
    return fields


def _calendars(feed: Feed, trips: list[FeedTrip], today: date) -> dict[str, dict[str, Any]]:
    services = read_services(feed)
    problems = feed.problems_in("trips.txt")
    for trip in trips:
        if trip.row is None:
            problems.add(None, "trip_id", f"{quoted(trip.id)}, of stop_times.txt, is missing")
        elif trip.service not in services:
            message = f"{quoted(trip.service or '')} is not in calendar.txt or calendar_dates.txt"
            problems.add(trip.row, "service_id", message)
    problems.raise_any()
    used = carried_on(feed, Counter(trip.service or "" for trip in trips), services, today)
    for name, service in used.items():
        if max(len(service.added), len(service.removed)) > MAX_TRIP_DATES:
            message = f"{quoted(name)} has more than the limit of {MAX_TRIP_DATES:,} dates"
            raise feed.refusal(message, "calendar_dates.txt")
    return {name: _calendar_fields(service) for name, service in used.items()}


def _calendar_fields(service: Weekly) -> dict[str, Any]:
    weekly = bool(service.weekdays)
    optional = {
        "since": weekly and service.first,
        "until": weekly and service.last != date.max and service.last,
        "dates": sorted(service.added),
        "except": sorted(service.removed),
    }
    days = [WEEK[day] for day in sorted(service.weekdays)]
    return {"days": days, **{name: value for name, value in optional.items() if value}}


def _starts(feed: Feed, trips: list[FeedTrip]) -> dict[str, list[int]]:
    """When each trip that frequencies.txt repeats sets off."""
    length_s = {trip.id: trip.calls[-1].departs_s - trip.calls[0].departs_s for trip in trips}
    starts: dict[str, set[int]] = defaultdict(set)
    inexact, unknown, count = [], [], 0
    problems = feed.problems_in("frequencies.txt")
    for row in feed.rows("frequencies.txt", _FREQUENCIES, ["trip_id"], problems):
        trip_id = row.cells["trip_id"]
        with problems.on_line(row.line):
            first_s, end_s = time_in(row, "start_time"), time_in(row, "end_time")
            every_s = whole_in(row, "headway_secs", ABOVE_ZERO)
            times = range(first_s, end_s, every_s)
            if trip_id not in length_s:
                unknown.append(trip_id)
            elif not times:
                problems.add(row.line, "end_time", "is not after start_time")
            elif times[-1] + length_s[trip_id] > LATEST_CALL_S:
                problems.add(row.line, "end_time", f"runs trips past {call_time(LATEST_CALL_S)}")
            else:
                count += len(times)
                check_size(feed, count, 0)
                starts[trip_id].update(times)
                inexact += [] if whole_in(row, "exact_times", range(2), empty=0) else [trip_id]
    problems.raise_any()
    if unknown:
        feed.warn(f"frequencies of trips that have no fixed calls are left out: {some_of(unknown)}")
    if inexact:
        feed.warn(f"trips that keep only an interval are given exact times: {some_of(inexact)}")
    return {trip_id: sorted(times) for trip_id, times in starts.items()}


def _say_what_is_assumed(feed: Feed, trips: list[FeedTrip]) -> None:
    if untimed := [trip.id for trip in trips for call in trip.calls if not call.timed]:
        feed.warn(
            f"times are estimated by distance for {counted(len(untimed), 'call')} "
            f"without any, on {some_of(untimed)}"
        )
    if arranged := [
        trip.id
        for trip in trips
        for call in trip.calls
        if call.pickup in BY_ARRANGEMENT or call.dropoff in BY_ARRANGEMENT
    ]:
        feed.warn(
            f"riders must ring ahead or tell the driver at {counted(len(arranged), 'call')}, "
            f"which the timetable does not show, on {some_of(arranged)}"
        )
