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

_ACTIONS = {
    "pickup": Text("pick up", "green"),
    "dropoff": Text("drop off", "cyan"),
    "skipped": Text("skipped", "yellow"),
    "break": Text("break", "dim"),
    "standby": Text("standby", "dim"),
}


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
    returned = {(visit.request, visit.leg) for visit in route.visits if _is_return(requests, visit)}
    for visit in route.visits:
        action, subject = _ACTIONS[visit.action], ""
        if visit.action == "break":
            next_break = next(breaks, None)
            subject = f"{next_break.duration_s / 60:.0f} min" if next_break else ""
        elif visit.request is not None:
            request = requests[visit.request]
            subject = _leg_label(request, visit)
            if (visit.request, visit.leg) in returned:
                if visit.action == "dropoff":
                    action = Text("return to sender", "yellow")
                elif visit.stop == request.legs[visit.leg or 0].destination:
                    action = Text("nobody home", "yellow")
            if visit.action == "pickup":
                aboard += Counter(request.amounts)
            elif visit.action == "dropoff":
                aboard -= Counter(request.amounts)
        offset = f" UTC{visit.time:%z}" if clock_changes else ""
        table.add_row(
            Text(clock(visit.time, route.date, seconds=seconds) + offset),
            Text(stop_label(area, visit.stop)),
            action,
            Text(subject),
            Text(printable(", ".join(f"{name} {n}" for name, n in sorted(aboard.items()))) or "-"),
        )
    console.print(table)
    console.print()


def _is_return(requests: Mapping[str, Request], visit: Visit) -> bool:
    """A parcel that nobody took is dropped off where it came from."""
    if visit.action != "dropoff" or visit.request is None:
        return False
    return visit.stop != requests[visit.request].legs[visit.leg or 0].destination


def _leg_label(request: Request, visit: Visit) -> str:
    part = f" ({(visit.leg or 0) + 1}/{len(request.legs)})" if len(request.legs) > 1 else ""
    return printable(request.id) + part
