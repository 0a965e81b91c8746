"""Finds in Redis the coalitions whose message was skipped, and has them priced all the same."""

import asyncio
import datetime as dt
import logging
import time
from typing import NamedTuple

from pydantic import BaseModel

from konsai.messaging import topics
from konsai.messaging.bus.interface import BusUnavailableError, Owns, until_done
from konsai.messaging.store import keys
from konsai.messaging.store.errors import StaleError, is_passing
from konsai.messaging.store.repository import Selection
from konsai_services.fairness_evaluator.counting_ahead import count_finished_dates
from konsai_services.fairness_evaluator.evaluator import Evaluator
from konsai_services.fairness_evaluator.lost_messages import rebuild_messages
from konsai_services.fairness_evaluator.pricing import Pricing
from konsai_services.runtime import metrics
from konsai_services.runtime.context import Context
from konsai_services.runtime.day_counts import coalition_versions

log = logging.getLogger(__name__)

EVERY_S = 10.0
# What has been found in order, or has failed, is looked at again after this long.
_TRUSTED_S = 3600
_DATES_AT_ONCE = 50


class _Unpriced(NamedTuple):
    date: dt.date
    vehicle: str
    version: int


class _SheetVersion(BaseModel):
    coalition_version: int


class _Memory:
    """What earlier rounds learned of one area, so that a round is cheap where little changed."""

    def __init__(self) -> None:
        self.begun_at = time.monotonic()
        self.priced_revision: bytes | None = None
        self.priced_dates: dict[dt.date, dict[str, int]] = {}
        self.first_seen: dict[_Unpriced, float] = {}
        self.tried: set[_Unpriced] = set()


class Sweep:
    def __init__(self, context: Context, evaluator: Evaluator, pricing: Pricing) -> None:
        self._context, self._store = context, context.store
        self._evaluator, self._pricing = evaluator, pricing
        self._owns: Owns = lambda _: False
        self._areas: dict[str, _Memory] = {}

    def take_over(self, owns: Owns) -> None:
        self._owns, self._areas = owns, {}

    async def run(self) -> None:
        await self._context.connected.wait()
        while True:
            await asyncio.sleep(EVERY_S)
            await until_done(self._round, "looking for unpriced coalitions")

    async def _round(self) -> None:
        try:
            await self._context.require_whole_store()
            await self._context.for_each_area(lambda area: self._owns(area), self._sweep)
        except Exception:
            # The store may come back from a restore with fewer fares than it had.
            self._areas = {}
            raise

    async def _sweep(self, area: str) -> None:
        memory = self._areas.get(area)
        if memory is None or time.monotonic() - memory.begun_at > _TRUSTED_S:
            memory = self._areas[area] = _Memory()
        revision = await self._store.get(keys.HEAD.of(area), "revision")
        if revision == memory.priced_revision:
            return
        try:
            await self._catch_up(area, memory)
            await count_finished_dates(self._store, area)
        except Exception as error:
            if is_passing(error) or isinstance(error, BusUnavailableError | StaleError):
                raise
            log.error("fares could not catch up", extra={"area": area, "error": error})
            memory.priced_revision = revision
        if memory.first_seen.keys() <= memory.tried:
            memory.priced_revision = revision

    async def _catch_up(self, area: str, memory: _Memory) -> None:
        unpriced, now = await self._unpriced(area, memory), time.monotonic()
        memory.first_seen = {each: memory.first_seen.get(each, now) for each in unpriced}
        seen_before = [e for e in unpriced if memory.first_seen[e] < now and e not in memory.tried]
        if not seen_before:
            return
        # A message that is older than every one still on the topic will not come any more.
        passed_before = now - await self._oldest_waiting_s(area)
        missed = [each for each in seen_before if memory.first_seen[each] < passed_before]
        for date in sorted({each.date for each in missed}):
            of_date = {each for each in missed if each.date == date}
            memory.tried |= of_date
            versions = {each.vehicle: each.version for each in of_date}
            messages = await rebuild_messages(self._store, self._pricing, area, date, versions)
            await self._evaluator.handle(messages)
            metrics.COALITIONS.labels("swept").inc(len(messages))

    async def _unpriced(self, area: str, memory: _Memory) -> list[_Unpriced]:
        dates = list(map(dt.date.fromisoformat, await self._store.names(keys.DATES.of(area))))
        unpriced = []
        for start in range(0, len(dates), _DATES_AT_ONCE):
            some = dates[start : start + _DATES_AT_ONCE]
            metas = await self._store.select(
                *(Selection(keys.META.of(area, date), (), ["coalition:"]) for date in some)
            )
            for date, newest in zip(some, map(coalition_versions, metas), strict=True):
                if memory.priced_dates.get(date) != newest:
                    unpriced += (behind := await self._behind(area, date, newest))
                    memory.priced_dates[date] = {} if behind else newest
        return unpriced

    async def _behind(self, area: str, date: dt.date, newest: dict[str, int]) -> list[_Unpriced]:
        sheets = await self._store.whole(keys.FARES.of(area, date))
        priced = {
            v: _SheetVersion.model_validate_json(s).coalition_version for v, s in sheets.items()
        }
        return [
            _Unpriced(date, v, version)
            for v, version in newest.items()
            if priced.get(v, -1) < version
        ]

    async def _oldest_waiting_s(self, area: str) -> float:
        bus = self._context.bus
        lags = await bus.lag(topics.COALITIONS, topics.GROUP_OF[topics.COALITIONS])
        lag = lags.get(bus.partition_of(topics.COALITIONS, area))
        return lag.oldest_s if lag else 0
