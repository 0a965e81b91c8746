"""Which requests are a rider's."""

import datetime as dt
from collections.abc import Collection, Iterable, Sequence

from konsai.messaging.store import keys, reads
from konsai.messaging.store.repository import Store
from konsai_services.request_ingest.finding.found import Found, Place, read_found
from konsai_services.request_ingest.finding.people import ride_field


async def kept_dates(store: Store, area: str) -> list[dt.date]:
    return sorted(map(dt.date.fromisoformat, await store.names(keys.DATES.of(area))))


async def rides_of(
    store: Store, area: str, riders: Collection[str], dates: Sequence[dt.date]
) -> list[Place]:
    """A request that has since gone to another rider or date may be among them."""
    if not riders:
        return []
    hashes = [keys.RIDES.of(area, date) for date in dates]
    days: Iterable[Iterable[str]]
    if len(riders) == 1:
        days = await store.starting_with(hashes, ride_field(min(riders), ""))
    else:
        days = await store.together(*map(reads.names, hashes), at_one_instant=False)
    return [
        Place(date, parts[2])
        for date, fields in zip(dates, days, strict=True)
        for field in fields
        if (parts := field.partition("\n"))[0] in riders
    ]


async def requests_of(store: Store, area: str, rider: str) -> list[Found]:
    places = await rides_of(store, area, {rider}, await kept_dates(store, area))
    found = await read_found(store, area, "operator", places)
    return [each for each in found if each["asked"].get("rider") == rider]
