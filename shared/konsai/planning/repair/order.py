"""An order of a vehicle's remaining visits to start replanning from."""

from konsai.planning.diagrams.timetables import Plan
from konsai.planning.state.vehicle_day import VehicleDay


def remaining_order(van: VehicleDay, near: Plan) -> Plan:
    """Exactly the visits that the vehicle must plan, as near as can be to their order in `near`.

    `near` may lack some, which go where their windows open, and may have others.
    """
    assert van.duty
    windows, times = van.duty.break_windows, dict(near)
    chains = [{i: windows[i][0] for i in range(van.breaks_behind, len(windows))}]
    for _, booking in sorted(van.bookings.items()):
        chains.append({booking.number(v): booking.term(v).earliest for v in booking.pending})
    chain_of = {number: i for i, chain in enumerate(chains) for number in chain}

    order = [(number, time) for number, time in times.items() if number in chain_of]
    for chain in chains:
        time = 0
        for number, opens in chain.items():
            time = times.get(number, max(time, opens))
            if number not in times:
                place = next((i for i, (_, at) in enumerate(order) if at > time), len(order))
                order.insert(place, (number, time))
    # Whatever places a booking's visits have got, they fill them in turn.
    in_turn = [iter(chain) for chain in chains]
    return [(next(in_turn[chain_of[number]]), time) for number, time in order]
