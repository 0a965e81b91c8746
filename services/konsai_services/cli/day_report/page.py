"""Puts the report's page together."""

import datetime as dt
from collections.abc import Iterator, Sequence
from hashlib import sha256
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from konsai.fares.accounts import accounts_of
from konsai.model.area import Area
from konsai.model.request import Request
from konsai.model.result import Result
from konsai.simulation import Line
from konsai_services.cli.day_report import bundle
from konsai_services.cli.day_report.comparison import compare
from konsai_services.cli.day_report.final_requests import final_requests
from konsai_services.cli.day_report.road_map import map_data

_ENTRY = "cli/day_report/report.js"
_MAX_STOPS_WITH_ROADS = 400


def write_report(
    path: str | Path, area: Area, lines: Sequence[Line], result: Result, *, effort: int, seed: int
) -> None:
    """Write the page for `result`, which is `lines` played under `area.policy`."""
    requests = final_requests(area, lines, result, effort=effort, seed=seed)
    days = list(_days(area, requests, result))
    templates = Environment(
        loader=PackageLoader("konsai_services.cli.day_report", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    modules = bundle.modules(_ENTRY)
    page = templates.get_template("report.html.jinja").render(
        area=area,
        effort=effort,
        seed=seed,
        summary=result.summary,
        punctuality=result.punctuality,
        dates=[day["date"] for day in days],
        comparison=compare(area, lines, result, effort=effort, seed=seed),
        data={"outline": _outline(area, result), "days": days},
        styles=bundle.styles(),
        modules=modules,
        entry=_ENTRY,
        # Taken from the content, so that the same input gives the same file.
        nonce=sha256(repr((area.stops, area.vehicles, days)).encode()).hexdigest()[:32],
    )
    Path(path).write_text(page, encoding="utf-8")


def _outline(area: Area, result: Result) -> dict[str, Any]:
    """The area as the console's views take it. A matrix is needed only to place stops."""
    placed = all(stop.lat is not None and stop.lon is not None for stop in area.stops)
    drawn = len(area.stops) <= _MAX_STOPS_WITH_ROADS and (area.travel.links or not placed)
    slim = area.model_copy(update={"roads": area.roads and area.roads.outline()})
    outline = slim.model_dump(mode="json", exclude=None if drawn else {"travel"})
    return outline | {"day_starts_s": area.day_starts_s, "map": map_data(area, result.routes)}


def _days(area: Area, requests: Sequence[Request], result: Result) -> Iterator[dict[str, Any]]:
    # A parcel may ride on a later date than its first time's, and a change may have moved a
    # booking away from a van that had already left for it.
    visits = [(visit, route.date) for route in result.routes for visit in route.visits]
    carried_on = {visit.request: date for visit, date in visits if visit.action == "pickup"}
    by_date: dict[dt.date, list[Request]] = {route.date: [] for route in result.routes}
    for request in requests:
        date = carried_on.get(request.id) or area.service_date(request.first_time)
        by_date.setdefault(date, []).append(request)
    decisions = {d.request: d.model_copy(update={"elapsed_ms": 0.0}) for d in result.decisions}
    fares = {fare.request: fare for fare in result.fares or ()}
    for date, asked in sorted(by_date.items()):
        routes = [route for route in result.routes if route.date == date]
        day = Result.of([decisions[request.id] for request in asked], routes)
        if result.fares is not None:
            day.fares = [fares[request.id] for request in asked if request.id in fares]
        accounts = accounts_of(area.tariff, asked, day)
        yield {
            "date": date.isoformat(),
            "result": day.to_json(),
            "accounts": accounts and accounts.to_json(),
            # A report is passed around, so it holds no contact or note.
            "requests": [
                request.model_dump(
                    mode="json", include={"id", "kind", "load", "legs"}, exclude_none=True
                )
                for request in asked
            ],
        }
