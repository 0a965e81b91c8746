"""A leg that meets or catches a bus or train: which one, the window that it sets, and its loss."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from konsai.model.area import Area
from konsai.model.base import nearest
from konsai.model.errors import InputError, Problem
from konsai.model.request import Leg, Request, Window
from konsai.model.result import MissedConnection
from konsai.model.times import moment_at
from konsai.model.timetable import LATEST_CALL_S, Run, Trip

WINDOW_S = 1_800
"""The longest that a connection keeps a rider waiting, beyond the time to change."""
_DAYS_BEFORE = LATEST_CALL_S // 86_400
_DAYS_SOUGHT_AHEAD = 14


class Halt(NamedTuple):
    """One run's call at the leg's stop. `time` is when it leaves, or for a pickup when it comes."""

    run: Run
    call: int
    time: int


def with_connection(area: Area, request: Request, index: int) -> Leg:
    """That leg, with the window that its connection sets. All times must have offsets."""
    leg = request.legs[index]
    assert leg.connects
    field = f"legs[{index}].connects"
    halt = _halt_meant(area, request, index, _trip_of(area, leg, field), field)
    ends = (moment_at(time, area.zone) for time in _window(area, leg, halt))
    window = Window(**dict(zip(("earliest", "latest"), ends, strict=True)))
    connects = leg.connects.model_copy(update={"date": None})
    return leg.model_copy(update={leg.connects.at: window, "connects": connects})


def missed_connection(area: Area, leg: Leg, time: int | None) -> MissedConnection | None:
    """`time` is when the connecting visit starts, or None if no vehicle makes it."""
    assert leg.connects
    trip = area.timetable.trip_by_id.get(leg.connects.trip) if area.timetable else None
    halt = _halt_nearest(area, leg, trip) if trip else None
    if trip is None or halt is None:
        return MissedConnection(trip=leg.connects.trip)
    if leg.connects.at == "pickup":
        is_kept = time is None or time >= halt.time
        return None if is_kept else MissedConnection(trip=trip.id)
    if time is not None and time + leg.alight_s <= halt.time:
        return None
    following = _next_the_same_way(
        area, halt, halt.time + 1 if time is None else time + time_to_catch(area, leg)
    )
    return MissedConnection(
        trip=trip.id,
        next_trip=following and following.run.trip.id,
        next_departs=following and moment_at(following.time, area.zone),
    )


def time_to_catch(area: Area, leg: Leg) -> int:
    """From the drop-off to the trip's leaving. Alighting is part of the change."""
    return max(_transfer_s(area), leg.alight_s)


def _trip_of(area: Area, leg: Leg, field: str) -> Trip:
    assert leg.connects
    name, trips = leg.connects.trip, area.timetable.trip_by_id if area.timetable else {}
    if name not in trips:
        hint = nearest(name, trips) if trips else "; the area has no timetable"
        raise InputError(Problem(f"unknown trip {name!r}{hint}", f"{field}.trip"))
    if not _calls(leg, trips[name]):
        catches = leg.connects.at == "dropoff"
        stop, verb = (leg.destination, "board") if catches else (leg.origin, "leave")
        raise InputError(Problem(f"nobody can {verb} the trip {name!r} at {stop!r}", field))
    return trips[name]


def _halt_meant(area: Area, request: Request, index: int, trip: Trip, field: str) -> Halt:
    """On the date of a stated time, else on the connection's `date`, else the next to come."""
    leg = request.legs[index]
    assert leg.connects
    own = getattr(leg, leg.connects.at) or Window()
    by_nearness = sorted(request.legs, key=lambda other: other is not leg)
    stated = [
        own.latest if leg.connects.at == "dropoff" else own.earliest,
        own.earliest,
        own.latest,
    ]
    stated += [time for other in by_nearness for time in other.stated_times()]
    if near := next(filter(None, stated), None):
        date = area.service_date(near)
    elif leg.connects.date:
        date = leg.connects.date
    elif request.placed_at:
        return _next_halt(area, leg, trip, request.placed_at, field)
    else:
        raise InputError(Problem("is needed, as the request states no time", f"{field}.date"))
    if leg.connects.date not in (None, date):
        raise InputError(
            Problem(f"is not the date of the request's times, {date}", f"{field}.date")
        )
    halts = _halts_on(area, leg, trip, date)
    if not halts:
        raise InputError(Problem(f"the trip {trip.id!r} does not run on {date}", field))
    return min(
        halts, key=lambda halt: abs(_limit(area, leg, halt) - near.timestamp()) if near else 0
    )


