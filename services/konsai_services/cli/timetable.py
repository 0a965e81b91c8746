"""One van's day as a table."""

from collections import Counter
from collections.abc import Mapping
from datetime import date, datetime

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from konsai.model.area import Area
from konsai.model.request import Request
from konsai.model.result import Route, Visit
from konsai_services.cli.terminal import printable

_WORDS = {"pickup": "pick up", "dropoff": "drop off", "skipped": "skipped", "break": "break"}
_STYLES = {"pickup": "green", "dropoff": "cyan", "skipped": "yellow", "break": "dim"}


def stop_label(area: Area, stop_id: str) -> str:
    return printable(area.stops[area.stop_index[stop_id]].name or stop_id)


def clock(moment: datetime, day: date, *, seconds: bool = False) -> str:
    """The time of day, marked +1 when it falls on the day after `day`."""
    days = (moment.date() - day).days
    shown = f"{moment:%H:%M:%S}" if seconds or moment.second else f"{moment:%H:%M}"
    return f"{shown}{days:+}" if days else shown


def kilometres(metres: int) -> str:
    return f"{metres / 1000:,.1f} km"


def print_timetable(
    console: Console, area: Area, requests: Mapping[str, Request], route: Route
) -> None:
    vehicle = next(vehicle for vehicle in area.vehicles if vehicle.id == route.vehicle)
    facts = [f"{route.date:%a %Y-%m-%d}", f"{vehicle.shift.start} to {vehicle.shift.end}"]
    facts += [kilometres(route.distance_m), *(["broke down"] if route.broken_down else [])]
    console.print(Text.assemble((printable(route.vehicle), "bold"), "  ", ", ".join(facts)))
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in ("Time", "Stop", "Action", "Request", "Aboard"):
        table.add_column(heading, overflow="fold", no_wrap=heading in ("Time", "Action"))
    seconds = any(visit.time.second for visit in route.visits)
    clock_changes = len({visit.time.utcoffset() for visit in route.visits}) > 1
    aboard: Counter[str] = Counter()
    breaks = iter(vehicle.breaks)
    for visit in route.visits:
        if visit.request is None:
            next_break = next(breaks, None)
            subject = f"{next_break.duration_s / 60:.0f} min" if next_break else ""
        else:
            request = requests[visit.request]
            subject = _leg_label(request, visit)
            if visit.action == "pickup":
                aboard += Counter(request.amounts)
            elif visit.action == "dropoff":
                aboard -= Counter(request.amounts)
        offset = f" UTC{visit.time:%z}" if clock_changes else ""
        table.add_row(
            Text(clock(visit.time, route.date, seconds=seconds) + offset),
            Text(stop_label(area, visit.stop)),
            Text(_WORDS[visit.action], _STYLES[visit.action]),
            Text(subject),
            Text(printable(", ".join(f"{name} {n}" for name, n in sorted(aboard.items()))) or "-"),
        )
    console.print(table)
    console.print()


def _leg_label(request: Request, visit: Visit) -> str:
    part = f" ({(visit.leg or 0) + 1}/{len(request.legs)})" if len(request.legs) > 1 else ""
    return printable(request.id) + part
