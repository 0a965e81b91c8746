"""The buses that run during some service dates, kept for the next question."""

from collections.abc import Sequence
from datetime import date, timedelta
from threading import Lock
from weakref import WeakKeyDictionary

from konsai.journeys.bus_routes import Buses
from konsai.model.area import Area
from konsai.model.times import clock_epoch
from konsai.model.timetable import Run, call_time
from konsai.problem.network import Network

_MOST_KEPT = 4

_kept: WeakKeyDictionary[Network, dict[Sequence[date], Buses]] = WeakKeyDictionary()
_lock = Lock()


def buses_on(network: Network, dates: tuple[date, ...]) -> Buses:
    """The dates are consecutive."""
    with _lock:
        kept = _kept.setdefault(network, {})
        buses = kept.pop(dates, None)
    buses = buses or Buses(network.area, runs_during(network.area, dates[0], dates[-1]))
    with _lock:
        kept[dates] = buses
        if len(kept) > _MOST_KEPT:
            del kept[next(iter(kept))]
    return buses


def date_turns(area: Area, to: date) -> int:
    """When that service date begins."""
    return clock_epoch(to, call_time(area.day_starts_s), area.zone)


def runs_during(area: Area, first: date, last: date) -> list[Run]:
    """Those under way at any time in these service dates, and the late ones of their evenings."""
    if area.timetable is None:
        return []
    after = last + timedelta(days=1)
    opens, closes = date_turns(area, first), date_turns(area, after)
    calendar = (
        first + timedelta(days) for days in range((after - first).days + bool(area.day_starts_s))
    )
    runs = {
        (run.trip.id, run.date): run
        for day in calendar
        for run in area.timetable.runs_on(day, area.zone)
        if run.arrives(-1) >= opens and (run.date < after or run.departs(0) < closes)
    }
    return list(runs.values())
