"""Who runs a feed's buses, and in which time zone."""

from typing import NamedTuple

from konsai.formats.gtfs_flex.export import EXPORT_MARK
from konsai.formats.importers.gtfs_feed.feed import Feed
from konsai.model.area import known_zone

_AGENCY = {"agency_timezone": "the time zone", "agency_name": "the map's credit"}
_INFO = {"feed_version": "whether Konsai wrote the feed"}


class Agency(NamedTuple):
    name: str
    timezone: str


def read_agency(feed: Feed, timezone: str | None) -> Agency:
    """A given `timezone` overrules the feed's, which may then be missing or wrong."""
    if timezone:
        name = ""
        with feed.or_else("the agency is not named"):
            names = [row.cells.get("agency_name", "") for row in feed.rows("agency.txt", _AGENCY)]
            name = next(iter(names), "")
        return Agency(name, timezone)
    if "agency.txt" not in feed.names:
        raise feed.refusal("has no agency.txt; give --timezone")
    problems = feed.problems_in("agency.txt")
    rows = [row for row in feed.rows("agency.txt", _AGENCY) if "agency_timezone" in row.cells]
    if not rows:
        raise problems.fatal(1, "agency_timezone", "is missing; give --timezone")
    zone = rows[0].cells["agency_timezone"]
    try:
        known_zone(zone)
    except ValueError as error:
        raise problems.fatal(rows[0].line, "agency_timezone", str(error)) from None
    if others := sorted({row.cells["agency_timezone"] for row in rows} - {zone}):
        feed.warn(f"its first agency's zone, {zone}, is taken over {', '.join(others)}")
    return Agency(rows[0].cells.get("agency_name", ""), zone)


def written_by_konsai(feed: Feed) -> bool:
    with feed.or_else("the table is left out"):
        versions = [row.cells.get("feed_version", "") for row in feed.rows("feed_info.txt", _INFO)]
        return any(version.startswith(EXPORT_MARK) for version in versions)
    return False
