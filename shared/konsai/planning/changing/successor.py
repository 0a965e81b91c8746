"""The booking that a changed request would be, and the vehicles that could take it."""

from collections.abc import Iterator, Mapping

from konsai.model.request import Request
from konsai.planning.changing.comparison import Comparison
from konsai.planning.deciding.booking_rules import giving_notice
from konsai.planning.deciding.candidates import able_vans, quoted
from konsai.planning.state.booking import Booking
from konsai.planning.state.commitments import Arrangement, Commitment
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.progress import LegStatus
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.price_list import requoted
from konsai.problem.terms import Term, terms_of
from konsai.problem.visits import VisitRef


class Successor:
    """`promised_as` says which legs keep their promises. `old` must have been vacated."""

    def __init__(
        self,
        fleet: Fleet,
        old: Booking,
        request: Request,
        kept: int,
        promised_as: Mapping[int, int],
        *,
        by_app: bool,
    ) -> None:
        self._fleet, self._old, self.promised_as = fleet, old, promised_as
        terms = _terms(fleet, old, request, kept, promised_as)
        changed = [leg for leg in range(len(request.legs)) if leg not in promised_as]
        commitment = Commitment(
            giving_notice(fleet, terms, changed) if by_app else terms,
            changes=old.commitment.changes + 1,
        )
        arrangement = _arrangement(old, kept, promised_as)
        self.booking = Booking(request, fleet.next_number, commitment, arrangement)
        self.booking.follow((*old.legs[:kept], *[LegStatus()] * (len(request.legs) - kept)))
        waiting = (visit.leg for visit in self.booking.pending if visit.action == "pickup")
        self.first_waiting = next(waiting, None)
        """The first leg that no vehicle has left for."""
        self._without_notice = terms

    def waiting_legs(self) -> Booking:
        """Those from `first_waiting` on, as a request of their own."""
        booking, first = self.booking, self.first_waiting
        assert first is not None
        terms = list(self._without_notice[2 * first :])
        alights = booking.remaining.made.get(VisitRef(booking.id, first - 1, "dropoff"))
        if alights is not None:
            terms[0] = terms[0]._replace(earliest=max(terms[0].earliest, alights + terms[0].lag))
        request = booking.request.model_copy(update={"legs": booking.request.legs[first:]})
        return Booking(request, booking.numbers.start, Commitment(tuple(terms)))

    def choices_of_van(self) -> Iterator[list[VehicleDay]]:
        """To be tried in turn. Legs that do not change stay on their vehicle if they can."""
        booking, own = self.booking, self._fleet.vans[self._old.vehicle]
        pinned_to = booking.pinned_to if booking.pinned_to != self._old.pinned_to else None
        if self.first_waiting is None:
            able = [own] if own.timetables else []
        else:
            able = able_vans(self._fleet, self.waiting_legs())
        if booking.carried or (booking.arrangement.pinned and pinned_to is None):
            able = [van for van in able if van is own]
        elif own in able and len(able) > 1 and booking.pending[0].leg in self.promised_as:
            yield [own]
        if able:
            yield able


def requote(fleet: Fleet, booking: Booking, before: Request, was: Commitment) -> None:
    """A booking that only moves in time keeps its quote."""
    request, fresh = booking.request, quoted(fleet, booking.request).commitment
    listed = requoted(fleet.network.area, request, before, was.leg_quotes)
    # Its times may no longer suit a vehicle that starts the day empty, as after a late leg.
    priced = fresh if fresh.alone else was
    if _same_trip(request, before) and (listed is None or was.leg_quotes is None):
        booking.note_quote(alone=priced.alone, quote=was.quote, leg_quotes=was.leg_quotes)
    else:
        quote = priced.quote if listed is None else sum(listed)
        booking.note_quote(alone=priced.alone, quote=quote, leg_quotes=listed)


def promises_to_try(comparison: Comparison) -> Iterator[Mapping[int, int]]:
    """A leg with no time of its own follows the leg before, if its promise cannot be kept."""
    promised_as, legs = comparison.promised_as, comparison.request.legs
    yield promised_as
    held = dict(promised_as)
    for leg in sorted(promised_as):
        if leg > 0 and leg - 1 not in held and not legs[leg].stated_times():
            del held[leg]
    if held != promised_as:
        yield held


def _same_trip(request: Request, before: Request) -> bool:
    def trip(of: Request) -> object:
        return of.kind, of.amounts, of.party, [(leg.origin, leg.destination) for leg in of.legs]

    return trip(request) == trip(before)


def _terms(
    fleet: Fleet, old: Booking, request: Request, kept: int, promised_as: Mapping[int, int]
) -> tuple[Term, ...]:
    terms, promised = terms_of(fleet.network, request), old.commitment.terms
    for leg, was in promised_as.items():
        pickup, dropoff = promised[2 * was : 2 * was + 2]
        stay = pickup.lag if leg < kept else terms[2 * leg].lag
        terms[2 * leg : 2 * leg + 2] = pickup._replace(lag=stay), dropoff
    return tuple(terms)


def _arrangement(old: Booking, kept: int, promised_as: Mapping[int, int]) -> Arrangement:
    """A leg that is late already may stay as late as it is."""
    before, leg_of = old.arrangement, {was: leg for leg, was in promised_as.items()}
    return Arrangement(
        before.vehicles,
        allowances={
            visit._replace(leg=leg_of[visit.leg]): allowance
            for visit, allowance in before.allowances.items()
            if visit.leg in leg_of
        },
        given_up={leg: at for leg, at in before.given_up.items() if leg < kept},
        pinned=before.pinned,
    )
