"""Counts each date once it is over and priced, so that a year's report only has to add up."""

import datetime as dt
import json

from konsai.messaging.store import keys
from konsai.messaging.store.repository import Store
from konsai_services.runtime.day_counts import count_dates, read_kept
from konsai_services.runtime.networks import Networks


async def count_finished_dates(store: Store, area: str) -> None:
    entries = await store.whole(keys.DATES.of(area))
    # An entry ends with the time at which its date next changes by itself.
    over = [dt.date.fromisoformat(d) for d, entry in entries.items() if not json.loads(entry)[2]]
    if not over:
        return
    kept = await store.together(*(read_kept(area, date) for date in over), at_one_instant=False)
    uncounted = sorted(date for date, counts in zip(over, kept, strict=True) if counts is None)
    await count_dates(store, Networks(), area, uncounted)
