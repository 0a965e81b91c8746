"""The counts of a period: of the dates that are stored, and of those that have been erased."""

import datetime as dt

from konsai.figures.counts import DayCounts
from konsai.messaging.store import keys, reads
from konsai.messaging.store.errors import BlobGoneError
from konsai.messaging.store.repository import Store
from konsai_services.runtime.day_counts import DayRecords, read_kept
from konsai_services.runtime.networks import Networks


async def counts_between(
    store: Store, networks: Networks, area: str, first: dt.date, last: dt.date
) -> dict[dt.date, DayCounts]:
    """Both ends are included."""
    lasting = keys.FIGURES.of(area)
    stored, erased = (
        {date for date in map(dt.date.fromisoformat, names) if first <= date <= last}
        for names in await store.together(reads.names(keys.DATES.of(area)), reads.names(lasting))
    )
    if not (dates := sorted(stored | erased)):
        return {}
    # At one instant, so that a date which is being erased counts once.
    from_before, *kept = await store.together(
        reads.fields(lasting, [date.isoformat() for date in dates]),
        *(read_kept(area, date) for date in dates),
    )
    days = {}
    for date, before, counted in zip(dates, from_before, kept, strict=True):
        parts = [DayCounts.model_validate_json(counted)] if counted else []
        if date in stored and not counted:
            try:
                counts, before = await _count(store, networks, area, date)
            except BlobGoneError:
                # The date was erased or its area edited just now.
                counts, before = await _count(store, networks, area, date)
            parts = [counts]
        parts += [DayCounts.model_validate_json(before)] if before else []
        if parts:
            days[date] = sum(parts[1:], parts[0])
    return days


async def _count(
    store: Store, networks: Networks, area: str, date: dt.date
) -> tuple[DayCounts, bytes | None]:
    records = await DayRecords.read(store, area, date)
    return await records.count(store, networks), records.erased
