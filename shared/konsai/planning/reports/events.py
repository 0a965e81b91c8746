"""What is known to have happened to one vehicle, in the order in which it happened."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from konsai.planning.reports.assumptions import Assumptions
from konsai.planning.reports.naming import Statement
from konsai.planning.state.facts import Dispatch
from konsai.planning.state.history import History
from konsai.planning.state.progress import EARLY_S
from konsai.problem.terms import OPEN
from konsai.problem.visits import STANDBY, VisitRef

# A driver who names no visit is taken to be no further behind than this, since their last report.
_MOST_BEHIND_S = 1_800

EventKind = Literal[
    "served",
    "missed",  # It came to the stop, but nobody boarded or alighted.
    "undelivered",
    "ridden_on",  # The rider has begun a later leg on another vehicle.
    "departed",
    "working",  # Any report on a visit shows that a delay or a breakdown is over.
    "delayed",
    "broke_down",
    "resumed",
]
AT_A_VISIT = ("served", "missed", "undelivered", "departed")
_ORDER_IN_A_SECOND = {"departed": 2, "working": 3, "delayed": 4, "broke_down": 5, "resumed": 6}


@dataclass(slots=True)
class Event:
    time: int
    kind: EventKind
    visit: VisitRef | None = None
    delay_s: int = 0
    issued: int = 0
    """How many dispatches the vehicle had when the report came."""
    stop: str = ""
    service: int = 0
    dispatch: int | None = None
    """The place of the dispatch that had sent the vehicle to this visit."""
    plan_before: int = OPEN
    """Only the dispatches before this place can have been followed before the event."""


class Events:
    def __init__(self, history: History, known: Assumptions) -> None:
        self._history, self._known = history, known
        self._places: defaultdict[VisitRef, list[int]] = defaultdict(list)
        for index, dispatch in enumerate(history.dispatches):
            self._places[dispatch.visit].append(index)

    def in_order(self, statements: Sequence[Statement]) -> list[Event]:
        """`statements` are this vehicle's own."""
        events = [*self._of_its_legs(statements), *self._of_its_driver(statements)]
        boarding = {(e.time, e.visit.request) for e in events if e.visit and _boards(e)}
        firm = {d.visit: i for i, d in enumerate(self._history.dispatches) if d.firm}

        def order(event: Event) -> tuple[int, int, int, str, int]:
            visit = event.visit or STANDBY
            # Within one second, those who only alight come first, as they make room.
            rank = _ORDER_IN_A_SECOND.get(event.kind, int((event.time, visit.request) in boarding))
            place = firm.get(visit, OPEN) if event.kind in AT_A_VISIT else OPEN
            return event.time, place, rank, visit.request or "", visit.position

        placed = list(self._placed(sorted(events, key=order)))
        plan_before = OPEN
        for event in reversed(placed):
            limit = plan_before
            if event.dispatch is not None and not self._dispatch(event.dispatch).called_off:
                limit = event.dispatch
                plan_before = limit if event.kind in AT_A_VISIT else plan_before
            event.plan_before = min(limit, plan_before)
        return placed

    def _of_its_legs(self, statements: Sequence[Statement]) -> Iterator[Event]:
        vehicle = self._history.vehicle
        issued = {(s.type, s.visit): s.issued for s in reversed(statements)}

        def reported(time: int, kind: EventKind, visit: VisitRef) -> Event:
            return Event(time, kind, visit, issued=issued[kind, visit])

        for request in self._history.requests & self._known.evidence.keys():
            legs = self._known.evidence[request]
            for leg, evidence in enumerate(legs):
                pickup = VisitRef(request, leg, "pickup")
                if evidence.carrier == vehicle:
                    if evidence.picked_up is not None:
                        yield reported(evidence.picked_up, "served", pickup)
                    if evidence.turned_back is not None:
                        yield reported(evidence.turned_back, "undelivered", pickup.dropoff)
                    if evidence.dropped_off is not None:
                        yield reported(evidence.dropped_off, "served", pickup.dropoff)
                if evidence.over_by is not None and evidence.dropped_off is None:
                    onward = next(later.carrier for later in legs[leg + 1 :] if later.carrier)
                    if onward != vehicle:
                        yield Event(evidence.over_by, "ridden_on", pickup.dropoff)

    def _of_its_driver(self, statements: Sequence[Statement]) -> Iterator[Event]:
        held_up = any(statement.type in ("delayed", "broke_down") for statement in statements)
        seen: set[VisitRef] = set()
        for time, vehicle, kind, visit, delay_s, issued, _ in statements:
            if kind == "delayed":
                yield Event(time, "delayed", visit, delay_s, issued)
            elif kind in ("broke_down", "resumed"):
                yield Event(time, "broke_down" if kind == "broke_down" else "resumed")
            elif kind == "departed":
                yield Event(time, "departed", visit, issued=issued)
            elif visit and (visit not in seen or visit == STANDBY):
                seen.add(visit)
                if visit.request is None:
                    yield Event(time, "served", visit, issued=issued)
                elif self._known.evidence_on(visit).carrier != vehicle:
                    yield Event(time, "missed", visit, issued=issued)
            if held_up and kind not in ("delayed", "broke_down", "resumed"):
                yield Event(time, "working")

    def _placed(self, events: list[Event]) -> Iterator[Event]:
        """Each with its stop and its dispatch. A departure for a visit already made is left out."""
        made: set[VisitRef] = set()
        last: Event | None = None
        broke_at = 0
        for event in events:
            if event.kind == "broke_down":
                broke_at = event.time
            elif event.kind == "departed" and event.visit is None:
                event.visit = self._next_visit(event, last, made, broke_at)
            visit = event.visit
            if visit and visit not in made and (visit == STANDBY or self._locate(event, visit)):
                if event.kind in ("served", "missed") and visit != STANDBY:
                    made.add(visit)
                if event.kind in AT_A_VISIT and event.dispatch is not None:
                    last = event
                yield event
            elif event.kind not in (*AT_A_VISIT, "ridden_on"):
                event.visit = None
                yield event

    def _locate(self, event: Event, visit: VisitRef) -> bool:
        """Gives the event its stop and dispatch. False for a break that an edit has removed."""
        dispatches, duty = self._history.dispatches, self._history.duty
        issued = [index for index in self._places.get(visit, ()) if index < event.issued]
        if visit.request is not None:
            term = self._known.term(visit)
            event.stop, event.service = term.stop, term.service
            turned_back = self._known.evidence_on(visit).turned_back
            if (
                turned_back is not None
                and event.time >= turned_back
                and event.kind != "undelivered"
            ):
                event.stop = self._known.term(visit.pickup).stop
        elif issued:
            event.stop, event.service = dispatches[issued[-1]].stop, dispatches[issued[-1]].service
        elif duty and visit.action == "break" and visit.leg < len(duty.vehicle.breaks):
            rest = duty.vehicle.breaks[visit.leg]
            event.stop, event.service = rest.stop, rest.duration_s
        else:
            return False
        # Of the dispatches that stood at the time, the last that had begun, or else the first.
        for index in issued:
            sent = dispatches[index]
            begun = event.dispatch is None or sent.leaves_at <= event.time + EARLY_S
            if begun and sent.stop == event.stop and sent.stood_at(event.time):
                event.dispatch = index
        return True

    def _next_visit(
        self, event: Event, last: Event | None, made: set[VisitRef], broke_at: int
    ) -> VisitRef | None:
        """What a driver who sets off without naming a visit is leaving for."""
        time, first, behind = event.time, 0, 0
        if last and last.dispatch is not None:
            sent = self._dispatch(last.dispatch)
            planned = sent.leaves_at if last.kind == "departed" else sent.time
            first, behind = last.dispatch + 1, max(0, last.time - planned)
            if last.kind == "departed" and sent.time + behind >= time:
                return last.visit
        for dispatch in self._history.dispatches[first : event.issued]:
            due, visit = dispatch.time + behind, dispatch.visit
            if dispatch.stood_at(time) and due >= max(broke_at, time - _MOST_BEHIND_S):
                absent = visit.action == "dropoff" and self._known.evidence_on(visit).no_show
                if visit not in made and not absent:
                    return visit
        return None

    def _dispatch(self, index: int) -> Dispatch:
        return self._history.dispatches[index]


def _boards(event: Event) -> bool:
    return (
        event.visit is not None
        and event.visit.action != "dropoff"
        and event.kind in ("served", "missed")
    )
