"""Tells every request-ingest how busy this engine is, so that they take no more than it can do."""

import asyncio
import contextlib

from konsai.messaging.engine_load import AreaLoad, EngineLoad
from konsai.messaging.store import notices
from konsai.messaging.store.errors import StoreError
from konsai_services.matching_engine.engine import Engine

_WHEN_BUSY_S = 0.1
_WHEN_IDLE_S = 0.5
# A village booking with its commit; the guess for an area that has had no command lately.
_USUAL_COMMAND_S = 0.01


class LoadReports:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._commands_came = asyncio.Event()
        engine.on_commands.append(self._commands_came.set)

    async def run(self) -> None:
        while True:
            self._commands_came.clear()
            busy = not self._engine.lanes.idle
            load = self._load()
            if load.areas or load.stuck:
                # The next report replaces one that is lost.
                with contextlib.suppress(StoreError):
                    report = load.model_dump_json().encode()
                    await self._engine.context.store.notices.send(notices.LOAD, report)
            await asyncio.sleep(_WHEN_BUSY_S)
            if not busy:
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(_WHEN_IDLE_S - _WHEN_BUSY_S):
                        await self._commands_came.wait()

    def _load(self) -> EngineLoad:
        areas, lanes = self._engine.areas, self._engine.lanes
        guess_s = _USUAL_COMMAND_S + areas.days.threads.longest_wait_s
        return EngineLoad.model_construct(
            areas={
                area.id: AreaLoad(
                    lanes.waiting(area.id), area.pace.seconds_each(guess_s), area.pace.saturated
                )
                for area in areas.owned()
                if not area.stuck
            },
            stuck=[area.id for area in areas.owned() if area.stuck],
        )
