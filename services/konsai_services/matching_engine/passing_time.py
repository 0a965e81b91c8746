"""What happens with no command: vehicles follow their plans, and old days are erased."""

import datetime as dt
import logging
from functools import partial

from konsai.messaging.store import keys, reads
from konsai_services.matching_engine.lasting_figures import keep_figures
from konsai_services.matching_engine.transaction import Transaction
from konsai_services.runtime.outages import is_outage

log = logging.getLogger(__name__)

_RETRY_S = 60


async def catch_up(transaction: Transaction, keep_days: int) -> None:
    """Bring every date of the area to the transaction's time."""
    for date in sorted(transaction.state.dates):
        if transaction.state.expires_at(date, keep_days) > transaction.now:
            break
        await _erase(transaction, date)
    for date, entry in list(transaction.state.dates.items()):
        if entry.changes_at is not None and entry.changes_at <= transaction.now:
            await _advance(transaction, date)


async def _advance(transaction: Transaction, date: dt.date) -> None:
    try:
        opened = await transaction.open(date)
        await transaction.days.plan(partial(opened.day.advance, transaction.now))
    except Exception as error:
        if is_outage(error):
            raise
        # One day's fault must not stop the area's other dates.
        log.exception("a day could not advance", extra={"area": transaction.area, "date": date})
        transaction.close(date)
        transaction.state.dates[date] = transaction.state.dates[date]._replace(
            changes_at=transaction.now + _RETRY_S
        )


async def _erase(transaction: Transaction, date: dt.date) -> None:
    await keep_figures(transaction, date)
    transaction.close(date)
    opened_at = transaction.state.dates.pop(date).opened_at
    names = keys.of_day(transaction.area, date)
    *fields, early = await transaction.store.together(
        *map(reads.names, names), reads.whole(keys.EARLY_CANCELLATIONS.of(transaction.area))
    )
    # Field by field, since each needs its tombstone on the compacted topic.
    for name, held in zip(names, fields, strict=True):
        for field in held:
            transaction.write(name, field, None)
    transaction.commit.erased += names
    for field in fields[names.index(keys.DAY.of(transaction.area, date))]:
        if field.startswith("request:"):
            for kind in (keys.BOOKINGS, keys.NOTES):
                transaction.write(kind.of(transaction.area), field.removeprefix("request:"), None)
    for field, sent_at in early.items():
        if int(sent_at) <= opened_at:
            transaction.write(keys.EARLY_CANCELLATIONS.of(transaction.area), field, None)
