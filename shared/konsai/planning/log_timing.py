"""Makes the assumed visits in a log agree with one whose time the driver has given."""

import math

from konsai.planning.log_correction import LogCorrection
from konsai.planning.state.vehicle_day import Entry
from konsai.problem.terms import FIRST_REQUEST_VISIT


def confirm(correction: LogCorrection, entry: Entry, time: int) -> None:
    """The visit was made at that time, or as near to it as its request's confirmed visits allow."""
    chain = _chain(correction, entry)
    known = [other for other in chain if other.reported == "served"]
    time = min([time, *(other.time for other in known if other.visit > entry.visit)])
    time = max([time, *(other.time for other in known if other.visit < entry.visit)])
    correction.set_time(entry, time)
    _put_in_order(correction, entry, chain)
    entry.reported = "served"
    settle_before(correction, entry, time)
    settle_after(correction, entry)


def settle_before(correction: LogCorrection, entry: Entry, time: int) -> None:
    """What precedes the entry was over by that time, and happened in the order logged."""
    previous = 0
    for before in correction.log[: correction.position(entry)]:
        previous = max(previous, min(before.time, time))
        correction.set_time(before, previous)


def settle_after(correction: LogCorrection, entry: Entry) -> None:
    """Puts off what was assumed to follow, and returns to the plan what it cannot have left for."""
    log, first = correction.log, correction.position(entry) + 1
    for position in range(first, len(log)):
        if log[position].reported != "served":
            correction.set_time(log[position], _soonest(correction, position))
    correction.take_back_unbegun(keep=first)


def _chain(correction: LogCorrection, entry: Entry) -> list[Entry]:
    """The entries that keep their order with this one: its request's, or the breaks."""
    visits = range(FIRST_REQUEST_VISIT)
    if entry.visit not in visits:
        booking, _ = correction.fleet.owner(entry.visit)
        visits = range(booking.first_visit, booking.first_visit + len(booking.terms))
    return [other for other in correction.log if other.visit in visits]


def _put_in_order(correction: LogCorrection, entry: Entry, chain: list[Entry]) -> None:
    """Moves the entry past the confirmed ones that it is out of order with, and its chain along."""
    log, position = correction.log, correction.position(entry)
    passed = [
        i
        for i, other in enumerate(log)
        if other.reported == "served" and (other.time - entry.time) * (i - position) < 0
    ]
    if passed:
        span = slice(min(position, *passed), max(position, *passed) + 1)
        own, earlier = set(map(id, chain)), passed[0] < position
        log[span] = sorted(log[span], key=lambda other: (id(other) in own) != earlier)
        correction.touch()


def _soonest(correction: LogCorrection, position: int) -> int:
    """Whole steps later than it was, but not after a visit that is confirmed to follow it."""
    log, step = correction.log, correction.fleet.network.area.step_s
    before, entry = log[position - 1], log[position]
    ready = before.time + before.service + correction.drive_to(position)
    if entry.action == "pickup":
        booking, index = correction.fleet.owner(entry.visit)
        if index - 1 in booking.made:
            ready = max(ready, booking.made[index - 1] + booking.terms[index].lag)
    time = entry.time + max(0, math.ceil((ready - entry.time) / step)) * step
    return min([time, *(later.time for later in log[position:] if later.reported == "served")])
