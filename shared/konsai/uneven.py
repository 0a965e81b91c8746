"""Drivers on roads that do not keep to their stated times, and the limits that they really miss.

Each driver leaves when the route says, and reports `departed` and `served` truthfully, so the
dispatcher replans as it would on the road. One who is early waits until the visit may start.
"""

import math
from dataclasses import dataclass
from datetime import date, datetime
from itertools import count
from random import Random
from typing import Literal, NamedTuple

from konsai.dispatcher import Dispatcher
from konsai.model.limits import DAY_S
from konsai.model.report import Report
from konsai.model.result import Visit
from konsai.model.times import moment_at
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.views import route_of
from konsai.problem.network import Network
from konsai.problem.terms import Term
from konsai.problem.visits import VisitRef

GRACE_S = 60
"""A limit that is passed by no more than this counts as kept."""


class DrivenLeg(NamedTuple):
    """By how many seconds a leg really passed each of its limits; 0 where it kept one."""

    date: date
    request: str
    leg: int
    late_pickup_s: int
    late_arrival_s: int
    long_ride_s: int

    @property
    def missed(self) -> bool:
        return max(self.late_pickup_s, self.late_arrival_s, self.long_ride_s) > GRACE_S


@dataclass
class _Van:
    id: str
    stop: str
    free_at: int = 0
    heading: Visit | None = None
    arrives: int = 0
    breaks_taken: int = 0


class _Move(NamedTuple):
    time: int
    fleet: Fleet
    van: _Van
    visit: Visit


