"""How long an area's commands have been taking lately."""

import math
import time
from collections.abc import Callable

# What happened this long ago counts for about a third as much as what happens now.
_MEMORY_S = 1.0
_SATURATED_SHARE = 0.6


class Pace:
    """A command counts while it is under way, so one that never ends shows too."""

    def __init__(self, now: Callable[[], float] = time.monotonic) -> None:
        self._now = now
        self._counted_until = now()
        self._working = False
        self._busy_s = self._commands = 0.0

    def __enter__(self) -> None:
        self._catch_up()
        self._working = True

    def __exit__(self, *_: object) -> None:
        self._catch_up()
        self._working = False
        self._commands += 1

    def forget(self) -> None:
        self._busy_s = self._commands = 0

    def seconds_each(self, guess_s: float) -> float:
        """The guess weighs as one command, so it holds for an area that has been idle."""
        self._catch_up()
        return (self._busy_s + guess_s) / (self._commands + 1)

    @property
    def saturated(self) -> bool:
        self._catch_up()
        return self._busy_s > _SATURATED_SHARE * _MEMORY_S

    def _catch_up(self) -> None:
        now = self._now()
        kept = math.exp((self._counted_until - now) / _MEMORY_S)
        self._busy_s = self._busy_s * kept + self._working * _MEMORY_S * (1 - kept)
        self._commands *= kept
        self._counted_until = now
