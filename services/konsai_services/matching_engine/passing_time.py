"""What happens with no command: vehicles follow their plans, and old days are erased."""

import datetime as dt
import logging
from functools import partial

from konsai.messaging.store import keys, reads
from konsai_services.matching_engine.transaction import Transaction

log = logging.getLogger(__name__)

_RETRY_S = 60


async def catch_up(step: Transaction, keep_days: int) -> None:
    """Bring every date of the area to the step's time."""
    for date in sorted(step.state.dates):
        if step.state.expires_at(date, keep_days) > step.now:
            break
        await _erase(step, date)
    for date, entry in list(step.state.dates.items()):
        if entry.changes_at is not None and entry.changes_at <= step.now:
            await _advance(step, date)


async def _advance(step: Transaction, date: dt.date) -> None:
    opened = await step.open(date)
    try:
        await step.days.plan(partial(opened.day.advance, step.now))
    except Exception:
        # One day's fault must not stop the area's other dates.
        log.exception("a day could not advance", extra={"area": step.area, "date": date})
        step.close(date)
        step.state.dates[date] = step.state.dates[date]._replace(changes_at=step.now + _RETRY_S)


async def _erase(step: Transaction, date: dt.date) -> None:
    step.close(date)
    opened_at = step.state.dates.pop(date).opened_at
    names = keys.of_day(step.area, date)
    *fields, early = await step.store.together(
        *map(reads.names, names), reads.whole(keys.EARLY_CANCELLATIONS.of(step.area))
    )
    # Field by field, since each needs its tombstone on the compacted topic.
    for name, held in zip(names, fields, strict=True):
        for field in held:
            step.write(name, field, None)
    step.commit.erased += names
    for field in fields[names.index(keys.DAY.of(step.area, date))]:
        if field.startswith("request:"):
            for kind in (keys.BOOKINGS, keys.NOTES):
                step.write(kind.of(step.area), field.removeprefix("request:"), None)
    for field, sent_at in early.items():
        if int(sent_at) <= opened_at:
            step.write(keys.EARLY_CANCELLATIONS.of(step.area), field, None)
