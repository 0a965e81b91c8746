"""Timing a stored date's drives, and keeping them until the date next changes."""

import asyncio
import datetime as dt
import logging
from contextlib import suppress

from konsai.figures.road_times.drives import DayDrives
from konsai.figures.road_times.timing import timed_drives
from konsai.messaging.store import keys
from konsai.messaging.store.applying import Change, apply_all
from konsai.messaging.store.errors import BlobGoneError
from konsai.messaging.store.repository import Store
from konsai.planning.day import Day
from konsai.problem.network import Network
from konsai_services.runtime.day_counts import DRIVES, DayRecords, held_between
from konsai_services.runtime.networks import Networks

log = logging.getLogger(__name__)

DRIVES_KEPT = dt.timedelta(weeks=53)


async def drives_between(
    store: Store, networks: Networks, area: str, first: dt.date, last: dt.date
) -> dict[dt.date, DayDrives]:
    """Of the dates that are stored, and of those that have been erased. Both ends are included."""
    days = {}
    for date, held in (await held_between(store, area, DRIVES, first, last)).items():
        kept = await time_date(store, networks, area, date) if held.to_make else held.kept
        days[date] = await asyncio.to_thread(DayDrives.decode, kept, held.erased)
    return days


async def time_date(store: Store, networks: Networks, area: str, date: dt.date) -> bytes:
    """The date's encoded drives, which are also kept."""
    with suppress(BlobGoneError):
        return await _time(store, networks, area, date)
    # The date was erased, or its area edited, just now.
    return await _time(store, networks, area, date)


async def _time(store: Store, networks: Networks, area: str, date: dt.date) -> bytes:
    stored, drives = await DayRecords.read(store, area, date), DayDrives()
    if "definition" not in stored.meta:
        return drives.encode()
    if await store.count(keys.ROUTE_LOG.of(area, date)):
        network = await stored.network(store, networks)
        drives = await asyncio.to_thread(_timed, stored, network)
    await apply_all(store.client, [Change(stored.keeping(DRIVES, drives.encode()))])
    return drives.encode()


def _timed(stored: DayRecords, network: Network) -> DayDrives:
    try:
        return timed_drives(Day.restore(network, stored.date, stored.day, {}).fleet)
    except Exception:
        # One day that cannot be read must not keep the others from teaching anything.
        log.exception("a day could not be timed", extra={"area": stored.area, "date": stored.date})
        return DayDrives()
