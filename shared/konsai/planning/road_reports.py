"""What a driver says of the vehicle: that it is delayed, has broken down, or is going again."""

from konsai.planning.arrival import revive
from konsai.planning.log_correction import LogCorrection
from konsai.planning.log_timing import settle_after
from konsai.planning.repair.handover import hand_over
from konsai.planning.state.vehicle_day import Entry


def delayed(correction: LogCorrection, visit: int | None, time: int, delay: int) -> None:
    """The visit that it is driving to comes that much later. With none, it waits that long."""
    van, progress = correction.van, correction.van.progress
    if van.timetables is None or not delay or correction.overtaken(time):
        return
    progress.held_at = max(progress.held_at, time)
    if entry := _driving_to(correction, visit, time, delay):
        correction.set_time(entry, max(entry.time, time) + delay)
        # The hold keeps the delay if older news then returns the visit to the plan.
        progress.held_until = entry.time - correction.drive_to(correction.position(entry))
        settle_after(correction, entry)
        _hand_over_late_pickup(correction, entry)
    else:
        correction.take_back(time)
        progress.held_until = van.free_at(time) + delay
        correction.touch()


def broke_down(correction: LogCorrection, time: int) -> None:
    progress = correction.van.progress
    if time >= progress.status_at and not correction.overtaken(time):
        progress.broken_down, progress.status_at = True, time
        correction.take_back(time, stranding=True)
        correction.touch()


def at_work(correction: LogCorrection, time: int) -> None:
    """A report on a visit ends an earlier breakdown or delay."""
    progress = correction.van.progress
    broken = progress.broken_down and progress.status_at < time
    if broken or progress.held_at < time < progress.held_until:
        resumed(correction, time)


def resumed(correction: LogCorrection, time: int) -> None:
    """Free to go on from its last stop, with whomever a breakdown had left unserved."""
    van, progress = correction.van, correction.van.progress
    if time < progress.status_at:
        return
    was_broken, was_held = progress.broken_down, progress.held_at <= time < progress.held_until
    progress.broken_down, progress.status_at = False, time
    if was_broken:
        van.waive_missed_breaks(time)
    if was_broken or was_held:
        progress.held_until = time
        correction.touch()
        for booking in correction.fleet.bookings:
            for leg in sorted(booking.dropped, reverse=True):
                if booking.dropped[leg] == "unserved" and van.id in booking.vehicles:
                    revive(correction, booking, leg)


def _driving_to(
    correction: LogCorrection, visit: int | None, time: int, delay: int
) -> Entry | None:
    """The named visit if it had left for that, or else the one that it was on its way to."""
    coming = [e for e in correction.log if e.reported != "served" and not correction.passed(e)]
    # A driver who said that they had left, and not that they had arrived, may well be overdue.
    ahead = (e for e in coming if e.time + (delay if e.reported else 0) >= time)
    entry = next((e for e in coming if e.visit == visit), None) or next(ahead, None)
    if entry is None or entry.reported:
        return entry
    left_at = entry.time - correction.drive_to(correction.position(entry))
    delayed_before = (
        left_at == correction.van.progress.held_until or left_at >= correction.fleet.now
    )
    return entry if left_at < time or delayed_before else None


def _hand_over_late_pickup(correction: LogCorrection, entry: Entry) -> None:
    """Whoever it is driving to is not aboard yet, and another vehicle may be on time for them."""
    fleet, van = correction.fleet, correction.van
    if entry.action != "pickup" or entry is not correction.log[-1] or entry.time < fleet.now:
        return
    booking, index = fleet.owner(entry.visit)
    if booking.vehicle != van.id or index // 2 in booking.dropped:
        return
    pickup, dropoff = booking.terms[index : index + 2]
    arrives = entry.time + pickup.service + fleet.network.seconds(pickup.stop, dropoff.stop)
    if entry.time <= pickup.latest and arrives <= dropoff.latest:
        return
    current, van.timetables = van.timetables, None
    del booking.made[index]
    if hand_over(fleet, booking, van):
        entry.skip()
    else:
        booking.made[index] = entry.time
        booking.changed()
    van.timetables = current
