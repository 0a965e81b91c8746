"""How much time a plan keeps in hand before a request's limits, where drives vary.

These are the least reserves, without which a request is turned away. Most plans have more, since
the safest is chosen, and so a limit holds more often than its least reserve alone would make it.
"""

import math
from typing import NamedTuple

from konsai import _kernel as kernel
from konsai.model.request import Leg, Window
from konsai.problem.network import Network

# In standard deviations. One drive in a hundred is very slow, and a request's own times must allow
# for it. One in ten is slow, and that is enough between requests: a delay there is reported in time
# to reorder visits or send another vehicle.
_VERY_SLOW, _SLOW = 2.33, 1.3


class Reserve(NamedTuple):
    """For one visit, in seconds. `kernel.Job` says what a plan must then keep."""

    rate: float
    """A slow drive takes longer by this part of its time."""
    rare_rate: float
    """The same for a very slow one."""
    due: int
    lag: int
    most: int = kernel.OPEN
    ride: int = 0
    deviation: int = 0
    used_up: bool = False


def pickup_reserve(
    network: Network, leg: Leg, stop: str, due: int, promise_s: int | None
) -> Reserve:
    """`promise_s` is the width to which a promise narrows the window, if one does."""
    spread, most = network.area.travel_spread, kernel.OPEN
    if promise_s is not None and _width(leg.pickup) > promise_s:
        # The planned time lies within the promise, so no more than its width can be in hand.
        most = promise_s
    elif not (leg.pickup and leg.pickup.latest):
        due = kernel.OPEN
    deviation = round(spread * network.mean_drive_to(stop))
    return Reserve(*_rates(spread), due, kernel.OPEN, most, 0, deviation)


def dropoff_reserve(network: Network, leg: Leg, stop: str, due: int, lag: int) -> Reserve:
    """`lag` is the ride limit, from the start of boarding."""
    spread, step = network.area.travel_spread, network.area.step_s
    rate, rare_rate = _rates(spread)
    direct, ride = network.seconds(leg.origin, leg.destination), 0
    if lag < kernel.OPEN:
        # A ride comes near its limit by several drives, whose delays partly cancel, or by a wait.
        spare = max(0, lag - math.ceil(max(1, leg.board_s + direct) / step) * step)
        ride = min(spare, int(rate * math.hypot(direct, leg.board_s)))
        # The area's own rule never rules out the direct ride. A limit that was asked for may.
        if leg.max_ride_s is not None and leg.max_ride_s < direct + int(rare_rate * direct):
            ride = int(rare_rate * direct)
    deviation = round(spread * math.hypot(direct, network.mean_drive_to(stop)))
    return Reserve(rate, rare_rate, due, lag, kernel.OPEN, ride, deviation)


def _overrun(spread: float, deviations: float) -> float:
    """By what part of its time such a slow drive takes longer. Times are log-normal."""
    return math.expm1(deviations * spread - spread**2 / 2)


def _rates(spread: float) -> tuple[float, float]:
    return _overrun(spread, _SLOW), _overrun(spread, _VERY_SLOW)


def _width(window: Window | None) -> int:
    if window is None or window.earliest is None or window.latest is None:
        return kernel.OPEN
    return int(window.latest.timestamp() - window.earliest.timestamp())
