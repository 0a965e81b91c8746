"""The fleet search, in the time that no command needs."""

import asyncio
import datetime as dt
import logging
from functools import partial

from konsai.planning.deciding.fleet_search import Interrupt
from konsai_services.matching_engine.area_state import AreaState
from konsai_services.matching_engine.engine import Engine
from konsai_services.matching_engine.served_areas import ServedArea
from konsai_services.runtime import metrics

log = logging.getLogger(__name__)

# Commands come in bursts; a search begun inside one is only interrupted.
_QUIET_S = 0.04


class IdleSearch:
    """Searches each date once after its plans change, oldest change first."""

    def __init__(self, engine: Engine) -> None:
        self._areas, self._lanes = engine.areas, engine.lanes
        self._unsearched: dict[tuple[str, dt.date], None] = {}
        self._plans_changed = asyncio.Event()
        # Set by any command, which ends the search under way.
        self._interrupt = Interrupt()
        engine.areas.watchers.append(self._note_changes)
        engine.on_commands.append(lambda: self._interrupt.set())

    async def run(self) -> None:
        try:
            while await self._plans_changed.wait():
                await self._await_quiet()
                while self._unsearched and not self._interrupt.is_set():
                    await self._search_oldest()
                if not self._unsearched:
                    self._plans_changed.clear()
        finally:
            self._interrupt.set()

    def _note_changes(self, state: AreaState, replanned: set[dt.date]) -> None:
        for date in replanned:
            self._unsearched[state.id, date] = None
            self._plans_changed.set()

    async def _await_quiet(self) -> None:
        while True:
            self._interrupt = Interrupt()
            await asyncio.sleep(_QUIET_S)
            if self._lanes.idle and not self._interrupt.is_set():
                return

    async def _search_oldest(self) -> None:
        area_id, date = next(iter(self._unsearched))
        del self._unsearched[area_id, date]
        area = self._areas[area_id]
        try:
            if area.owned:
                await self._search(area, date)
        except Exception:
            # The plans stand as they were, and the date's next change brings another search.
            log.exception("a fleet search failed", extra={"area": area_id, "date": date})

    async def _search(self, area: ServedArea, date: dt.date) -> None:
        interrupt = self._interrupt
        async with self._areas.own_transaction(area) as transaction:
            entry = transaction.state.dates.get(date)
            if entry is None or entry.changes_at is None:
                return
            day = (await transaction.open(date)).day
            # Before its date the clock binds no plan, and moving it would cost a commit.
            if date <= transaction.state.date_at(transaction.now):
                await transaction.days.plan(partial(day.advance, transaction.now))
            improved = await transaction.days.plan(partial(day.improve, interrupt))
            interrupted = interrupt.is_set() and not improved
            if interrupted:
                transaction.replanned.add(date)
        outcome = "improved" if improved else "interrupted" if interrupted else "unchanged"
        metrics.SEARCHES.labels(outcome).inc()
