"""The embedded default's own backups: one for each date on which it runs."""

import asyncio
import datetime as dt
import logging
import time
from pathlib import Path

from konsai.messaging.store import server
from konsai.messaging.store.repository import Store
from konsai_services.recovery.archive import PARTIAL_FILES
from konsai_services.recovery.backup_file import write_backup
from konsai_services.runtime import metrics
from konsai_services.runtime.settings import Settings

log = logging.getLogger(__name__)

_DAILY_FILES = "konsai-[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9].backup"
# Not one long sleep: the clock jumps when a machine wakes, and a failure is tried again.
_LOOK_EVERY_S = 600
_LONGEST_BACKUP_S = 3600


async def keep_backing_up(store: Store, settings: Settings) -> None:
    """Until cancelled. A failure is logged, and stops nothing else."""
    while settings.backups_kept:
        try:
            async with asyncio.timeout(_LONGEST_BACKUP_S):
                await back_up_once_a_day(store, settings, dt.date.today())
        except Exception as error:
            log.error("the daily backup failed; it is tried again", extra={"error": error})
        await asyncio.sleep(_LOOK_EVERY_S)


async def back_up_once_a_day(store: Store, settings: Settings, today: dt.date) -> None:
    """Older backups go only once today's is whole."""
    folder = (settings.backup_folder or settings.data / "backups").expanduser()
    file = folder / f"konsai-{today.isoformat()}.backup"
    if not file.exists():
        # An empty store's backups would push out the ones that are worth having.
        if not await store.areas():
            return
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        await write_backup(store, settings, file)
        log.info("backed up", extra={"file": str(file)})
        if len(list(folder.glob(_DAILY_FILES))) > 1:
            await server.rewrite_files(store.client)
    metrics.LAST_BACKUP.set(file.stat().st_mtime)
    _remove_old(file, settings.backups_kept)


def _remove_old(todays: Path, kept: int) -> None:
    others = sorted(set(todays.parent.glob(_DAILY_FILES)) - {todays}, reverse=True)
    for old in others[kept - 1 :]:
        old.unlink(missing_ok=True)
    for partial in todays.parent.glob(PARTIAL_FILES):
        if time.time() - partial.stat().st_mtime > _LONGEST_BACKUP_S:
            partial.unlink(missing_ok=True)
