"""The feed as a whole: who runs the service, between which stops, and when."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from konsai.formats.gtfs_flex.booking import BOOKING_RULE, add_booking_rule
from konsai.formats.gtfs_flex.draft import Draft, gtfs_time, one_line
from konsai.formats.gtfs_flex.fares import add_fares
from konsai.formats.gtfs_flex.hours import Service, services
from konsai.formats.gtfs_flex.names import add_translations, name_of
from konsai.formats.gtfs_flex.publication import Publication
from konsai.formats.phrases import counted, some_of
from konsai.formats.weekly import DAY_COLUMNS, Weekly
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.travel import Stop

EXPORT_MARK = "konsai-"
"""Begins every exported feed's `feed_version`."""
STAND_IN_URL = "https://example.org/"

_ROUTE = "van"
_BUS = 3
_NEVER, _ON_BOOKING = 1, 2
_ADDED, _REMOVED = 1, 2


class Exported(NamedTuple):
    data: bytes
    summary: str
    warnings: list[str]
    """What the feed leaves out or assumes."""


def export_gtfs(area: Area, publication: Publication, today: date | None = None) -> Exported:
    """The zip. It is the same with or without the area's houses."""
    draft = Draft()
    stops = _public_stops(draft, area)
    first = publication.since or today or datetime.now(area.zone).date()
    last = first + min(timedelta(days=publication.days - 1), date.max - first)
    running = services(area, stops, first, last)
    if not running:
        message = f"none carries passengers between open stops from {first} to {last}"
        raise InputError(Problem(message, "vehicles"))
    language = publication.language or ("ja" if area.timezone in ("Asia/Tokyo", "Japan") else "en")
    name, url = _add_agency(draft, area, publication, language)
    zone_of = add_fares(draft, area, stops, _ROUTE)
    for stop in stops:
        position = {"stop_lat": _degrees(stop.lat), "stop_lon": _degrees(stop.lon)}
        zone = zone_of.get(stop.id)
        draft.add("stops", stop_id=stop.id, stop_name=name_of(stop), **position, zone_id=zone)
    _add_trips(draft, running, stops, name)
    add_booking_rule(draft, area, publication, language)
    add_translations(draft, stops, language)
    draft.add(
        "feed_info",
        feed_publisher_name=name,
        feed_publisher_url=url,
        feed_lang=language,
        feed_start_date=_date(first),
        feed_end_date=_date(last),
        feed_version=f"{EXPORT_MARK}{_date(first)}-{draft.fingerprint()}",
        feed_contact_url=url,
    )
    summary = f"{counted(len(stops), 'stop')}, {counted(len(running), 'trip')}, {first} to {last}"
    if houses := sum(stop.house for stop in area.stops):
        summary += f"; {counted(houses, 'house')} left out"
    return Exported(draft.zipped(), summary, draft.warnings)


def _public_stops(draft: Draft, area: Area) -> list[Stop]:
    public = [stop for stop in area.stops if not stop.house]
    located = [stop for stop in public if stop.lat is not None and stop.lon is not None]
    if len(located) < 2:
        message = "a feed needs two or more that have lat and lon and are not houses"
        raise InputError(Problem(message, "stops"))
    if unplaced := [name_of(stop) for stop in public if stop.lat is None or stop.lon is None]:
        draft.warnings.append(f"stops without lat and lon are left out: {some_of(unplaced)}")
    ids: dict[str, str] = {}
    for stop in located:
        if not one_line(stop.id) or ids.setdefault(one_line(stop.id), stop.id) != stop.id:
            message = f"GTFS drops the spaces round an id, so {stop.id!r} needs another"
            raise InputError(Problem(message, f"stops[{area.stop_index[stop.id]}].id"))
    return located


def _add_agency(
    draft: Draft, area: Area, publication: Publication, language: str
) -> tuple[str, str]:
    """Add the agency and its one route, and give its name and web address."""
    name = one_line(publication.agency or "")
    url = publication.url or publication.booking_url
    if not name:
        draft.warnings.append(f"no agency is given, so riders see the area's id, {area.id}")
    if not url:
        draft.warnings.append(f"GTFS needs a URL, so {STAND_IN_URL} stands in; give your own")
    name, url = name or area.id, url or STAND_IN_URL
    draft.add(
        "agency",
        agency_id=_ROUTE,
        agency_name=name,
        agency_url=url,
        agency_timezone=area.timezone,
        agency_lang=language,
        agency_phone=publication.phone,
    )
    draft.add("routes", route_id=_ROUTE, agency_id=_ROUTE, route_long_name=name, route_type=_BUS)
    return name, url


def _add_trips(draft: Draft, running: list[Service], stops: Sequence[Stop], name: str) -> None:
    groups: dict[frozenset[str], str] = {}
    calendars: dict[Weekly, str] = {}
    for number, (window, closed, dates) in enumerate(running, 1):
        if closed not in groups:
            groups[closed] = _add_group(draft, len(groups) + 1, stops, closed, name)
        if dates not in calendars:
            calendars[dates] = _add_calendar(draft, len(calendars) + 1, dates)
        trip = f"trip-{number}"
        draft.add("trips", route_id=_ROUTE, service_id=calendars[dates], trip_id=trip)
        # A planner finds rides only from one row to a later one, so the group comes twice.
        for sequence, (pickup, dropoff) in enumerate(
            [(_ON_BOOKING, _NEVER), (_NEVER, _ON_BOOKING)], 1
        ):
            draft.add(
                "stop_times",
                trip_id=trip,
                location_group_id=groups[closed],
                stop_sequence=sequence,
                start_pickup_drop_off_window=gtfs_time(window[0]),
                end_pickup_drop_off_window=gtfs_time(window[1]),
                pickup_type=pickup,
                drop_off_type=dropoff,
                pickup_booking_rule_id=BOOKING_RULE,
                drop_off_booking_rule_id=BOOKING_RULE,
            )


def _add_group(
    draft: Draft, number: int, stops: Sequence[Stop], closed: frozenset[str], name: str
) -> str:
    group, taken = f"group-{number}", {one_line(stop.id) for stop in stops}
    # Groups and stops share one set of ids.
    while group in taken:
        group += "+"
    draft.add("location_groups", location_group_id=group, location_group_name=name)
    for stop in stops:
        if stop.id not in closed:
            draft.add("location_group_stops", location_group_id=group, stop_id=stop.id)
    return group


def _add_calendar(draft: Draft, number: int, dates: Weekly) -> str:
    service = f"days-{number}"
    days = {column: int(i in dates.weekdays) for i, column in enumerate(DAY_COLUMNS)}
    if dates.weekdays:
        span = {"start_date": _date(dates.first), "end_date": _date(dates.last)}
        draft.add("calendar", service_id=service, **days, **span)
    for day in sorted(dates.added | dates.removed):
        kind = _ADDED if day in dates.added else _REMOVED
        draft.add("calendar_dates", service_id=service, date=_date(day), exception_type=kind)
    return service


def _date(day: date) -> str:
    return day.isoformat().replace("-", "")


def _degrees(angle: float | None) -> str:
    """Every digit, and never an exponent."""
    return f"{Decimal(repr(angle)):f}"
