"""Finding what the compacted topics have lost, before a restore takes them for the truth."""

import datetime as dt
import json
from collections.abc import Iterator

from konsai.messaging.store import blobs, keys
from konsai.messaging.store.stored import RequestEntry
from konsai.planning.storage.records import REQUEST
from konsai_services.recovery.kept_state import KeptState
from konsai_services.recovery.topic_copy import TopicCopy
from konsai_services.recovery.wording import counted


def gaps_in_topics(copy: TopicCopy) -> Iterator[str]:
    # Topics that only the first release has written have no marks.
    is_marked = bool(copy.begun or copy.finished)
    for topic, spans in sorted(copy.spans.items()):
        if is_marked:
            cut = [number for number in spans if (topic, number) not in copy.begun]
        else:
            cut = [number for number, span in spans.items() if span.start]
        if not spans:
            yield f"the topic {topic} does not exist"
        elif cut:
            where = f"{len(cut)} of its {counted(len(spans), 'partition')}"
            yield f"{topic} has lost its oldest messages on {where}: they expired or were deleted"
    if all(each in copy.begun for each in copy.partitions()) and is_marked and not copy.place():
        yield "the last copy of the store to the topics was not finished"
    if unreadable := [said for each in copy.unreadable.values() for said in each]:
        yield f"{counted(len(unreadable), 'message')} cannot be read, such as {unreadable[0]}"
    if not copy.state.live("", keys.API_KEYS.key):
        yield "there is no API key"


def gaps_in_area(kept: KeptState, area: str) -> Iterator[str]:
    """What the area's own fields name, and is not there."""
    head, dates = kept.live(area, keys.HEAD.of(area)), kept.live(area, keys.DATES.of(area))
    bookings = kept.live(area, keys.BOOKINGS.of(area))
    chunks = kept.live(area, keys.BLOBS.of(area))
    is_listed = bool(kept.live(area, keys.AREAS.key))
    if not (is_listed or dates or bookings or chunks or "definition" in head):
        return
    if not (is_listed and head.keys() >= {"revision", "definition", "outline"}):
        yield "the record of its creation"
        return
    definitions = {head["definition"].decode(), head["outline"].decode()}
    definitions |= {json.loads(entry)[0] for entry in dates.values()}
    if not all(blobs.is_among(name, chunks) for name in definitions):
        yield "its stops and roads"

    records = {
        place.date: kept.live(area, key)
        for key in kept.areas[area]
        if (place := keys.place_of(key)).kind is keys.DAY
    }
    opened = {dt.date.fromisoformat(date) for date in dates}
    lost = {date for date, held in records.items() if date and held and date not in opened}
    lost |= {d for d in opened if "definition" not in kept.live(area, keys.META.of(area, d))}
    for request, entry in bookings.items():
        date = RequestEntry.model_validate_json(entry).date
        if REQUEST + request not in records.get(date, {}):
            lost.add(date)
    yield from (f"a part of {date}" for date in sorted(lost))
    for key, field in kept.torn_fields():
        if keys.area_of(key, field) == area:
            yield f"a part of {field!r} in {key}"
