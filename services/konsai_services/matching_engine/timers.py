"""Moves each area on by the wall clock, waking only when one of its days changes."""

import asyncio
import contextlib
import datetime as dt
import logging

from konsai.messaging.store.errors import StaleError
from konsai_services.matching_engine.area_state import AreaState
from konsai_services.matching_engine.passing_time import catch_up
from konsai_services.matching_engine.served_areas import ServedArea, ServedAreas
from konsai_services.runtime.context import Context
from konsai_services.runtime.outages import is_outage

log = logging.getLogger(__name__)

# The wall clock may jump, as when a machine wakes from sleep.
_LONGEST_SLEEP_S = 30.0
_RETRY_S = 1
_RETRY_AFTER_FAULT_S = 60
# When many shifts end in the same second, commands must not queue behind them all.
_AREAS_AT_ONCE = 8


class Timers:
    def __init__(self, context: Context, areas: ServedAreas) -> None:
        self._areas = areas
        self._keep_days = context.settings.keep_days
        self._now = context.wall_clock
        self._due: dict[str, float] = {}
        self._moving: set[str] = set()
        self._places = asyncio.Semaphore(_AREAS_AT_ONCE)
        self._wakes_at = 0.0
        self._sooner = asyncio.Event()
        areas.watchers.append(self._schedule)

    async def run(self) -> None:
        async with asyncio.TaskGroup() as group:
            while True:
                self._sooner.clear()
                now = self._now()
                self._wakes_at = now + _LONGEST_SLEEP_S
                for area_id in self._due.keys() - self._moving:
                    if self._due[area_id] <= now:
                        self._moving.add(area_id)
                        group.create_task(self._move_on(self._areas[area_id]))
                    else:
                        self._wakes_at = min(self._wakes_at, self._due[area_id])
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(self._wakes_at - now):
                        await self._sooner.wait()

    def _schedule(self, state: AreaState, _: set[dt.date]) -> None:
        due = state.due_at(self._keep_days)
        if due is None:
            self._due.pop(state.id, None)
        else:
            self._set(state.id, due)

    def _set(self, area_id: str, due: float) -> None:
        self._due[area_id] = due
        if due < self._wakes_at:
            self._sooner.set()

    async def _move_on(self, area: ServedArea) -> None:
        pause_s = _RETRY_S
        try:
            # An area that is busy for long must not hold a place meanwhile.
            async with area.turn:
                pass
            async with self._places:
                if area.owned:
                    async with self._areas.own_transaction(area) as transaction:
                        await catch_up(transaction, self._keep_days)
                else:
                    self._due.pop(area.id, None)
        except Exception as error:
            log.warning("moving on failed; retrying", extra={"area": area.id, "error": error})
            self._due[area.id] = 0
            if not (is_outage(error) or isinstance(error, StaleError)):
                pause_s = _RETRY_AFTER_FAULT_S
        self._moving.remove(area.id)
        if area.id in self._due:
            self._set(area.id, max(self._due[area.id], int(self._now()) + pause_s))
