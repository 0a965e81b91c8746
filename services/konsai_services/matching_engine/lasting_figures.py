"""What is kept of a date that is erased: its counts, which name nobody."""

import datetime as dt
import logging

from konsai.fares.shapley import all_fares
from konsai.figures.counting import count_day
from konsai.figures.counts import DayCounts
from konsai.figures.day_so_far import DaySoFar
from konsai.messaging.store import keys
from konsai_services.matching_engine.open_days import OpenDay
from konsai_services.matching_engine.transaction import Transaction
from konsai_services.runtime.day_counts import DayRecords
from konsai_services.runtime.outages import is_outage

log = logging.getLogger(__name__)

_KEPT = dt.timedelta(days=5 * 365 + 2)


async def keep_figures(transaction: Transaction, date: dt.date) -> None:
    """Call it before the date is erased, in the same transaction."""
    key = keys.FIGURES.of(transaction.area)
    oldest = (transaction.state.date_at(transaction.now) - _KEPT).isoformat()
    for expired in (name for name in await transaction.store.names(key) if name < oldest):
        transaction.write(key, expired, None)
    if date.isoformat() < oldest:
        return
    try:
        counts = await _final_counts(transaction, date)
    except Exception as error:
        if is_outage(error):
            raise
        # Contacts must go when they are due, even from a day that cannot be read.
        log.exception("a day could not be counted", extra={"area": transaction.area, "date": date})
        return
    transaction.write(key, date.isoformat(), counts.encode())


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
