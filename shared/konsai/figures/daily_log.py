"""A van's day as its daily log: where and when it started and ended, its calls and its distance."""

import datetime as dt
from collections.abc import Sequence
from typing import Literal

from konsai.figures.counts import Counts
from konsai.figures.day_so_far import DaySoFar, vehicle_of
from konsai.model.report import Report, ReportType
from konsai.model.result import Output, Route, Visit
from konsai.model.vehicle import Vehicle
from konsai.problem.network import Network
from konsai.problem.price_list import parcels_of, party_of

_INCIDENTS = ("delayed", "broke_down", "resumed", "no_show", "undelivered")


class Moment(Output):
    """`reported` if the driver gave the time; otherwise it is worked out from the roads."""

    stop: str
    time: dt.datetime
    reported: bool


class Call(Moment):
    """`distance_m` is the drive to it."""

    action: Literal["pickup", "dropoff", "skipped", "break", "standby"]
    request: str | None = None
    people: int = 0
    parcels: int = 0
    distance_m: int


class Incident(Output):
    type: ReportType
    time: dt.datetime
    delay_s: int | None = None


class DailyLog(Output):
    """It has no `ended` while the van has work left."""

    vehicle: str
    driver: str | None = None
    started: Moment
    ended: Moment | None = None
    calls: list[Call]
    incidents: list[Incident]
    figures: Counts
    collected: int | None = None
    """Under a published fare, what the driver took at pickups, before any refund."""


def daily_log(
    day: DaySoFar, network: Network, route: Route, reports: Sequence[Report], figures: Counts
) -> DailyLog | None:
    """`reports` are the van's route log. None until it has made a call."""
    drives = list(day.drives(route, network))
    calls = [_call(day, drive.visit, drive.metres) for drive in drives if drive.visit]
    if not calls:
        return None
    standing, vehicle = _standing(reports), vehicle_of(network, route)
    is_over = drives[-1].visit is None
    return DailyLog(
        vehicle=route.vehicle,
        started=_start(network, vehicle, calls[0], standing),
        ended=_end(day, network, vehicle, route, standing) if is_over else None,
        calls=calls,
        incidents=[
            Incident(type=report.type, time=report.time, delay_s=report.delay_s)
            for report in standing
            if report.type in _INCIDENTS
        ],
        figures=figures,
        collected=_collected(day, [drive.visit for drive in drives if drive.visit]),
    )


def _collected(day: DaySoFar, visits: Sequence[Visit]) -> int | None:
    amounts = [
        collect[visit.leg or 0]
        for visit in visits
        if visit.action == "pickup" and day.state_at(visit)
        if (collect := day.decisions[visit.request or ""].collect)
    ]
    return sum(amounts) if amounts else None


def _standing(reports: Sequence[Report]) -> list[Report]:
    """In order of time, without those that were taken back. A withdrawal can be withdrawn too."""
    withdrawn, kept = set[str | None](), []
    for report in sorted(reports, key=lambda r: (r.type == "withdrawn", r.time), reverse=True):
        if report.id in withdrawn:
            continue
        if report.type == "withdrawn":
            withdrawn.add(report.report)
        else:
            kept.append(report)
    return kept[::-1]


def _call(day: DaySoFar, visit: Visit, metres: int) -> Call:
    request = day.requests.get(visit.request or "")
    moves = request if visit.action in ("pickup", "dropoff") else None
    return Call(
        stop=visit.stop,
        time=visit.time,
        reported=visit.reported == "served",
        action=visit.action,
        request=visit.request,
        people=sum(party_of(moves).values()) if moves else 0,
        parcels=parcels_of(moves) if moves else 0,
        distance_m=metres,
    )


def _start(network: Network, vehicle: Vehicle | None, first: Call, reports: list[Report]) -> Moment:
    stop = vehicle.start if vehicle else first.stop
    left = next((r.time for r in reports if r.type == "departed" and r.time <= first.time), None)
    drive = dt.timedelta(seconds=network.seconds(stop, first.stop))
    return Moment(stop=stop, time=left or first.time - drive, reported=left is not None)


def _end(
    day: DaySoFar, network: Network, vehicle: Vehicle | None, route: Route, reports: list[Report]
) -> Moment:
    last = route.visits[-1]
    if route.broken_down:
        stopped = [report.time for report in reports if report.type == "broke_down"]
        return Moment(stop=last.stop, time=max([last.time, *stopped[-1:]]), reported=bool(stopped))
    stop = vehicle.end if vehicle else last.stop
    seconds = _service_s(day, vehicle, route) + network.seconds(last.stop, stop)
    return Moment(stop=stop, time=last.time + dt.timedelta(seconds=seconds), reported=False)


def _service_s(day: DaySoFar, vehicle: Vehicle | None, route: Route) -> int:
    """How long the route's last visit takes."""
    last = route.visits[-1]
    if last.action == "dropoff" and last.request and last.leg is not None and day.state_at(last):
        return day.requests[last.request].legs[last.leg].alight_s
    if last.action == "break" and vehicle and vehicle.breaks:
        return vehicle.breaks[-1].duration_s
    return 0
