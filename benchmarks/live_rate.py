"""Finds the highest rate at which 99 bookings in 100 are decided in time."""

from collections.abc import Callable

_STEP = 1.4
_PRECISION = 1.06
_LOWEST = 5


def highest_rate(holds: Callable[[int], bool], first: int) -> int:
    """A rate that held, within 6% of one that did not; 0 if none does.

    Steps up or down from `first` until the answer changes, and then halves the gap.
    """
    held, failed, rate = 0, None, first
    while rate >= _LOWEST and rate not in (held, failed):
        if holds(rate):
            held = rate
        else:
            failed = rate
        if failed is None:
            rate = round(held * _STEP)
        elif not held:
            rate = round(failed / _STEP)
        elif failed > held * _PRECISION:
            rate = round((held * failed) ** 0.5)
    return held
