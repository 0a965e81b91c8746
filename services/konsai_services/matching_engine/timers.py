"""Moves each area on by the wall clock, waking only when one of its days changes."""

import asyncio
import contextlib
import logging

from konsai_services.matching_engine.area_state import AreaState
from konsai_services.matching_engine.engine import Engine
from konsai_services.matching_engine.passing_time import catch_up

log = logging.getLogger(__name__)

# The wall clock may jump, as when a machine wakes from sleep.
_LONGEST_SLEEP_S = 30.0
_RETRY_S = 1


class Timers:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._keep_days = engine.context.settings.keep_days
        self._now = engine.context.wall_clock
        self._due: dict[str, float] = {}
        self._wakes_at = 0.0
        self._sooner = asyncio.Event()
        engine.after_commit.append(self._schedule)

    async def run(self) -> None:
        while True:
            for area in [area for area, due in self._due.items() if due <= self._now()]:
                await self._tick(area)
            self._sooner.clear()
            self._wakes_at = min([*self._due.values(), self._now() + _LONGEST_SLEEP_S])
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(self._wakes_at - self._now()):
                    await self._sooner.wait()

    def _schedule(self, state: AreaState) -> None:
        due = state.due_at(self._keep_days)
        if due is None:
            self._due.pop(state.id, None)
            return
        self._due[state.id] = due
        if due < self._wakes_at:
            self._sooner.set()

    async def _tick(self, area: str) -> None:
        async with self._engine.turn:
            if area not in self._engine.areas:
                self._due.pop(area, None)
                return
            try:
                async with self._engine.own_transaction(area) as transaction:
                    await catch_up(transaction, self._keep_days)
            except Exception as error:
                log.warning("moving on failed; retrying", extra={"area": area, "error": error})
                self._due[area] = 0
            if area in self._due:
                self._due[area] = max(self._due[area], int(self._now()) + _RETRY_S)
