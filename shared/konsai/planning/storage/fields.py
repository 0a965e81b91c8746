"""A booking and a vehicle's day as named fields, and back. Progress is never stored.

A field that has its default is left out. So a new field with a default needs no migration.
"""

import zlib
from typing import Any, NamedTuple

from konsai.model.request import Request
from konsai.model.result import Decision
from konsai.planning.diagrams.timetables import Plan
from konsai.planning.state.booking import Booking
from konsai.planning.state.commitments import (
    Allowance,
    Arrangement,
    Cancelled,
    Commitment,
    FirstCome,
)
from konsai.planning.state.facts import Dispatch, Fact
from konsai.planning.state.vehicle_day import Leeway, VehicleDay
from konsai.planning.storage.records import Record
from konsai.problem.terms import Term
from konsai.problem.visits import VisitRef


class AboutDiagram(NamedTuple):
    """What a stored diagram does not say of itself. The checksum ties it to its record."""

    checksum: int
    rung: int
    exact: bool
    crowded_at: int | None = None


def dump_booking(booking: Booking) -> Record:
    commitment, arrangement = booking.commitment, booking.arrangement
    fields: Record = {
        "first_number": booking.numbers.start,
        "terms": [term._asdict() for term in commitment.terms],
        "alone": commitment.alone,
        "vehicles": arrangement.vehicles,
    }
    if commitment.leg_quotes is not None:
        fields["leg_quotes"] = commitment.leg_quotes
    if commitment.cancellations:
        fields["cancelled"] = {
            "legs": commitment.cancelled,
            "at": commitment.cancelled_at(0),
            "later_legs": [each._asdict() for each in commitment.cancellations if each.from_leg],
        }
    if commitment.superseded:
        fields["superseded"] = commitment.superseded._asdict()
    if first_come := arrangement.first_come:
        windows = [{"earliest": first, "latest": last} for first, last in first_come.windows]
        fields["first_come"] = {"cap": first_come.cap, "windows": windows}
    if arrangement.allowances:
        fields["allowances"] = [
            {"leg": visit.leg, "action": visit.action, **allowance._asdict()}
            for visit, allowance in arrangement.allowances.items()
        ]
    if arrangement.given_up:
        fields["given_up"] = [{"leg": leg, "at": at} for leg, at in arrangement.given_up.items()]
    if arrangement.pinned:
        fields["pinned"] = True
    return fields


def load_booking(request: Request, decision: Decision, fields: Record) -> Booking:
    cancelled, first_come = fields.get("cancelled", {}), None
    cancellations = [Cancelled(**each) for each in cancelled.get("later_legs", ())]
    if cancelled.get("at") is not None:
        cancellations.append(Cancelled(0, cancelled["at"]))
    commitment = Commitment(
        tuple(Term(**term) for term in fields["terms"]),
        fields["alone"],
        decision.quote or 0,
        decision.exact,
        decision.elapsed_ms,
        tuple(cancelled.get("legs", ())),
        tuple(cancellations),
        changes=decision.changes or 0,
        superseded=Cancelled(**fields["superseded"]) if "superseded" in fields else None,
        leg_quotes=tuple(fields["leg_quotes"]) if "leg_quotes" in fields else None,
    )
    if kept := fields.get("first_come"):
        windows = tuple((window["earliest"], window["latest"]) for window in kept["windows"])
        first_come = FirstCome(kept["cap"], windows)
    allowances = {
        VisitRef(request.id, each["leg"], each["action"]): Allowance(each["latest"], each["lag"])
        for each in fields.get("allowances", ())
    }
    given_up = {each["leg"]: each["at"] for each in fields.get("given_up", ())}
    arrangement = Arrangement(
        tuple(fields["vehicles"]), first_come, allowances, given_up, fields.get("pinned", False)
    )
    return Booking(request, fields["first_number"], commitment, arrangement)


def dump_vehicle(van: VehicleDay, diagram: bytes) -> Record:
    leeway, current = van.leeway, van.timetables
    fields: Record = {
        "reports": [_set_fields(fact) for fact in van.history.facts.values()],
        "dispatches": [_dump_dispatch(dispatch) for dispatch in van.history.dispatches],
        "overtime": leeway.overtime,
        "breaks_put_off": [{"break": i, "latest": t} for i, t in leeway.breaks_put_off.items()],
        "breaks_waived": leeway.breaks_waived,
        "plan": [{"number": number, "time": time} for number, time in van.plan],
    }
    if van.progress.log:
        fields |= {"home": van.history.home, "capacity": van.history.capacity}
    if current:
        about = AboutDiagram(
            zlib.crc32(diagram), int(current.rung), current.exact, current.crowded_at
        )
        fields["diagram"] = about._asdict()
    return fields


def load_vehicle(van: VehicleDay, fields: Record) -> tuple[Plan, AboutDiagram | None]:
    """Fills in a blank vehicle. Its plan is returned, since it may no longer hold."""
    van.history.home = fields.get("home", van.history.home)
    for kind, amount in fields.get("capacity", {}).items():
        van.history.capacity[kind] = max(amount, van.history.capacity.get(kind, 0))
    for fact in fields["reports"]:
        van.history.add_fact(Fact(**fact))
    van.history.issue(map(_load_dispatch, fields["dispatches"]))
    put_off = {each["break"]: each["latest"] for each in fields["breaks_put_off"]}
    van.leeway = Leeway(fields["overtime"], put_off, fields["breaks_waived"])
    plan = [(visit["number"], visit["time"]) for visit in fields["plan"]]
    return plan, AboutDiagram(**fields["diagram"]) if fields.get("diagram") else None


def _dump_dispatch(dispatch: Dispatch) -> Record:
    return _set_fields(dispatch) | {"visit": dispatch.visit._asdict()}


def _load_dispatch(fields: Record) -> Dispatch:
    return Dispatch(**fields)._replace(visit=VisitRef(**fields["visit"]))


def _set_fields(value: Fact | Dispatch) -> dict[str, Any]:
    named, defaults = zip(value._fields, value, strict=True), value._field_defaults
    return {name: item for name, item in named if name not in defaults or item != defaults[name]}
