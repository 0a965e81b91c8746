"""What all the drivers' reports, taken together, say of each leg of one booking."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from konsai.planning.reports.naming import Statement
from konsai.planning.state.booking import Booking
from konsai.planning.state.history import History
from konsai.problem.network import Network
from konsai.problem.terms import OPEN
from konsai.problem.visits import VisitRef


@dataclass
class Evidence:
    """Times are those reported, except where they would put a booking's visits out of order."""

    carrier: str | None = None
    """The vehicle that is known to have taken the leg aboard."""
    picked_up: int | None = None
    turned_back: int | None = None
    """When nobody took the parcel."""
    dropped_off: int | None = None
    left_with: int | None = None
    """When the carrier left for the drop-off, if no other report shows the leg aboard."""
    no_show: Statement | None = None
    over_by: int | None = None
    """When a later leg is known to have begun."""

    @property
    def times(self) -> list[int]:
        """Those that are known of its visits, in the order of the visits."""
        return [t for t in (self.picked_up, self.turned_back, self.dropped_off) if t is not None]


NO_EVIDENCE = Evidence()
_TIMES = ("picked_up", "turned_back", "dropped_off")


def weigh(
    network: Network,
    booking: Booking,
    statements: Sequence[Statement],
    breakdowns: Sequence[Statement],
    histories: Mapping[str, History],
) -> list[Evidence]:
    """By leg. `statements` are the ones that name the booking, in order of time."""
    legs = []
    for pickup in booking.visits[::2]:
        own = [s for s in statements if s.visit and s.visit.leg == pickup.leg]
        evidence = _carried(network, booking, pickup, own, breakdowns) or Evidence()
        if evidence.carrier is None:
            absences = (s for s in own if s.type == "no_show")
            evidence.no_show = next((s for s in absences if not _expected(s, histories)), None)
        if evidence.carrier is None and evidence.no_show is None:
            leaving = (s for s in own if s.type == "departed" and s.visit == pickup.dropoff)
            if first := next(leaving, None):
                evidence.carrier, evidence.left_with = first.vehicle, first.time
        legs.append(evidence)
    times = [time for evidence in legs for time in evidence.times]
    if times != sorted(times):
        _put_in_order(booking, legs)
    if len(legs) > 1:
        _relate_legs(legs)
    return legs


def _carried(
    network: Network,
    booking: Booking,
    pickup: VisitRef,
    statements: list[Statement],
    breakdowns: Sequence[Statement],
) -> Evidence | None:
    served = [s for s in statements if s.type == "served"]
    boardings = [s for s in served if s.visit == pickup]
    arrivals = [s for s in served if s.visit != pickup]
    refusals = [s for s in statements if s.type == "undelivered"]
    if ends := arrivals + refusals:
        carrier = min(ends, key=lambda s: s.time).vehicle
    elif boardings:
        carrier = _last_to_have_them(boardings, breakdowns)
    else:
        return None

    def first(among: list[Statement]) -> int | None:
        return next((s.time for s in among if s.vehicle == carrier), None)

    evidence = Evidence(carrier, first(boardings), first(refusals), first(arrivals))
    if evidence.turned_back is not None and evidence.dropped_off is not None:
        way_back = network.seconds(*(booking.promised(v).stop for v in (pickup.dropoff, pickup)))
        # A drop-off too soon to be the return means that somebody took the parcel after all.
        if evidence.dropped_off <= evidence.turned_back + way_back // 2:
            evidence.turned_back = None
    return evidence


def _last_to_have_them(boardings: list[Statement], breakdowns: Sequence[Statement]) -> str:
    """The first vehicle to report a pickup, unless it broke down and another took over."""
    holder = boardings[0]
    for later in boardings[1:]:
        broke = (b.time for b in breakdowns if b.vehicle == holder.vehicle)
        if any(holder.time <= time <= later.time for time in broke):
            holder = later
    return holder.vehicle


def _expected(no_show: Statement, histories: Mapping[str, History]) -> bool:
    """Whether the driver found nobody because the pickup had gone to a vehicle that came sooner."""
    sent = [
        (history.vehicle, dispatch)
        for history in histories.values()
        for dispatch in history.dispatches
        if dispatch.visit == no_show.visit
    ]
    relieved = any(vehicle == no_show.vehicle and d.called_off for vehicle, d in sent)
    return relieved and any(
        vehicle != no_show.vehicle and d.time <= no_show.time
        for vehicle, d in sent
        if d.recalled_at is None and not d.called_off
    )


def _put_in_order(booking: Booking, legs: list[Evidence]) -> None:
    """Reports are more often tapped late than early, so an earlier visit gives way first.

    It is not moved to before its pickup's window opens; then the later visit gives way instead.
    """
    known = [
        (evidence, name, booking.promised(pickup).earliest)
        for evidence, pickup in zip(legs, booking.visits[::2], strict=True)
        for name in _TIMES
        if getattr(evidence, name) is not None
    ]
    times: list[int] = [getattr(evidence, name) for evidence, name, _ in known]
    for i in reversed(range(len(times) - 1)):
        times[i] = min(times[i], max(times[i + 1], known[i][2]))
    for (evidence, name, _), time in zip(known, accumulate(times, max), strict=True):
        setattr(evidence, name, time)


def _relate_legs(legs: list[Evidence]) -> None:
    """A leg that has begun ends those before it. A departure out of its turn shows nothing."""
    for leg, evidence in enumerate(legs):
        earlier = (time for before in legs[:leg] for time in before.times)
        if evidence.left_with is not None and evidence.left_with < max(earlier, default=0):
            evidence.carrier = evidence.left_with = None
    for evidence, following in reversed(list(pairwise(legs))):
        begun = [*following.times, following.left_with, following.over_by]
        evidence.over_by = min((time for time in begun if time is not None), default=None)
        if (evidence.left_with or 0) >= (evidence.over_by or OPEN):
            evidence.carrier = evidence.left_with = None
