"""The fleet search, in the time that no command needs."""

import asyncio
import datetime as dt
import logging
from functools import partial

from konsai.messaging.bus.interface import until_done
from konsai.planning.deciding.fleet_search import Interrupt
from konsai_services.matching_engine.engine import Engine
from konsai_services.runtime import metrics

log = logging.getLogger(__name__)

# Commands come in bursts; a search begun inside one is only interrupted.
_QUIET_S = 0.02


class IdleSearch:
    """Searches each date once after its plans change, oldest change first."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._commands_handled = asyncio.Event()
        engine.after_commands.append(self._commands_handled.set)

    async def run(self) -> None:
        engine = self._engine
        while True:
            await self._commands_handled.wait()
            self._commands_handled.clear()
            await asyncio.sleep(_QUIET_S)
            while engine.unsearched and not self._wanted_elsewhere():
                area, date = next(iter(engine.unsearched))
                try:
                    async with engine.turn:
                        await self._search(area, date)
                except Exception:
                    log.exception("a fleet search failed", extra={"area": area, "date": date})
                    engine.unsearched.pop((area, date), None)
                    await until_done(partial(self._recover, area), "reading an area again")

    def _wanted_elsewhere(self) -> bool:
        return self._engine.commands_waiting or self._commands_handled.is_set()

    async def _search(self, area: str, date: dt.date) -> None:
        engine = self._engine
        if self._wanted_elsewhere() or (area, date) not in engine.unsearched:
            return
        interrupt = engine.interrupt = Interrupt()
        del engine.unsearched[area, date]
        async with engine.own_transaction(area) as transaction:
            entry = transaction.state.dates.get(date)
            if entry is None or entry.changes_at is None:
                return
            day = (await transaction.open(date)).day
            # Before its date the clock binds no plan, and moving it would cost a commit.
            if date <= transaction.state.date_at(transaction.now):
                await engine.days.plan(partial(day.advance, transaction.now))
            improved = await engine.days.plan(partial(day.improve, interrupt))
            interrupted = engine.commands_waiting and not improved
            if interrupted:
                transaction.replanned.add(date)
        outcome = "improved" if improved else "interrupted" if interrupted else "unchanged"
        metrics.SEARCHES.labels(outcome).inc()

    async def _recover(self, area: str) -> None:
        """Publishes what the failed search may have committed."""
        async with self._engine.turn:
            if area in self._engine.areas:
                await self._engine.state_of(area)
