"""Counts each date once it is over and priced, so that a year's report only has to add up."""

from konsai.messaging.store.repository import Store
from konsai_services.runtime.day_counts import COUNTS, count_dates, finished_without
from konsai_services.runtime.networks import Networks


async def count_finished_dates(store: Store, area: str) -> None:
    await count_dates(store, Networks(), area, await finished_without(store, area, COUNTS))
