"""`konsai restore FILE`: a backup becomes a deployment's data."""

import contextlib
import datetime as dt
import os
import shutil
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from konsai.messaging.store import server
from konsai.messaging.store.repository import Store
from konsai.model.errors import InputError, Problem
from konsai_services.embedded import data_folder
from konsai_services.embedded.valkey import EmbeddedValkey
from konsai_services.recovery import personal_data
from konsai_services.recovery.archive import SNAPSHOT_VERSION, Archive, sync_folder
from konsai_services.recovery.backup_file import holds_data, write_backup
from konsai_services.recovery.deployment import carry_out, on_own_server, serving
from konsai_services.recovery.kafka_log import KafkaLog, open_log
from konsai_services.recovery.replacing import (
    replace_on_kafka,
    replace_store,
    require_stopped,
    revisions_in,
)
from konsai_services.recovery.restore_topics import read_topics, rebuild
from konsai_services.recovery.topic_copy import holds_data as topics_hold_data
from konsai_services.recovery.wording import RESTORE_LOCK, counted
from konsai_services.runtime.kafka_wiring import kafka_access
from konsai_services.runtime.settings import Settings


def restore_file(settings: Settings, file: Path, force: bool = False) -> str:
    """Nothing changes until the file has been checked. `force` replaces the data that is there."""
    with _opened(file) as archive:
        if settings.redis:
            return carry_out(settings, partial(_restore, settings, archive, file, force))
        return _restore_folder(settings, archive, file, force)


def restore_personal_data(settings: Settings, file: Path) -> str:
    """Adds the contacts and the like that the store lacks; safe beside running services."""

    async def add(store: Store) -> str:
        await store.require_whole()
        return await _add_personal_data(archive, store)

    with _opened(file) as archive, serving(settings) as served:
        return carry_out(served, add)


@contextlib.contextmanager
def _opened(file: Path) -> Iterator[Archive]:
    """A backup of version 1 is loaded in a server of its own, and backed up from there."""
    try:
        archive = Archive(file)
        if archive.header.version != SNAPSHOT_VERSION:
            yield archive
            return
        with tempfile.TemporaryDirectory(prefix="konsai-") as name:
            folder, converted = Path(name), Path(name, "converted")
            with archive.body() as snapshot:
                data_folder.start_from_snapshot(folder, snapshot)
            with EmbeddedValkey(folder) as valkey:
                alone = Settings.model_construct(redis=valkey.url)
                carry_out(alone, lambda store: write_backup(store, alone, converted))
            current = Archive(converted)
            current.header.created_at = archive.header.created_at
            yield current
    except OSError as error:
        place = str(error.filename or file)
        raise InputError(Problem(error.strerror or str(error), file=place)) from error


def _restore_folder(settings: Settings, archive: Archive, file: Path, force: bool) -> str:
    """The data is put together in a folder of its own, which then takes the old one's place."""
    folder = settings.data.expanduser()
    records, staging = folder / data_folder.RECORDS, folder / "restoring"
    with contextlib.ExitStack() as stack:
        stack.callback(os.close, data_folder.claim(folder))
        if records.exists() and not force:
            message = "already holds data; restore to another folder with --data, or add --force"
            raise InputError(Problem(message, file=str(folder)))
        shutil.rmtree(staging, ignore_errors=True)
        stack.callback(shutil.rmtree, staging, ignore_errors=True)
        with EmbeddedValkey(staging) as valkey:
            own = on_own_server(settings, valkey.url)
            said = carry_out(own, partial(_restore, own, archive, file, force, to=f" to {folder}"))
        if records.exists():
            replaced = Path(tempfile.mkdtemp(dir=folder, prefix="replaced-"))
            records.rename(replaced / records.name)
            said += _set_aside(replaced)
        (staging / records.name).rename(records)
        sync_folder(folder)
    return said


async def _restore(
    settings: Settings, archive: Archive, file: Path, force: bool, store: Store, to: str = ""
) -> str:
    async with contextlib.AsyncExitStack() as stack:
        await stack.enter_async_context(store.lock(RESTORE_LOCK))
        log = None
        if settings.kafka:
            log = await stack.enter_async_context(open_log(kafka_access(settings)))
        has_data = await holds_data(store)
        if has_data and not force:
            message = (
                "already holds data; add --force to go back to the backup, or --personal to add "
                "only the contacts and notes that it lacks"
            )
            raise InputError(Problem(message, "KONSAI_REDIS"))
        if log and not force and await topics_hold_data(log):
            return await _restore_with_topics(archive, store, log)

        if await server.has_services(store.client):
            raise InputError(Problem("is in use; stop Konsai's services first", "KONSAI_REDIS"))
        if log:
            await require_stopped(log, settings)
        aside = ""
        if has_data:
            stamp = f"{dt.datetime.now(dt.UTC):%Y%m%dT%H%M%S%f}"
            replaced = file.with_name(f"replaced-{stamp}.backup")
            await write_backup(store, settings, replaced)
            aside = _set_aside(replaced)
        if log:
            areas = await replace_on_kafka(archive, store, log, settings)
        else:
            areas = await replace_store(archive, store)
    return f"Restored {counted(areas, 'area')}{to}, as of {_taken(archive)}.{aside}"


async def _restore_with_topics(archive: Archive, store: Store, log: KafkaLog) -> str:
    """Redis is lost and Kafka is not: the topics have everything newer, but for personal data."""
    copy, announced = await read_topics(log)
    for area, revision in revisions_in(archive).items():
        if copy.state.revision(area) < revision:
            message = (
                f"its topics hold other data, and lack what the backup has of {area!r}; "
                "add --force to replace them with the backup"
            )
            raise InputError(Problem(message, "KONSAI_KAFKA"))
    return f"{await rebuild(store, copy, announced)} {await _add_personal_data(archive, store)}"


async def _add_personal_data(archive: Archive, store: Store) -> str:
    added = counted(await personal_data.add_from(archive, store), "personal record")
    return f"Added {added} from the backup, as of {_taken(archive)}."


def _taken(archive: Archive) -> str:
    return f"{archive.header.created_at:%Y-%m-%d %H:%M} UTC"


def _set_aside(place: Path) -> str:
    return f" The data that was there is in {place}; delete it when you are sure."
