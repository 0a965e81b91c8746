"""The counts of a period: of the dates that are stored, and of those that have been erased."""

import datetime as dt

from konsai.figures.counts import DayCounts
from konsai.messaging.store.repository import Store
from konsai_services.runtime.day_counts import COUNTS, count_dates, held_between
from konsai_services.runtime.networks import Networks


async def counts_between(
    store: Store, networks: Networks, area: str, first: dt.date, last: dt.date
) -> dict[dt.date, DayCounts]:
    """Both ends are included."""
    days, uncounted = {}, []
    for date, held in (await held_between(store, area, COUNTS, first, last)).items():
        if held.kept:
            days[date] = DayCounts.model_validate_json(held.kept).with_erased(held.erased)
        elif held.to_make:
            uncounted.append(date)
        elif held.erased:
            days[date] = DayCounts.model_validate_json(held.erased)
    return days | await count_dates(store, networks, area, uncounted)
