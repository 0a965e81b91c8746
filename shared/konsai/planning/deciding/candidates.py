"""The vehicles that could serve a request if they had no other, and what that would cost."""

from konsai import _kernel as kernel
from konsai.model.request import Request
from konsai.planning.state.booking import Booking
from konsai.planning.state.commitments import Commitment
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.money import cost_of, price_of
from konsai.problem.price_list import leg_quotes
from konsai.problem.terms import terms_of

# In effect no limit: one request and a vehicle's breaks can be put in only a few orders.
_WORK = 1 << 30

Distances = dict[str, int]
"""By kind of vehicle, the least distance in which one serves a request alone."""


def metres_alone(tour: kernel.Tour, job: kernel.Job) -> int | None:
    """The least distance in which a vehicle with no other request serves the job."""
    return kernel.least_length(tour.adding(job), False, _WORK)


def as_asked(fleet: Fleet, request: Request) -> Booking:
    """The booking that the request would be, before any promise or quote."""
    return Booking(request, fleet.next_number, Commitment(tuple(terms_of(fleet.network, request))))


def distances_alone(fleet: Fleet, booking: Booking) -> Distances:
    if not fleet.has_open_stops(booking):
        return {}
    job = booking.job(fleet.network)
    tried = {kind: metres_alone(duty.idle_tour, job) for kind, duty in fleet.kinds.items()}
    return {kind: metres for kind, metres in tried.items() if metres is not None}


def able_vans(fleet: Fleet, booking: Booking, alone: Distances | None = None) -> list[VehicleDay]:
    kinds = distances_alone(fleet, booking) if alone is None else alone
    able = (van for van in fleet.working if van.duty and van.duty.kind in kinds)
    return [van for van in able if booking.pinned_to in (None, van.id)]


def quote(fleet: Fleet, booking: Booking, alone: Distances) -> None:
    area = fleet.network.area
    cost = cost_of(area.tariff, min(alone.values(), default=0))
    listed = leg_quotes(area, booking.request)
    price = price_of(area.tariff, cost) if listed is None else sum(listed)
    booking.note_quote(alone=cost, quote=price, leg_quotes=listed)


def quoted(fleet: Fleet, request: Request) -> Booking:
    booking = as_asked(fleet, request)
    quote(fleet, booking, distances_alone(fleet, booking))
    return booking
