"""What is kept of a date that is erased: its counts and its timed drives, which name nobody."""

import datetime as dt
import logging
from collections.abc import Awaitable, Callable

from konsai.fares.shapley import all_fares
from konsai.figures.counting import count_day
from konsai.figures.counts import DayCounts
from konsai.figures.day_so_far import DaySoFar
from konsai.figures.road_times.drives import DayDrives
from konsai_services.matching_engine.open_days import OpenDay
from konsai_services.matching_engine.transaction import Transaction
from konsai_services.runtime.day_counts import COUNTS, DRIVES, DayRecords, Tally
from konsai_services.runtime.day_drives import DRIVES_KEPT, drives_between
from konsai_services.runtime.outages import is_outage

log = logging.getLogger(__name__)

_COUNTS_KEPT = dt.timedelta(days=5 * 365 + 2)


async def keep_figures(transaction: Transaction, date: dt.date) -> None:
    """Call it before the date is erased, in the same transaction."""
    await _keep(transaction, date, COUNTS, _COUNTS_KEPT, _final_counts)
    await _keep(transaction, date, DRIVES, DRIVES_KEPT, _final_drives)


async def _keep(
    transaction: Transaction,
    date: dt.date,
    tally: Tally,
    kept_for: dt.timedelta,
    make: Callable[[Transaction, dt.date], Awaitable[DayCounts | DayDrives | None]],
) -> None:
    key = tally.lasting.of(transaction.area)
    oldest = (transaction.state.date_at(transaction.now) - kept_for).isoformat()
    for expired in (name for name in await transaction.store.names(key) if name < oldest):
        transaction.write(key, expired, None)
    if date.isoformat() < oldest:
        return
    try:
        made = await make(transaction, date)
    except Exception as error:
        if is_outage(error):
            raise
        # Contacts must go when they are due, even from a day that cannot be read.
        log.exception("a day could not be counted", extra={"area": transaction.area, "date": date})
        return
    if made:
        transaction.write(key, date.isoformat(), made.encode())


async def _final_drives(transaction: Transaction, date: dt.date) -> DayDrives | None:
    store, area, days = transaction.store, transaction.area, transaction.days
    day = (await drives_between(store, days.networks, area, date, date)).get(date)
    if not (day and day.drives):
        return None
    # A house would tell who rode.
    network = await days.network(area, transaction.state.dates[date].definition)
    return day.naming_only({stop.id for stop in network.area.stops if not stop.house})


async def _final_counts(transaction: Transaction, date: dt.date) -> DayCounts:
    store, days = transaction.store, transaction.days
    stored = await DayRecords.read(store, transaction.area, date)
    day = await stored.so_far(store)
    if day.fares_pending or transaction.state.dates[date].changes_at is not None:
        # The services were down, or the clock has jumped, since before the day was over.
        opened = await transaction.open(date)
        day = await days.plan(lambda: _finished(day, opened, transaction.now))
    network = await stored.network(store, days.networks) if day.has_begun else None
    counts = await days.plan(lambda: count_day(day, network))
    return counts.with_erased(stored.erased)


def _finished(day: DaySoFar, opened: OpenDay, now: int) -> DaySoFar:
    opened.day.advance(now)
    result = opened.day.result()
    if day.fares_pending:
        result.fares = all_fares(
            opened.network, opened.day.coalitions(), opened.day.fleet.options.seed
        )
    else:
        result.fares = day.result.fares
    return DaySoFar(day.tariff, day.requests, result, now, day.contacts)
