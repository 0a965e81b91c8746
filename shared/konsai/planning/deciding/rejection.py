"""Why a request cannot be served: the first reason that applies, in plain words."""

from itertools import pairwise

from konsai import _kernel as kernel
from konsai.model.limits import DAY_S
from konsai.model.result import Reason
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet
from konsai.problem.duty import Duty
from konsai.problem.network import Network

# In effect no limit: one request and a vehicle's breaks can be put in only a few orders.
_WORK = 1 << 30
_LONG_S = 30 * DAY_S

_MESSAGES: dict[Reason, str] = {
    "unreachable": "No vehicle has roads to these stops and back.",
    "too_large": "No vehicle that can reach these stops has room for this load.",
    "window_too_short": "The times asked for cannot be met, even by a vehicle waiting at the door.",
    "outside_hours": "No vehicle is on duty for the whole of this trip.",
    "too_late": "It is too late for a vehicle to get there in time.",
    "fully_booked": "The other bookings leave no room at this time.",
    "search_limit": "No plan was found for this time, though one may exist.",
}
_BROKEN_DOWN = "Every vehicle that could serve this trip is out of service."


def metres_alone(tour: kernel.Tour, job: kernel.Job) -> int | None:
    """The least distance in which a vehicle with no other request serves the job."""
    return kernel.least_length(tour.adding(job), False, _WORK)


def explain(
    fleet: Fleet, booking: Booking, *, servable_alone: bool, proven: bool
) -> tuple[Reason, str]:
    """The reason and its message, for a booking that no vehicle took.

    `proven` says whether every vehicle was ruled out.
    """
    job = booking.job(fleet.network)
    in_service = list({van.duty.kind: van.duty for van in fleet.working if van.duty}.values())
    if not servable_alone:
        reason = _impossible(fleet, booking)
    elif all(metres_alone(duty.idle_tour, job) is None for duty in in_service):
        return "outside_hours", _BROKEN_DOWN
    elif _too_late(fleet, job, in_service):
        reason = "too_late"
    else:
        reason = "fully_booked" if proven else "search_limit"
    return reason, _MESSAGES[reason]


def _impossible(fleet: Fleet, booking: Booking) -> Reason:
    network, stops = fleet.network, [term.stop for term in booking.commitment.terms]
    vehicles = [
        vehicle
        for vehicle in network.area.vehicles
        if all(network.path(a, b) for a, b in pairwise([vehicle.start, *stops, vehicle.end]))
    ]
    if not vehicles:
        return "unreachable"
    load = booking.request.amounts.items()
    vehicles = [v for v in vehicles if all(n <= v.capacity.get(kind, 0) for kind, n in load)]
    if not vehicles:
        return "too_large"
    duties = (network.duty(vehicle, fleet.date) for vehicle in vehicles)
    if not any(_fits_from_the_door(network, duty, booking) for duty in duties):
        return "window_too_short"
    return "outside_hours"


def _fits_from_the_door(network: Network, duty: Duty, booking: Booking) -> bool:
    """Whether its times could be met by a vehicle that waits at its first stop, at any hour."""
    step = network.area.step_s
    first, last = (network.index[booking.commitment.terms[i].stop] for i in (0, -1))
    start, end = duty.start - _LONG_S // step * step, duty.end + _LONG_S
    shift = kernel.Shift(network.roads, start, step, first, start, last, end, duty.capacity)
    return kernel.Tour(shift, [booking.job(network)]).possible


def _too_late(fleet: Fleet, job: kernel.Job, duties: list[Duty]) -> bool:
    """Whether, by now, even vehicles with no other request could not serve it."""
    idle = (fleet.idle_van(duty.vehicle.id).timetables for duty in duties)
    return all(metres_alone(timetables.tour, job) is None for timetables in idle if timetables)
