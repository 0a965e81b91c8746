"""What a driver says of one visit: that they left for it, made it, or found nobody."""

from konsai.planning.arrival import arrive
from konsai.planning.log_correction import LogCorrection
from konsai.planning.log_timing import confirm, settle_after, settle_before
from konsai.problem.terms import FIRST_REQUEST_VISIT


def served(correction: LogCorrection, visit: int, time: int) -> None:
    entry = arrive(correction, visit, time)
    if entry and entry.reported != "served":
        confirm(correction, entry, time)


def no_show(correction: LogCorrection, visit: int, time: int) -> None:
    """Drops that leg alone. A report that its rider was served counts for more."""
    booking, index = correction.fleet.owner(visit)
    leg = [entry for entry in correction.log if entry.visit in (visit, visit + 1)]
    if any(entry.reported == "served" for entry in leg):
        return
    pickup = arrive(correction, visit, time)
    if pickup is None:
        return
    if pickup.action == "pickup":
        booking.dropped[index // 2] = "no_show"
        del booking.made[index]
        pickup.skip()
        if booking.made.pop(index + 1, None) is not None:
            correction.log[:] = [entry for entry in correction.log if entry.visit != visit + 1]
        correction.touch(booking)
    confirm(correction, pickup, time)


def departed(correction: LogCorrection, visit: int, time: int) -> None:
    """Leaving late makes the visit late. Leaving early does not bring it forward."""
    if correction.overtaken(time) or correction.van.progress.broken_down:
        return
    entry, plan = correction.logged(visit), correction.van.plan
    if entry is None and visit in dict(plan):
        entry = arrive(correction, visit, time)
        if entry:
            due = plan[0][1] if visit == plan[0][0] else _earliest(correction, visit)
            correction.set_time(entry, due)
    if entry is None or entry.reported or correction.passed(entry):
        return
    entry.reported = "departed"
    settle_before(correction, entry, time)
    arrives = time + correction.drive_to(correction.position(entry))
    correction.set_time(entry, max(entry.time, arrives))
    settle_after(correction, entry)


def _earliest(correction: LogCorrection, visit: int) -> int:
    """For a visit that is made out of turn, whose planned time therefore says nothing."""
    if visit < FIRST_REQUEST_VISIT:
        assert correction.van.duty
        return correction.van.duty.break_windows[visit][0]
    booking, index = correction.fleet.owner(visit)
    return booking.terms[index].earliest
