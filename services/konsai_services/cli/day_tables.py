"""A result for people to read: timetables, fares, what went wrong, and the totals."""

from collections.abc import Mapping, Sequence
from datetime import date

from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from konsai.formats.requests.any_file import Line
from konsai.model.area import Area
from konsai.model.request import Leg, Request
from konsai.model.result import Decision, Punctuality, Result
from konsai_services.cli.terminal import counted, printable
from konsai_services.cli.timetable import clock, kilometres, print_timetable, stop_label

_NOT_MADE = {
    "cancelled": "cancelled",
    "no_show": "did not show",
    "unserved": "could not be served",
    "undelivered": "undelivered, returned to the sender",
}


def print_day(console: Console, area: Area, lines: Sequence[Line], result: Result) -> None:
    requests = {line.id: line for line in lines if isinstance(line, Request)}
    for route in result.routes:
        if route.visits:
            print_timetable(console, area, requests, route)
    if result.fares:
        from konsai_services.cli.fare_tables import print_fares

        print_fares(console, area, list(requests.values()), result)
    _print_rejections(console, area, requests, result)
    changed = [change for decision in result.decisions for change in _changes(decision)]
    if changed:
        console.print(Text("Changed after booking", "bold"))
        console.print(*(Text(f"  {printable(change)}") for change in changed), "", sep="\n")
    _print_summary(console, result)
    if result.punctuality:
        _print_punctuality(console, result.punctuality)


def _print_rejections(
    console: Console, area: Area, requests: Mapping[str, Request], result: Result
) -> None:
    rejected = [decision for decision in result.decisions if decision.status == "rejected"]
    if not rejected:
        return
    console.print(Text("Rejected", "bold"))
    for decision in rejected:
        request = requests[decision.request]
        day, first = area.service_date(request.first_time), request.legs[0]
        trip = f"{stop_label(area, first.origin)} to {stop_label(area, first.destination)}"
        heading = f": {trip}, {day}, {_times(request.legs, day)}"
        console.print(Text.assemble("  ", (printable(request.id), "red"), heading))
        details = [printable(f"{decision.reason}: {decision.message}")]
        details += [f"Would fit: {_times(o.legs, day)}" for o in decision.alternatives or ()]
        console.print(Padding(Text("\n".join(details)), (0, 0, 0, 4), expand=False))
    console.print()


def _times(legs: Sequence[Leg], day: date) -> str:
    return "; then ".join(filter(None, (_leg_times(leg, day) for leg in legs)))


def _leg_times(leg: Leg, day: date) -> str:
    parts = []
    for action, window in (("pickup", leg.pickup), ("drop-off", leg.dropoff)):
        earliest = window and window.earliest and clock(window.earliest, day)
        latest = window and window.latest and clock(window.latest, day)
        if earliest and latest:
            span = f"at {earliest}" if earliest == latest else f"{earliest} to {latest}"
            parts.append(f"{action} {span}")
        elif earliest or latest:
            parts.append(f"{action} from {earliest}" if earliest else f"{action} by {latest}")
    return ", ".join(parts)


def _changes(decision: Decision) -> list[str]:
    legs, changes = decision.legs or [], []
    if decision.changes:
        changes.append(f"{decision.request}: {counted(decision.changes, 'change')} made")
    if refused := decision.refused_change:
        why = f"{refused.reason}: {refused.message}"
        changes.append(f"{decision.request}: a change was refused, and the booking stands ({why})")
    for i, leg in enumerate(legs):
        name = decision.request + (f" ({i + 1}/{len(legs)})" if len(legs) > 1 else "")
        if leg.state in _NOT_MADE:
            changes.append(f"{name}: {_NOT_MADE[leg.state]}")
        elif leg.late_s:
            deadline = ", past its deadline" if leg.missed_deadline else ""
            changes.append(f"{name}: {-(-leg.late_s // 60)} min late{deadline}")
    return changes


def _print_summary(console: Console, result: Result) -> None:
    totals = result.summary
    vans = len({route.vehicle for route in result.routes if route.visits})
    proven = sum(decision.exact for decision in result.decisions)
    console.print(Text("Summary", "bold"))
    console.print(
        f"  {counted(totals.requests, 'request')}: {totals.accepted:,} accepted, "
        f"{totals.rejected:,} rejected, {totals.cancelled:,} cancelled\n"
        f"  {counted(vans, 'van')} drove {kilometres(totals.vehicle_distance_m)}; "
        f"passengers and parcels rode {kilometres(totals.rider_distance_m)}\n"
        f"  {proven:,} of {counted(totals.requests, 'decision')} proven exact"
    )


def _print_punctuality(console: Console, found: Punctuality) -> None:
    kept = found.legs - found.missed
    share = f" ({kept / found.legs:.1%})" if found.legs else ""
    lines = [
        f"Drives took {found.slowness:.0%} of their stated time, and varied by {found.spread:.0%}",
        f"{kept:,} of {counted(found.legs, 'leg')}{share} kept every limit, to within a minute",
    ]
    if found.missed:
        lines.append(
            f"{counted(found.late_pickups, 'late pickup')}, "
            f"{counted(found.late_arrivals, 'late arrival')} and "
            f"{counted(found.long_rides, 'long ride')}; the worst by {-(-found.worst_s // 60)} min"
        )
    if found.unserved:
        lines.append(f"{counted(found.unserved, 'accepted leg')} could not be served")
    console.print(Text("\nPunctuality", "bold"))
    console.print(*(f"  {line}" for line in lines), sep="\n")
