"""`konsai backup FILE`: the embedded default's data at one instant, running or not."""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import redis

from konsai.messaging.store import keys
from konsai.model.errors import InputError, Problem
from konsai_services.embedded import data_folder
from konsai_services.embedded.valkey import EmbeddedValkey
from konsai_services.recovery.archive import write_archive
from konsai_services.recovery.wording import counted, require_embedded
from konsai_services.runtime.settings import Settings

_PATIENCE_S = 600


def backup(settings: Settings, file: Path, force: bool = False) -> str:
    """`force` replaces an existing file, and only once the new one is whole."""
    require_embedded(settings)
    folder = settings.data.expanduser()
    if not (folder / data_folder.RECORDS).is_dir():
        raise InputError(Problem("holds no data; name the folder with --data", file=str(folder)))
    if file.is_dir():
        raise InputError(Problem("is a folder; name a file in it", file=str(file)))
    if file.exists() and not force:
        raise InputError(Problem("exists; choose another name, or add --force", file=str(file)))
    try:
        with _server(folder) as client, _snapshot(folder, client) as snapshot:
            _write_whole(snapshot, file)
            areas = client.hlen(keys.AREAS.key)
    except redis.RedisError as error:
        raise InputError(Problem(f"could not be copied: {error}", file=str(folder))) from error
    except OSError as error:
        raise InputError(Problem(f"cannot be written: {error.strerror}", file=str(file))) from error
    return f"Backed up {counted(areas, 'area')} to {file} ({file.stat().st_size:,} bytes)."


@contextmanager
def _server(folder: Path) -> Iterator[redis.Redis]:
    if url := data_folder.running_url(folder):
        with redis.Redis.from_url(url) as client:
            yield client
    else:
        with EmbeddedValkey(folder) as valkey, redis.Redis.from_url(valkey.url) as client:
            yield client


@contextmanager
def _snapshot(folder: Path, client: redis.Redis) -> Iterator[Path]:
    """Valkey forks to write it, so it falls between two transactions and holds none up."""
    turn = data_folder.lock(folder / "backup.lock", wait_s=_PATIENCE_S)
    if turn is None:
        raise InputError(Problem("another backup is still running", file=str(folder)))
    snapshot = folder / "dump.rdb"
    try:
        # One left by an interrupted backup must not pass for this one.
        _wait_until_saved(client)
        snapshot.unlink(missing_ok=True)
        saves = client.info("persistence")["rdb_saves"]
        client.bgsave(schedule=True)
        _wait_until_saved(client, saves + 1)
        if not snapshot.exists():
            raise redis.RedisError("Valkey could not write a snapshot; is the disk full?")
        yield snapshot
    finally:
        snapshot.unlink(missing_ok=True)
        os.close(turn)


def _wait_until_saved(client: redis.Redis, saves: int = 0) -> None:
    deadline = time.monotonic() + _PATIENCE_S
    while time.monotonic() < deadline:
        state = client.info("persistence")
        if state["rdb_saves"] >= saves and not state["rdb_bgsave_in_progress"]:
            return
        time.sleep(0.02)
    raise redis.TimeoutError("Valkey did not finish its snapshot")


def _write_whole(snapshot: Path, file: Path) -> None:
    """The file is readable by its owner alone: it holds riders' contacts."""
    descriptor, name = tempfile.mkstemp(dir=file.parent, prefix=".konsai-", suffix=".partial")
    try:
        with os.fdopen(descriptor, "wb") as archive:
            write_archive(snapshot, archive)
            archive.flush()
            os.fsync(descriptor)
        Path(name).replace(file)
    finally:
        Path(name).unlink(missing_ok=True)
