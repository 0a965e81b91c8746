"""The one way in which a day takes in news: the time, a report, a cancellation or an area edit.

Progress is worked out again, and the vehicles whose plans no longer hold are replanned. So a late
report is no special case.
"""

from collections.abc import Collection, Iterable

from konsai.planning.repair import call_offs, second_chances
from konsai.planning.repair.handover import hand_over
from konsai.planning.repair.replanning import MOST_OVERTIME_S, relieve, replan
from konsai.planning.reports import silence
from konsai.planning.reports.stocktaking import Upset, take_stock, take_stock_of
from konsai.planning.state.booking import Booking
from konsai.planning.state.facts import Fact
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import VehicleDay


def pass_time(fleet: Fleet, now: int, *, climb: bool = True) -> None:
    """Sends each vehicle to the visits that its plan has it leave for before `now`."""
    fleet.now, leaving = max(fleet.now, now), []
    for van in fleet.vans.values():
        if van.leaves_at >= fleet.now:
            van.reduce(0, fleet.now)
            continue
        dispatches = van.planned_dispatches(before=fleet.now)
        if silence.is_all_as_planned(fleet, van, dispatches):
            silence.follow_plan(fleet, van, dispatches)
        else:
            van.history.issue(dispatches)
            leaving.append(van)
    if leaving:
        mend(fleet, take_stock(fleet, leaving) if leaving[1:] else take_stock_of(fleet, leaving[0]))
    if climb:
        fleet.climb()


def settle_report(fleet: Fleet, van: VehicleDay, new: Fact) -> None:
    _settle(fleet, take_stock_of(fleet, van, new), [van])


def settle_cancellation(fleet: Fleet, booking: Booking) -> None:
    _settle(fleet, take_stock(fleet, [], [booking]), [])


def _settle(fleet: Fleet, upset: Upset, afresh: Collection[VehicleDay]) -> None:
    if upset:
        _call_off_late_pickups(fleet, upset)
        mend(fleet, upset, afresh)
        use_room(fleet)


def mend(
    fleet: Fleet, upset: Upset, afresh: Collection[VehicleDay] = (), *, new_overtime: bool = True
) -> None:
    """Replans the upset vehicles.

    Those in `afresh` weigh anew who is to be late. On the others nobody gets later, if it can be
    helped.
    """
    for van in list(upset):
        if hopeless := call_offs.undeliverable_pickups(fleet, van):
            for index in hopeless:
                van.history.call_off(index)
            _take_stock_again(fleet, [van], upset)
        if urgent := call_offs.urgent_dropoffs(fleet, van, upset[van]):
            van.history.issue(urgent)
            _take_stock_again(fleet, [van], upset)
    # Those that can drive go first, so that they are there to take over from the others.
    for van in sorted(upset, key=lambda van: (not van.in_service, van in afresh)):
        if van in afresh:
            replan(fleet, van, upset[van], MOST_OVERTIME_S if new_overtime else van.leeway.overtime)
        else:
            relieve(fleet, van, upset[van])


def use_room(fleet: Fleet) -> None:
    """Tries again for the legs that are late or unserved."""
    upset: Upset = {}
    if stranded := second_chances.deliverable_again(fleet):
        for booking, leg in stranded.items():
            booking.take_up(leg)
        upset = take_stock(fleet, [], stranded)
    _call_off_late_pickups(fleet, upset)
    mend(fleet, upset, afresh=upset)
    second_chances.try_again(fleet)


def _call_off_late_pickups(fleet: Fleet, upset: Upset) -> None:
    """Whoever a vehicle is driving to is not aboard yet, and another may be on time for them."""
    for van in fleet.vans.values():
        if entry := call_offs.pickup_better_made_by_another(fleet, van):
            assert entry.dispatch is not None and entry.visit.request
            van.history.call_off(entry.dispatch)
            _take_stock_again(fleet, [van], upset)
            booking = fleet.bookings[entry.visit.request]
            if booking.pending and not booking.carried and booking.vehicle == van.id:
                hand_over(fleet, booking, van)


def _take_stock_again(fleet: Fleet, vans: Iterable[VehicleDay], upset: Upset) -> None:
    for van, order in take_stock(fleet, vans).items():
        upset[van] = order + upset.get(van, [])
