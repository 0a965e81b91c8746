"""Whether this process can do its work, and if not, why."""

import asyncio
import logging
from typing import NamedTuple

from konsai.messaging.bus.troubles import current_troubles, describe
from konsai.messaging.store.errors import StoreError
from konsai_services.runtime.context import Context

log = logging.getLogger(__name__)

_WATCH_EVERY_S = 10
# Longer than any one call to the store or the broker can take to fail.
LEAST_HANG_S = 30.0


class Unreadiness(NamedTuple):
    """Both are empty for a process that is ready."""

    parts: list[str]
    reasons: list[str]


async def check_readiness(context: Context) -> Unreadiness:
    store_fault, bus_ready = await asyncio.gather(_store_fault(context), context.bus.ready())
    checks = {"store": not store_fault, "bus": bus_ready, "start": context.prepared.is_set()}
    parts = [part for part, ready in checks.items() if not ready] + sorted(context.starting)
    reasons = [*store_fault, *map(str, current_troubles()), *_hangs(context)]
    return Unreadiness(parts or (["work"] if reasons else []), reasons)


def reasons_to_restart(context: Context) -> list[str]:
    """An outage is none: every service outlasts one, and a restart would not end it."""
    return [*(str(each) for each in current_troubles() if each.needs_restart), *_hangs(context)]


async def keep_watch(context: Context) -> None:
    """An idle service makes no call that could fail, and would not say that it is cut off."""
    while True:
        await asyncio.sleep(_WATCH_EVERY_S)
        parts, reasons = await check_readiness(context)
        if parts:
            log.warning("not ready", extra={"parts": parts, "reasons": reasons})


async def _store_fault(context: Context) -> list[str]:
    try:
        await context.require_whole_store()
        await context.store.ping()
    except StoreError as error:
        return [describe(error)]
    return []


def _hangs(context: Context) -> list[str]:
    """Work that has neither ended nor failed."""
    limit_s = max(context.settings.poll_interval_s, LEAST_HANG_S)
    return [
        f"the work on {topic} has hung for {stalled_s:.0f} s"
        for topic, stalled_s in context.bus.stalls().items()
        if stalled_s > limit_s and not current_troubles()
    ]
