"""The trips that a leg could meet at its first stop, or catch at its last."""

import datetime as dt
from collections.abc import Iterator
from typing import Literal

from konsai.journeys.running import runs_during
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.result import Output
from konsai.model.times import moment_at
from konsai.model.timetable import Run

End = Literal["pickup", "dropoff"]


class PossibleConnection(Output):
    trip: str
    at: End
    line: str
    time: dt.datetime
    """When the trip comes in, or for a drop-off when it leaves."""
    limit: dt.datetime
    """The first time for the pickup, or the last for the drop-off."""


class Connections(Output):
    connections: list[PossibleConnection]


def connections_on(
    area: Area, date: dt.date, origin: str | None, destination: str | None
) -> Connections:
    """Raises InputError for an unknown stop."""
    if not dt.MINYEAR < date.year < dt.MAXYEAR:
        raise InputError(Problem(f"the year {date.year} is out of range", "date"))
    # A van of this date may connect with a trip just across midnight.
    day = dt.timedelta(days=1)
    runs, found = runs_during(area, date - day, date + day), list[PossibleConnection]()
    ends: list[tuple[End, str, str | None]] = [
        ("dropoff", "to", destination),
        ("pickup", "from", origin),
    ]
    for at, field, name in ends:
        if name is None:
            continue
        if (stop := area.stop_of_pole.get(name, name)) not in area.stop_index:
            raise InputError(Problem(area.unknown_stop(stop), field))
        here = (each for run in runs for each in _at_stop(area, run, stop, at))
        found += sorted(
            (c for c in here if area.service_date(c.limit) == date), key=lambda c: c.time
        )
    return Connections(connections=found)


def _at_stop(area: Area, run: Run, stop: str, at: End) -> Iterator[PossibleConnection]:
    assert area.timetable
    trip, catches, transfer_s = run.trip, at == "dropoff", area.timetable.transfer_s
    for call in trip.boardings_at(stop) if catches else trip.alightings_at(stop):
        time = run.departs(call) if catches else run.arrives(call)
        limit = time - transfer_s if catches else time + transfer_s
        yield PossibleConnection(
            trip=trip.id,
            at=at,
            line=trip.line,
            time=moment_at(time, area.zone),
            limit=moment_at(limit, area.zone),
        )
