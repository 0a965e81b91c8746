"""What the office commits beside the engine has a revision of its own, and may be newer alone."""

from konsai.messaging.store import keys
from konsai.messaging.store.applying import Change, apply_all
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.repository import Store
from konsai_services.recovery import personal_data
from konsai_services.recovery.kept_state import KeptState

_KINDS = (keys.STANDING, keys.STANDING_DATES, keys.RUNG, keys.ERASED_RIDERS)


async def bring_forward(store: Store, kept: KeptState, area: str) -> bool:
    """For an area whose days Redis has as new as the topics. Says whether anything was newer."""
    revisions = keys.OFFICE_REVISIONS.key
    held, newest = await store.get(revisions, area), kept.live(area, revisions).get(area)
    if int(held or 0) >= int(newest or 0):
        return False
    marks = kept.live(area, keys.ERASED_RIDERS.of(area))
    writes = [Write(revisions, area, newest), *await personal_data.erased_since(store, area, marks)]
    for key in (kind.of(area) for kind in _KINDS):
        fields = dict.fromkeys(await store.names(key)) | kept.live(area, key)
        writes += (Write(key, *field) for field in fields.items())
    await apply_all(store.client, [Change(Commit(area, 0, [Write(revisions, area, held)], writes))])
    unowned = await personal_data.left_behind(store, area)
    await apply_all(store.client, [Change(Commit(area, 0, writes=unowned))])
    return True
