"""Where a promise goes within the window that was asked for."""

import math

from konsai.model.area import Area
from konsai.planning.diagrams.timetables import Timetables
from konsai.problem.terms import Term


def promised_pickup(
    area: Area, timetables: Timetables, number: int, asked: Term, closed: Term, width: int
) -> Term:
    """A window of at most `width` round a pickup's planned time, with room for its reserve.

    `closed` is the window `asked`, with the ends of the day in place of any open ones.
    """
    tour, step = timetables.tour, area.step_s
    planned, needed = dict(timetables.plan)[number], 0
    if area.travel_spread and asked.latest - asked.earliest > width:
        needed = tour.reserve_needed(timetables.plan, number)
        closed = closed._replace(latest=min(asked.latest, max(closed.latest, planned + needed)))
    if closed.latest - closed.earliest <= width:
        return closed
    usable = max(0, width - math.ceil(needed / step) * step)
    first, last = tour.window(number)
    # Centred on the planned time, then moved to cover as many possible times as it can.
    start = max(first, min(planned - usable // (2 * step) * step, last - usable))
    return closed._replace(earliest=start, latest=min(closed.latest, start + width))