class UnevenDrivers:
    """Drives every vehicle of a dispatcher. Call `drive_until` before giving it each line.

    A drive takes its stated time, whatever the area's `travel_factor`, times `slowness`, and the
    time of the area's slow stops. That and each boarding are then multiplied by a log-normal draw
    with a mean of 1 and about this `spread`. A seed gives a visit the same draw in any plan, so
    planners can be compared.
    """

    def __init__(
        self, dispatcher: Dispatcher, spread: float, *, slowness: float = 1, seed: int = 0
    ) -> None:
        if not (spread >= 0 and slowness > 0):
            raise ValueError("the spread cannot be negative, and the slowness must be positive")
        self._dispatcher, self._spread, self._slowness = dispatcher, spread, slowness
        self._seed, self._report_ids = seed, count(1)
        self._vans: dict[tuple[date, str], _Van] = {}
        self._made: dict[VisitRef, tuple[int, int]] = {}
        """When each pickup and drop-off really began and ended."""
        self.legs: list[DrivenLeg] = []
        """Those that have been dropped off, in that order."""

    def drive_until(self, moment: datetime | None = None) -> None:
        """Makes every move that comes before a moment, or else all that are left."""
        while self.move(moment):
            pass

    def move(self, before: datetime | None = None) -> bool:
        """One vehicle leaves or arrives. False if none does before that moment."""
        move = self._next_move()
        if move is None or (before and move.time >= before.timestamp()):
            return False
        (self._arrive if move.van.heading else self._leave)(move)
        return True

    def _next_move(self) -> _Move | None:
        first: _Move | None = None
        for fleet in (day.fleet for day in self._dispatcher.days()):
            if first and first.time < fleet.opens:
                break
            if fleet.closes + DAY_S >= self._dispatcher.now:
                moves = [*([first] if first else []), *self._next_moves(fleet)]
                first = min(moves, key=lambda move: move.time, default=None)
        return first

    def _next_moves(self, fleet: Fleet) -> list[_Move]:
        moves = []
        for name, planned in fleet.vans.items():
            if planned.duty is None or not planned.in_service:
                continue
            van = self._vans.setdefault((fleet.date, name), _Van(name, planned.duty.vehicle.start))
            if van.heading:
                moves.append(_Move(van.arrives, fleet, van, van.heading))
            elif visit := _next_visit(route_of(fleet, planned).visits, van.stop):
                leaves = int((visit.leave_at or visit.time).timestamp())
                moves.append(
                    _Move(max(leaves, van.free_at, self._dispatcher.now), fleet, van, visit)
                )
        return moves

    def _leave(self, move: _Move) -> None:
        now, fleet, van, visit = move
        drive = round(
            self._usual_s(fleet.network, van.stop, visit.stop) * self._draw("drive", move)
        )
        van.heading, van.arrives = visit, max(now + drive, self._opens(fleet, visit))
        self._report("departed", move)

    def _usual_s(self, network: Network, origin: str, destination: str) -> float:
        stated = network.stated_seconds(origin, destination)
        at_slow_stops = network.seconds(origin, destination) - stated * network.area.travel_factor
        # Less than a second is only the rounding of the area's factor.
        return stated * self._slowness + int(at_slow_stops)

    def _arrive(self, move: _Move) -> None:
        now, fleet, van, visit = move
        van.stop, van.heading, van.free_at = visit.stop, None, now
        if visit.action == "break":
            rests = fleet.duties[van.id].vehicle.breaks
            van.free_at += rests[min(van.breaks_taken, len(rests) - 1)].duration_s
            van.breaks_taken += 1
        elif visit.request is not None:
            if not _is_still_to_make(route_of(fleet, fleet.vans[van.id]).visits, visit):
                return
            made = _ref(visit)
            van.free_at += round(_term(fleet, made).service * self._draw("door", move))
            self._made[made] = now, van.free_at
            if made.action == "dropoff" and made.pickup in self._made:
                self.legs.append(self._driven(fleet, made))
        self._report("served", move)

    def _opens(self, fleet: Fleet, visit: Visit) -> int:
        """The soonest that the visit can start, if the vehicle is there."""
        if visit.request is None:
            return int(visit.time.timestamp()) if visit.action == "break" else 0
        ref = _ref(visit)
        term, opens = _term(fleet, ref), 0
        if ref.action == "pickup" and (
            came := self._made.get(ref.dropoff._replace(leg=ref.leg - 1))
        ):
            opens = came[1] + fleet.bookings[visit.request].request.legs[ref.leg].min_stay_s
        return max(opens, term.earliest)

    def _driven(self, fleet: Fleet, dropoff: VisitRef) -> DrivenLeg:
        boarding, alighting = _term(fleet, dropoff.pickup), _term(fleet, dropoff)
        (picked_up, left), (arrived, _) = self._made[dropoff.pickup], self._made[dropoff]
        passed = (
            picked_up - boarding.latest,
            arrived - alighting.latest,
            arrived - left - (alighting.lag - boarding.service),
        )
        assert dropoff.request
        return DrivenLeg(fleet.date, dropoff.request, dropoff.leg, *(max(0, s) for s in passed))

    def _draw(self, what: str, move: _Move) -> float:
        visit = move.visit
        about = visit.request or f"{move.fleet.date} {move.van.id} {move.van.stop}"
        random = Random(f"{self._seed} {what} {about} {visit.leg} {visit.action}")
        return math.exp(random.gauss(-(self._spread**2) / 2, self._spread))

    def _report(self, kind: Literal["departed", "served"], move: _Move) -> None:
        visit = move.visit
        fields = {
            "id": f"uneven-{next(self._report_ids)}",
            "type": kind,
            "time": moment_at(move.time, move.fleet.network.area.zone),
            "request": visit.request,
            "leg": visit.leg,
            "action": visit.action,
        }
        self._dispatcher.report(move.van.id, Report.parse(fields))


def _next_visit(route: list[Visit], here: str) -> Visit | None:
    """The first after the last that the driver has reported, and that needs driving to or doing."""
    done = max((i + 1 for i, visit in enumerate(route) if visit.reported == "served"), default=0)
    for visit in route[done:]:
        if visit.action != "skipped" and (visit.action != "standby" or visit.stop != here):
            return visit
    return None


def _is_still_to_make(route: list[Visit], visit: Visit) -> bool:
    """On the way there, it may have been cancelled or given to another vehicle."""
    wanted = (visit.request, visit.leg, visit.action, visit.stop)
    return any((v.request, v.leg, v.action, v.stop) == wanted for v in route)


def _ref(visit: Visit) -> VisitRef:
    return VisitRef(
        visit.request, visit.leg or 0, "pickup" if visit.action == "pickup" else "dropoff"
    )


def _term(fleet: Fleet, visit: VisitRef) -> Term:
    assert visit.request
    return fleet.bookings[visit.request].term(visit)
