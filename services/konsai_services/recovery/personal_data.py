"""Personal data is on no topic, so after a restore from the topics it comes from a backup."""

import datetime as dt
import json
import operator
from collections import defaultdict
from collections.abc import Mapping

from konsai.messaging.store import keys, reads
from konsai.messaging.store.applying import Change, apply_all
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.keys import Keeping, StoreKey
from konsai.messaging.store.repository import Store
from konsai.messaging.store.snapshot import in_groups
from konsai_services.recovery.archive import Archive

_WRITES_AT_ONCE = 500
Hashes = dict[str, dict[str, bytes]]


async def add_from(archive: Archive, store: Store) -> int:
    """Adds the personal records that the store lacks, and says how many. Replaces none."""
    saved, areas, added = _personal_part(archive), set(await store.areas()), 0
    await _claim_again(saved, store, areas)
    for name in areas:
        await _leave_out_erased_riders(saved, store, name)
    for key, fields in list(saved.items()):
        kind, area, date = keys.place_of(key)
        if kind.keeping is not Keeping.PERSONAL or (area is not None and area not in areas):
            continue
        if area and date and not await store.get(keys.DATES.of(area), date.isoformat()):
            continue
        if area and isinstance(kind, keys.ByArea) and kind.about:
            # Not for what has been erased since, nor for something new under the same id.
            then = saved[keys.CLAIMS.of(area)] | saved[kind.about.of(area)]
            now = await _subjects(store, kind.about, area)
            same = _has_same_notes if kind is keys.STANDING_NOTES else operator.eq
            kept = fields.keys() & now.keys() & then.keys()
            fields = {field: fields[field] for field in kept if same(now[field], then[field])}
        writes = [Write(StoreKey(key), field, value) for field, value in fields.items()]
        for some in in_groups(writes, _WRITES_AT_ONCE):
            # Each under its own name, so that one that is there already voids no other.
            commits = [Commit(w.field, 0, [w._replace(value=None)], [w]) for w in some]
            added += sum(await apply_all(store.client, [Change(commit) for commit in commits]))
    return added


async def left_behind(store: Store, area: str) -> list[Write]:
    """Deletions of the personal records whose subjects the store no longer has."""
    writes = []
    for kind in keys.KINDS.values():
        if isinstance(kind, keys.ByArea) and kind.about:
            held = await store.names(kind.of(area))
            subjects = await _subjects(store, kind.about, area)
            writes += [Write(kind.of(area), field, None) for field in held if field not in subjects]
    return writes


async def _leave_out_erased_riders(saved: Hashes, store: Store, area: str) -> None:
    """Takes from `saved` the riders who were deleted since, and their requests' notes."""
    then, now = saved[keys.ERASED_RIDERS.of(area)], await store.whole(keys.ERASED_RIDERS.of(area))
    erased = {rider for rider, mark in now.items() if mark != then.get(rider)}
    for write in _traces_of(erased, saved, area):
        saved[write.key].pop(write.field, None)


async def erased_since(store: Store, area: str, marks: Mapping[str, bytes]) -> list[Write]:
    """Deletions of what the store still has of riders whom newer `marks` say were deleted."""
    then = await store.whole(keys.ERASED_RIDERS.of(area))
    erased = {rider for rider, mark in marks.items() if mark != then.get(rider)}
    if not erased:
        return []
    dates = map(dt.date.fromisoformat, await store.names(keys.DATES.of(area)))
    hashes = [keys.UNSENT.key, *(keys.RIDES.of(area, date) for date in dates)]
    held = await store.together(*map(reads.whole, hashes))
    return _traces_of(erased, dict(zip(hashes, held, strict=True)), area)


def _traces_of(riders: set[str], hashes: Hashes, area: str) -> list[Write]:
    if not riders:
        return []
    traces = [Write(keys.RIDERS.of(area), rider, None) for rider in riders]
    for key, fields in hashes.items():
        if keys.kind_of(key) is keys.RIDES and keys.place_of(key).area == area:
            for field in fields:
                rider, _, request = field.partition("\n")
                if rider in riders:
                    traces += (
                        Write(StoreKey(key), field, None),
                        Write(keys.NOTES.of(area), request, None),
                    )
    for command in map(json.loads, hashes.get(keys.UNSENT.key, {}).values()):
        if command["area"] == area and command["request"].get("rider") in riders:
            traces.append(Write(keys.NOTES.of(area), command["request"]["id"], None))
    return traces


def _has_same_notes(pattern: bytes, earlier: bytes) -> bool:
    """A standing booking names its notes, so that a pause or a new time does not lose them."""
    return bool(json.loads(pattern)["notes"] == json.loads(earlier)["notes"])


async def _subjects(store: Store, about: keys.ByArea, area: str) -> dict[str, bytes]:
    claimed, kept = await store.together(*(reads.whole(k.of(area)) for k in (keys.CLAIMS, about)))
    return dict(claimed | kept)


def _personal_part(archive: Archive) -> Hashes:
    """The personal hashes, and those that say what they are about."""
    personal = [kind for kind in keys.KINDS.values() if kind.keeping is Keeping.PERSONAL]
    subjects = [kind.about for kind in personal if isinstance(kind, keys.ByArea) and kind.about]
    wanted = {*personal, *subjects, keys.CLAIMS, keys.UNSENT, keys.ERASED_RIDERS, keys.RIDES}
    saved: Hashes = defaultdict(dict)
    for item in archive.items():
        if keys.kind_of(item.key) in wanted:
            saved[item.key] |= reads.by_name(item.values)
    return saved


async def _claim_again(saved: Hashes, store: Store, areas: set[str]) -> None:
    """A request that was waiting then, and is not decided now, is still owed its decision."""
    for command_id, command in saved[keys.UNSENT.key].items():
        area, request = (sent := json.loads(command))["area"], sent["request"]["id"]
        entry = saved[keys.CLAIMS.of(area)].get(request)
        if area not in areas or entry is None:
            continue
        if command_id.encode() in (await store.whole(keys.COMMANDS.of(area))).values():
            continue
        free = [Write(kind.of(area), request, None) for kind in (keys.BOOKINGS, keys.CLAIMS)]
        writes = [
            Write(keys.CLAIMS.of(area), request, entry),
            Write(keys.UNSENT.key, command_id, command),
        ]
        await apply_all(store.client, [Change(Commit(area, 0, free, writes))])
