"""Gets a visit into a vehicle's log on the driver's word, whatever the plan had said."""

from konsai.planning.log_correction import LogCorrection
from konsai.planning.state.booking import Booking
from konsai.planning.state.vehicle_day import Entry
from konsai.problem.terms import FIRST_REQUEST_VISIT


def arrive(correction: LogCorrection, visit: int, time: int) -> Entry | None:
    """The visit's entry, logged now if it was not, after those of its request that precede it.

    A visit that is cancelled, or that another vehicle has seen to, gets no entry; if it was logged
    as skipped, it stays so.
    """
    entry = correction.logged(visit)
    if entry and entry.action != "skipped":
        return entry
    if visit < FIRST_REQUEST_VISIT:
        return _take_break(correction, visit, time)
    booking, index = correction.fleet.owner(visit)
    dropped = booking.dropped.get(index // 2)
    if dropped == "cancelled" or _is_elsewhere(correction, booking, index):
        return entry
    if dropped and not revive(correction, booking, index // 2):
        return entry
    correction.claim(booking)
    correction.take_back(time + 1)
    due = [booking.first_visit + i for i in booking.pending if i <= index]
    correction.log[:] = [entry for entry in correction.log if entry.visit not in due]
    entries = [correction.append(booking, visit - booking.first_visit, time) for visit in due]
    return entries[-1]


def revive(correction: LogCorrection, booking: Booking, leg: int) -> bool:
    """Plans a dropped leg again, unless the request has moved on or is in another vehicle."""
    pickup = 2 * leg
    if any(index > pickup for index in booking.made) or _is_elsewhere(correction, booking, pickup):
        return False
    # What remains of a request is always one run of legs.
    remaining = {leg} | {index // 2 for index in booking.pending}
    if len(remaining) <= max(remaining) - min(remaining):
        return False
    del booking.dropped[leg]
    correction.claim(booking)
    return True


def _is_elsewhere(correction: LogCorrection, booking: Booking, index: int) -> bool:
    """Whether another vehicle carries the request, or has left for this leg or a later one."""
    van, first = correction.van, booking.first_visit
    here = {entry.visit - first for entry in van.progress.log if entry.action != "skipped"}
    if any(made >= index // 2 * 2 and made not in here for made in booking.made):
        return True
    return booking.carried and booking.vehicle != van.id


def _take_break(correction: LogCorrection, visit: int, time: int) -> Entry | None:
    van = correction.van
    if visit < van.breaks_taken:
        return None
    correction.take_back(time + 1)
    correction.log.append(entry := van.entry(visit, time))
    correction.touch()
    return entry
