"""Why a request cannot be served: the first reason that applies, and the leg that it is about."""

from collections.abc import Callable
from itertools import pairwise

from konsai import _kernel as kernel
from konsai.model.limits import DAY_S
from konsai.planning.deciding import booking_rules
from konsai.planning.deciding.candidates import able_vans, metres_alone
from konsai.planning.deciding.finer_grid import step_that_fits
from konsai.planning.deciding.refusal import Refusal
from konsai.planning.state.booking import Booking
from konsai.planning.state.commitments import Commitment
from konsai.planning.state.fleet import Fleet
from konsai.problem.duty import Duty

_LONG_S = 30 * DAY_S
_BROKEN_DOWN = "Every vehicle that could serve this trip is out of service."

_Test = Callable[[Booking], bool]


def explain(fleet: Fleet, booking: Booking, *, proven: bool, by_app: bool = False) -> Refusal:
    """For a booking that no vehicle took. `proven` says whether every one was ruled out."""
    anywhere = _Explainer(fleet, booking, by_app, None).refusal(proven)
    if booking.pinned_to is None or anywhere.reason not in ("fully_booked", "search_limit"):
        return anywhere
    pinned = _Explainer(fleet, booking, by_app, booking.pinned_to).refusal(proven)
    message = f"The vehicle {booking.pinned_to!r} cannot take it. {pinned.message}"
    return pinned._replace(message=message, cause="pin")


class _Explainer:
    def __init__(self, fleet: Fleet, booking: Booking, by_app: bool, only: str | None) -> None:
        self._fleet, self._network, self._booking = fleet, fleet.network, booking
        self._by_app = by_app
        self._vehicles = [v for v in fleet.network.area.vehicles if only in (None, v.id)]
        chosen = {vehicle.id for vehicle in self._vehicles}
        self._on_duty = _one_of_each([d for v, d in fleet.duties.items() if v in chosen])
        self._in_service = _one_of_each(
            [v.duty for v in fleet.working if v.duty and v.id in chosen]
        )

    def refusal(self, proven: bool) -> Refusal:
        fleet, booking = self._fleet, self._booking
        if closed := fleet.closed_stop(booking):
            message = f"The stop {booking.term(closed).stop!r} is closed on this date."
            return Refusal("unreachable", message, "stop_closed", closed.leg)
        if not fleet.has_stops(booking):
            return Refusal.plainly("unreachable")
        if not self._served_by(self._on_duty)(booking):
            return self._impossible()
        if not self._served_by(self._in_service)(booking):
            return Refusal("outside_hours", _BROKEN_DOWN)
        if self._by_app and (closed_to_apps := booking_rules.closed_to_apps(fleet)):
            return closed_to_apps
        if not self._in_time(booking):
            return Refusal.plainly("too_late", self._first_leg_failing(self._in_time))
        if self._by_app and not self._in_time(self._with_notice(booking)):
            return booking_rules.too_little_notice(fleet)
        refusal = Refusal.plainly("fully_booked" if proven else "search_limit")
        if finer := step_that_fits(fleet, booking, able_vans(fleet, booking)):
            message = (
                f"{refusal.message} Each boarding takes a whole step of "
                f"{self._network.area.step_s} s; it would fit with the area's step_s at {finer}."
            )
            return refusal._replace(message=message)
        return refusal

    def _impossible(self) -> Refusal:
        network, booking = self._network, self._booking
        stops = [term.stop for term in booking.commitment.terms]
        vehicles = [
            vehicle
            for vehicle in self._vehicles
            if all(network.path(a, b) for a, b in pairwise([vehicle.start, *stops, vehicle.end]))
        ]
        if not vehicles:
            return Refusal.plainly("unreachable")
        vehicles = [vehicle for vehicle in vehicles if vehicle.holds(booking.request.amounts)]
        if not vehicles:
            return Refusal.plainly("too_large")
        duties = [network.duty(vehicle, self._fleet.date) for vehicle in vehicles]

        def from_the_door(part: Booking) -> bool:
            return any(self._fits_from_the_door(duty, part) for duty in duties)

        if not from_the_door(booking):
            return Refusal.plainly("window_too_short", self._first_leg_failing(from_the_door))
        return self._outside_hours()

    def _outside_hours(self) -> Refusal:
        area, date = self._network.area, self._fleet.date
        if area.holiday_on(date):
            return Refusal("outside_hours", "There is no service on public holidays.", "holiday")
        if area.is_closed(date):
            return Refusal("outside_hours", "There is no service on this date.", "closed")

        def without_breaks(part: Booking) -> bool:
            shifts = (duty.shift(duty.vehicle.start, duty.start) for duty in self._on_duty)
            return any(kernel.Tour(shift, [part.job(self._network)]).possible for shift in shifts)

        if without_breaks(self._booking):
            leg = self._first_leg_failing(self._served_by(self._on_duty))
            message = "Every vehicle that could serve this trip is on its break at that time."
            return Refusal("outside_hours", message, "break", leg)
        leg = self._first_leg_failing(without_breaks)
        return Refusal.plainly("outside_hours", leg)._replace(cause="shift")

    def _first_leg_failing(self, test: _Test) -> int:
        """The last leg of the shortest beginning of the request that fails, as the whole does."""
        request, terms = self._booking.request, self._booking.commitment.terms
        for leg in range(len(request.legs) - 1):
            beginning = request.model_copy(update={"legs": request.legs[: leg + 1]})
            commitment = Commitment(terms[: 2 * leg + 2])
            if not test(Booking(beginning, self._booking.numbers.start, commitment)):
                return leg
        return len(request.legs) - 1

    def _served_by(self, duties: list[Duty]) -> _Test:
        return lambda part: any(
            metres_alone(duty.idle_tour, part.job(self._network)) is not None for duty in duties
        )

    def _in_time(self, part: Booking) -> bool:
        """Whether, by now, a vehicle with no other request could still serve it."""
        idle = (self._fleet.idle_van(duty.vehicle.id).timetables for duty in self._in_service)
        job = part.job(self._network)
        return any(metres_alone(each.tour, job) is not None for each in idle if each)

    def _with_notice(self, booking: Booking) -> Booking:
        terms = booking_rules.giving_notice(self._fleet, booking.commitment.terms, [0])
        return Booking(booking.request, booking.numbers.start, Commitment(terms))

    def _fits_from_the_door(self, duty: Duty, part: Booking) -> bool:
        """Whether its times could be met by a vehicle that waits at its first stop, at any hour."""
        network, step = self._network, self._network.area.step_s
        first, last = (network.index[part.commitment.terms[i].stop] for i in (0, -1))
        start, end = duty.start - _LONG_S // step * step, duty.end + _LONG_S
        shift = kernel.Shift(network.roads, start, step, first, start, last, end, duty.capacity)
        return kernel.Tour(shift, [part.job(network)]).possible


def _one_of_each(duties: list[Duty]) -> list[Duty]:
    return list({duty.kind: duty for duty in duties}.values())
