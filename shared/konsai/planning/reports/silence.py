"""A short cut for time passing, where no report bears on a vehicle and so all is as planned.

It gives what `progress_of` would, without replaying the day. The tests hold the two equal.
"""

from konsai.planning.state.facts import Dispatch
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.progress import LegStatus
from konsai.planning.state.vehicle_day import VehicleDay


def is_all_as_planned(fleet: Fleet, van: VehicleDay, dispatches: list[Dispatch]) -> bool:
    if van.history.facts:
        return False
    requests = {dispatch.visit.request for dispatch in dispatches}
    others = (other.history.requests for other in fleet.vans.values() if other is not van)
    return all(requests.isdisjoint(named) for named in others)


def follow_plan(fleet: Fleet, van: VehicleDay, dispatches: list[Dispatch]) -> None:
    for entry in van.assume(dispatches):
        if entry.visit.request is not None:
            booking, leg = fleet.bookings[entry.visit.request], entry.visit.leg
            legs = list(booking.legs)
            pickup = legs[leg].pickup
            legs[leg] = LegStatus(van.id, pickup, entry) if pickup else LegStatus(van.id, entry)
            booking.follow(tuple(legs))
    for name in {dispatch.visit.request for dispatch in dispatches}:
        if name is not None and not fleet.bookings[name].pending:
            van.release(fleet.bookings[name])
    driven = sum(dispatch.visit.action != "standby" for dispatch in dispatches)
    if driven < len(dispatches) and van.timetables:
        # The diagram knows nothing of a standby, and the vehicle now starts from somewhere else.
        van.keep_plan(van.plan[driven:], fleet.now, van.timetables.crowded_at)
    else:
        van.reduce(driven, fleet.now)
