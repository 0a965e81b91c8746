"""`konsai restore FILE`: a backup becomes the embedded default's data."""

import os
import shutil
import tempfile
from pathlib import Path

import redis

from konsai.messaging.store import keys
from konsai.model.errors import InputError, Problem
from konsai_services.embedded import data_folder
from konsai_services.embedded.valkey import EmbeddedValkey
from konsai_services.recovery.archive import Header, extract_archive
from konsai_services.recovery.wording import counted, require_embedded
from konsai_services.runtime.settings import Settings

_BASE = "appendonly.aof.1.base.rdb"


def restore_file(settings: Settings, file: Path, force: bool = False) -> str:
    """Nothing in the folder changes until the backup has loaded in a server of its own."""
    require_embedded(settings)
    folder = settings.data.expanduser()
    try:
        file.open("rb").close()
        ownership = data_folder.claim(folder)
        try:
            return _restore(file, folder, force)
        finally:
            os.close(ownership)
    except OSError as error:
        place = str(error.filename or folder)
        raise InputError(Problem(error.strerror or str(error), file=place)) from error


def _restore(file: Path, folder: Path, force: bool) -> str:
    records = folder / data_folder.RECORDS
    if records.exists() and not force:
        message = "already holds data; restore to another folder with --data, or add --force"
        raise InputError(Problem(message, file=str(folder)))
    staging = folder / "restoring"
    shutil.rmtree(staging, ignore_errors=True)
    try:
        header, areas = _load(file, staging)
        aside = ""
        if records.exists():
            replaced = Path(tempfile.mkdtemp(dir=folder, prefix="replaced-"))
            records.rename(replaced / records.name)
            aside = f" The data that was there is in {replaced}; delete it when you are sure."
        (staging / records.name).rename(records)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    taken = f"{header.created_at:%Y-%m-%d %H:%M} UTC"
    return f"Restored {counted(areas, 'area')} to {folder}, as of {taken}.{aside}"


def _load(file: Path, staging: Path) -> tuple[Header, int]:
    """A snapshot is a valid base for Valkey's append-only files."""
    records = staging / data_folder.RECORDS
    records.mkdir(parents=True)
    header = extract_archive(file, records / _BASE)
    with (records / _BASE).open("rb") as base:
        os.fsync(base.fileno())
    (records / "appendonly.aof.manifest").write_text(f"file {_BASE} seq 1 type b\n")
    with EmbeddedValkey(staging) as valkey, redis.Redis.from_url(valkey.url) as client:
        return header, client.hlen(keys.AREAS.key)
