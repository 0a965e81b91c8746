"""The counts of a period: of the dates that are stored, and of those that have been erased."""

import datetime as dt

from konsai.figures.counts import DayCounts
from konsai.messaging.store import keys, reads
from konsai.messaging.store.repository import Store
from konsai_services.runtime.day_counts import count_dates, read_kept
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
    days, uncounted = {}, []
    for date, before, counted in zip(dates, from_before, kept, strict=True):
        if counted:
            days[date] = DayCounts.model_validate_json(counted).with_erased(before)
        elif date in stored:
            uncounted.append(date)
        elif before:
            days[date] = DayCounts.model_validate_json(before)
    return days | await count_dates(store, networks, area, uncounted)
