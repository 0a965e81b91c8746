"""Times each date's drives once it is over, and again if a late report changes it."""

import asyncio
import logging

from konsai.messaging.bus.interface import Owns
from konsai_services.runtime.context import Context
from konsai_services.runtime.day_counts import DRIVES, finished_without
from konsai_services.runtime.day_drives import time_date
from konsai_services.runtime.networks import Networks
from konsai_services.runtime.outages import is_outage

log = logging.getLogger(__name__)

EVERY_S = 60.0


class TimingAhead:
    """It only saves time: whoever needs a date that it has not come to times that date itself."""

    def __init__(self, context: Context) -> None:
        self._context, self._store = context, context.store
        self._owns: Owns = lambda _: False
        self._revisions: dict[str, int] = {}

    def take_over(self, owns: Owns) -> None:
        self._owns, self._revisions = owns, {}

    async def run(self) -> None:
        await self._context.connected.wait()
        while True:
            await asyncio.sleep(EVERY_S)
            try:
                await self._context.require_whole_store()
                await self._context.for_each_area(self._owns, self._catch_up)
            except Exception as error:
                self._revisions = {}
                if not is_outage(error):
                    log.exception("drives could not be timed")

    async def _catch_up(self, area: str) -> None:
        revision, networks = await self._store.revision(area), Networks()
        if self._revisions.get(area) == revision:
            return
        for date in await finished_without(self._store, area, DRIVES):
            await time_date(self._store, networks, area, date)
        self._revisions[area] = revision
