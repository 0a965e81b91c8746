"""Whether a request is turned away only because every visit takes whole steps."""

from collections.abc import Iterable

from konsai import _kernel as kernel
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay

_INSERTION_WORK = 20_000


def step_that_fits(fleet: Fleet, booking: Booking, vans: Iterable[VehicleDay]) -> int | None:
    """A `step_s` on which one of the vehicles could add the booking to its plan as it stands.

    It is looked for only where boarding or alighting takes less than a step.
    """
    step = fleet.network.area.step_s
    quickest = min((t.service for t in booking.commitment.terms if t.service), default=step)
    if quickest >= step:
        return None
    # The present plans lie on any grid whose step divides theirs.
    finer = next(size for size in range(quickest, 0, -1) if step % size == 0)
    job = booking.job(fleet.network)
    for van in vans:
        if van.timetables:
            tour = van.timetables.tour.with_step(finer).adding(job)
            if kernel.insert(tour, van.plan, len(tour) - 1, False, _INSERTION_WORK) is not None:
                return finer
    return None
