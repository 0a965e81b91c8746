"""Personal data is on no topic, so after a restore from the topics it comes from a backup."""

import json
from collections import defaultdict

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
            fields = {f: value for f, value in fields.items() if now.get(f, b"") == then.get(f)}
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


async def _subjects(store: Store, about: keys.ByArea, area: str) -> dict[str, bytes]:
    claimed, kept = await store.together(*(reads.whole(k.of(area)) for k in (keys.CLAIMS, about)))
    return dict(claimed | kept)


def _personal_part(archive: Archive) -> Hashes:
    """The personal hashes, and those that say what they are about."""
    personal = [kind for kind in keys.KINDS.values() if kind.keeping is Keeping.PERSONAL]
    subjects = [kind.about for kind in personal if isinstance(kind, keys.ByArea) and kind.about]
    wanted = {*personal, *subjects, keys.CLAIMS, keys.UNSENT}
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
