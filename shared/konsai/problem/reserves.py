"""How much time a plan keeps in hand before a request's limits, where drives vary.

Delay adds up along a chain of drives as the root of the summed squares. The kernel knows the drive
that leads to a visit, and reserves for it. What the drives before that may add is allowed for here.
"""

import math
from typing import NamedTuple

from konsai import _kernel as kernel
from konsai.model.request import Leg, Window
from konsai.problem.network import Network

# A normal variable is this many deviations over its mean one time in a hundred.
_DEVIATIONS = 2.33
# The margin before a limit is the reserve of a drive this long, as a part of the mean drive there.
_MARGIN_SHARE = 0.3
# A shared ride is longer than the direct one by drives of about this part of what its limit allows.
_DETOUR_SHARE = 0.5


class Reserve(NamedTuple):
    """For one visit, in seconds. `kernel.Job` says what a plan must then keep."""

    rate: float
    """A slow drive takes longer by this part of its time."""
    due: int
    lag: int
    most: int = kernel.OPEN
    margin: int = 0
    ride: int = 0
    deviation: int = 0
    used_up: bool = False

    def before(self, drive: int) -> int:
        """The least time between an arrival after this drive and the limit."""
        return min(self.most, int(self.rate * drive))


def overrun(spread: float) -> float:
    """By what part of its time one drive in a hundred is slower. Times are log-normal."""
    return math.exp(_DEVIATIONS * spread - spread**2 / 2) - 1


def pickup_reserve(
    network: Network, leg: Leg, stop: str, due: int, promise_s: int | None
) -> Reserve:
    """`promise_s` is the width to which a promise narrows the window, if one does."""
    spread, usual = network.area.travel_spread, network.mean_drive_to(stop)
    width, most = _width(leg.pickup), kernel.OPEN
    if promise_s is not None and width > promise_s:
        # The planned time lies within the promise, so no more than its width can be in hand.
        width = most = promise_s
    elif not (leg.pickup and leg.pickup.latest):
        due = kernel.OPEN
    margin, deviation = _margin(spread, usual, width), round(math.sqrt(2) * spread * usual)
    return Reserve(overrun(spread), due, kernel.OPEN, most, margin, 0, deviation)


def dropoff_reserve(network: Network, leg: Leg, stop: str, due: int, lag: int) -> Reserve:
    """`lag` is the ride limit, from the start of boarding."""
    spread, usual = network.area.travel_spread, network.mean_drive_to(stop)
    direct, rate, ride = network.seconds(leg.origin, leg.destination), overrun(spread), 0
    if lag < kernel.OPEN:
        step = network.area.step_s
        spare = max(0, lag - math.ceil(max(1, leg.board_s + direct) / step) * step)
        # The area's own rule never rules out the direct ride. A limit that was asked for may.
        at_most = spare if leg.max_ride_s is None else max(spare, int(rate * direct))
        detour = min(_DETOUR_SHARE * spare, usual)
        ride = min(at_most, int(rate * math.hypot(direct, leg.board_s, detour)))
    margin = _margin(spread, usual, _width(leg.dropoff))
    deviation = round(spread * math.hypot(max(direct, usual), usual))
    return Reserve(rate, due, lag, kernel.OPEN, margin, ride, deviation)


def _margin(spread: float, usual_drive: int, width: int) -> int:
    """It leaves half of a narrow window, in which several riders may have to board."""
    return min(int(overrun(spread) * _MARGIN_SHARE * usual_drive), width // 2)


def _width(window: Window | None) -> int:
    if window is None or window.earliest is None or window.latest is None:
        return kernel.OPEN
    return int(window.latest.timestamp() - window.earliest.timestamp())