def _next_halt(area: Area, leg: Leg, trip: Trip, after: dt.datetime, field: str) -> Halt:
    today = area.service_date(after)
    for days in range(_DAYS_SOUGHT_AHEAD + 1):
        for halt in _halts_on(area, leg, trip, today + dt.timedelta(days)):
            if _window(area, leg, halt)[1] > after.timestamp():
                return halt
    message = f"is needed, as the trip does not run in the {_DAYS_SOUGHT_AHEAD} days from {today}"
    raise InputError(Problem(message, f"{field}.date"))


def _halt_nearest(area: Area, leg: Leg, trip: Trip) -> Halt | None:
    """For a leg whose window has been set. The timetable may have been edited since."""
    assert leg.connects
    window = getattr(leg, leg.connects.at)
    limit = window.latest if leg.connects.at == "dropoff" else window.earliest
    halts = _halts_on(area, leg, trip, area.service_date(limit))
    return min(halts, key=lambda h: abs(_limit(area, leg, h) - limit.timestamp()), default=None)


def _halts_on(area: Area, leg: Leg, trip: Trip, date: dt.date) -> list[Halt]:
    """Those for which the van would come on that service date."""
    assert leg.connects
    catches, calls = leg.connects.at == "dropoff", _calls(leg, trip)
    halts = [
        Halt(run, call, run.departs(call) if catches else run.arrives(call))
        for run in _runs_around(area, trip, date)
        for call in calls
    ]
    return [
        h for h in halts if area.service_date(moment_at(_limit(area, leg, h), area.zone)) == date
    ]


def _runs_around(area: Area, trip: Trip, date: dt.date) -> Iterator[Run]:
    dates = (date + dt.timedelta(days) for days in range(-_DAYS_BEFORE, 2))
    return (Run.of(trip, each, area.zone) for each in dates if trip.runs_on(each))


def _calls(leg: Leg, trip: Trip) -> list[int]:
    assert leg.connects
    if leg.connects.at == "dropoff":
        return trip.boardings_at(leg.destination)
    return trip.alightings_at(leg.origin)


def _next_the_same_way(area: Area, missed: Halt, not_before: int) -> Halt | None:
    """Of that day's trips from the same stop, the first that goes on to where this one ends."""
    assert area.timetable
    calls = missed.run.trip.calls
    here, onward = calls[missed.call].stop, calls[missed.call + 1 :]
    date = moment_at(missed.time, area.zone).date()
    coming = [
        Halt(run, call, run.departs(call))
        for run in area.timetable.runs_on(date, area.zone)
        for call in run.trip.boardings_at(here)
        if run.departs(call) >= max(not_before, missed.time + 1)
    ]
    # Failing that, one that goes at least as far as its next stop.
    for wanted in (onward[-1], onward[0]):
        going = (h for h in coming if _goes_on_to(h, wanted.stop))
        if found := min(going, key=lambda halt: halt.time, default=None):
            return found
    return None


def _goes_on_to(halt: Halt, stop: str) -> bool:
    onward = halt.run.trip.calls[halt.call + 1 :]
    return any(call.alight and call.stop == stop for call in onward)


def _window(area: Area, leg: Leg, halt: Halt) -> tuple[int, int]:
    """A window with both ends stated is only cut short, if it comes near the trip's time."""
    assert leg.connects
    limit, catches = _limit(area, leg, halt), leg.connects.at == "dropoff"
    first, last = (limit - WINDOW_S, limit) if catches else (limit, limit + WINDOW_S)
    own = getattr(leg, leg.connects.at)
    if not (own and own.earliest and own.latest):
        return first, last
    earliest, latest = int(own.earliest.timestamp()), int(own.latest.timestamp())
    if earliest > last or latest < first:
        return first, last
    return (earliest, min(latest, limit)) if catches else (max(earliest, limit), latest)


def _limit(area: Area, leg: Leg, halt: Halt) -> int:
    """The last time for the drop-off, or the first for the pickup."""
    assert leg.connects
    if leg.connects.at == "dropoff":
        return halt.time - time_to_catch(area, leg)
    return halt.time + _transfer_s(area)


def _transfer_s(area: Area) -> int:
    return area.timetable.transfer_s if area.timetable else 0
