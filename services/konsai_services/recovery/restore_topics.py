"""`konsai restore`: Redis, rebuilt from Kafka's compacted topics."""

import json
from collections import defaultdict
from collections.abc import Sequence

from konsai.messaging import topics
from konsai.messaging.store import keys
from konsai.messaging.store.applying import Change, apply_all
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.keys import Keeping, StoreKey
from konsai.messaging.store.repository import Store
from konsai.messaging.store.snapshot import Item, all_keys
from konsai.messaging.store.staging import Staging
from konsai.model.errors import InputError, Problem
from konsai_services.recovery import office_records, personal_data
from konsai_services.recovery.deployment import carry_out, serving
from konsai_services.recovery.gaps import gaps_in_area, gaps_in_topics
from konsai_services.recovery.kafka_log import KafkaLog, open_log
from konsai_services.recovery.kept_state import KeptState
from konsai_services.recovery.revisions import revision_past
from konsai_services.recovery.topic_copy import TopicCopy, announced_revisions, read_copy
from konsai_services.recovery.wording import CUT_SHORT, RESTORE_LOCK, counted
from konsai_services.runtime.kafka_wiring import kafka_access
from konsai_services.runtime.settings import Settings

_GAPS_SHOWN = 20


def restore_from_kafka(settings: Settings, force: bool = False) -> str:
    """Safe to repeat, and beside running services: Redis is never taken back in time.

    `force` takes what is whole from topics that are not.
    """
    if not settings.kafka:
        message = "name the broker to restore from, or name a backup: konsai restore FILE"
        raise InputError(Problem(message, "KONSAI_KAFKA"))

    async def restore(store: Store) -> str:
        async with open_log(kafka_access(settings)) as log, store.lock(RESTORE_LOCK):
            if (await store.marks.read()).being_restored:
                raise InputError(Problem(CUT_SHORT, "KONSAI_REDIS"))
            copy, announced = await read_topics(log)
            return await rebuild(store, copy, announced, force=force)

    with serving(settings) as served:
        return carry_out(served, restore)


async def read_topics(log: KafkaLog) -> tuple[TopicCopy, dict[str, int]]:
    """The copy, and by area the revision that it must have reached."""
    decisions = await log.spans(topics.DECISIONS)
    copy = await read_copy(log)
    return copy, await announced_revisions(log, decisions, copy.begun_ms)


async def rebuild(
    store: Store, copy: TopicCopy, announced: dict[str, int], *, force: bool = False
) -> str:
    kept = copy.state
    if not kept.holds_anything():
        raise InputError(Problem("its topics hold nothing to restore", "KONSAI_KAFKA"))
    gaps, areas, current = list(gaps_in_topics(copy)), [], 0
    as_new: list[str] = []
    for area in sorted((kept.areas.keys() | announced) - {""}):
        held, reached = await store.revision(area), announced.get(area, 0)
        if held and held >= max(kept.revision(area), reached):
            current += bool(kept.live(area, keys.AREAS.key))
            as_new.append(area)
        elif lacking := list(gaps_in_area(kept, area)):
            gaps.append(f"the area {area!r} lacks {', '.join(lacking[:5])}")
        else:
            areas += [area] if kept.live(area, keys.AREAS.key) else []
            if reached > kept.revision(area):
                gaps.append(f"the area {area!r} lacks decisions that are on {topics.DECISIONS}")
                if held < kept.revision(area):
                    head = kept.areas[area][keys.HEAD.of(area)]
                    head["revision"] = revision_past(kept.revision(area), reached)
    if gaps and not force:
        raise _not_whole(gaps)

    staging, keys_by_area = Staging(store.client), await _keys_by_area(store)
    await staging.discard()
    restored = [a for a in areas if await _put_area(store, staging, kept, a, keys_by_area[a])]
    offices = sum([await office_records.bring_forward(store, kept, area) for area in as_new])
    added_keys = await _put_shared(store, kept)
    place = copy.place()
    await store.marks.trust(place.model_dump_json().encode() if place else None)
    if gaps:
        # Redis is now the truth, though the topics have areas that it lacks.
        await store.marks.begin_copy()

    requests = sum(len(kept.live(area, keys.BOOKINGS.of(area))) for area in restored)
    summary = (
        f"Restored {counted(len(restored), 'area')}, {counted(requests, 'request')} and "
        f"{counted(added_keys, 'key')} from Kafka."
    )
    if current := current + len(areas) - len(restored):
        summary += f" Redis was already up to date for {counted(current, 'area')}."
    if offices:
        summary += f" The office's own records were brought forward in {counted(offices, 'area')}."
    return "\n".join([summary, *(f"Not whole: {gap}." for gap in gaps)])


def _not_whole(gaps: Sequence[str]) -> InputError:
    remedy = (
        "the topics are not whole, so nothing was restored; restore a backup with "
        "`konsai restore FILE --force`, or add --force to take the areas that hold together"
    )
    return InputError(*(Problem(said, "KONSAI_KAFKA") for said in [*gaps[:_GAPS_SHOWN], remedy]))


async def _keys_by_area(store: Store) -> dict[str | None, list[StoreKey]]:
    """What an older copy of Redis holds that would be wrong beside the topics' data."""
    found = defaultdict(list)
    for key in await all_keys(store.client):
        kind = keys.kind_of(key)
        # Reports in the route log's outbox have yet to reach the engine.
        is_outdated = isinstance(kind, keys.ByDay) or (kind and kind.keeping is Keeping.MIRRORED)
        if is_outdated or (kind is keys.OUTBOX and not key.startswith(keys.OUTBOX.of("", "log"))):
            found[keys.place_of(key).area].append(key)
    return found


async def _put_area(
    store: Store, staging: Staging, kept: KeptState, area: str, outdated: list[StoreKey]
) -> bool:
    """Unless Redis has it as new or newer. Services see all of it come at once."""
    own = [key for key in kept.areas[area] if keys.place_of(key).area == area]
    erased = await personal_data.erased_since(
        store, area, kept.live(area, keys.ERASED_RIDERS.of(area))
    )
    while True:
        held = await store.get(keys.HEAD.of(area), "revision")
        if int(held or 0) >= kept.revision(area):
            return False
        for key in own:
            words = [
                word for name, v in kept.live(area, key).items() for word in (name.encode(), v)
            ]
            await staging.add(Item("hash", key, words))
        # If this fails, the revision has risen, so the loop ends.
        if await staging.replace_area(area, held, outdated):
            break
    shared = [key for key in kept.areas[area] if key not in own]
    writes = [Write(key, *field) for key in shared for field in kept.live(area, key).items()]
    writes += [w for w in erased if keys.kind_of(w.key) is not keys.RIDES]
    writes += await personal_data.left_behind(store, area)
    await apply_all(store.client, [Change(Commit(area, 0, writes=writes))])
    return True


async def _put_shared(store: Store, kept: KeptState) -> int:
    """Adds what Redis lacks, and says how many API keys. One that is revoked stays revoked."""
    added = 0
    for key in kept.areas.get("", {}):
        for field, value in kept.live("", key).items():
            revoked = key == keys.API_KEYS.key and json.loads(value).get("revoked")
            guards = [] if revoked else [Write(key, field, None)]
            change = Change(Commit("", 0, guards, [Write(key, field, value)]))
            (applied,) = await apply_all(store.client, [change])
            added += applied and key == keys.API_KEYS.key and not revoked
    return added
