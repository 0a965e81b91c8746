"""The embedded default's data folder, which has one owner at a time.

Ownership is a file lock, so it ends with its process however that ends.
"""

import fcntl
import os
import shutil
import time
from pathlib import Path
from typing import BinaryIO

from konsai.model.errors import InputError, Problem

URL_FILE = "valkey.url"
# Where Valkey keeps its append-only files: the data itself.
RECORDS = "appendonlydir"
_OWNER_LOCK = "owner.lock"


class FolderInUseError(InputError):
    """Another process owns the data folder."""


def claim(folder: Path) -> int:
    """Make the folder, private to this user, and own it until the descriptor is closed."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    folder.chmod(0o700)
    # Looking for a running owner holds the lock for an instant, hence the short wait.
    descriptor = lock(folder / _OWNER_LOCK, wait_s=0.5)
    if descriptor is None:
        message = "is in use by another Konsai; stop that one, or choose another folder"
        raise FolderInUseError(Problem(message, file=str(folder)))
    return descriptor


def start_from_snapshot(folder: Path, snapshot: BinaryIO) -> None:
    """A snapshot is a valid base for Valkey's append-only files."""
    records, base = folder / RECORDS, "appendonly.aof.1.base.rdb"
    records.mkdir()
    with (records / base).open("wb") as target:
        shutil.copyfileobj(snapshot, target)
    (records / "appendonly.aof.manifest").write_text(f"file {base} seq 1 type b\n")


def running_url(folder: Path) -> str | None:
    """The URL of the server on `folder`, if some process owns the folder now."""
    try:
        url = (folder / URL_FILE).read_text()
        free = lock(folder / _OWNER_LOCK, wait_s=0)
    except OSError:
        return None
    if free is None:
        return url
    os.close(free)
    return None


def lock(path: Path, wait_s: float) -> int | None:
    """A descriptor that holds the lock until its last copy closes, or None if it is taken."""
    opened = os.open(path, os.O_CREAT | os.O_RDWR, 0o600)
    # Clear of the single-digit descriptors, which the tether's shell uses.
    descriptor = fcntl.fcntl(opened, fcntl.F_DUPFD_CLOEXEC, 10)
    os.close(opened)
    deadline = time.monotonic() + wait_s
    while True:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() >= deadline:
                os.close(descriptor)
                return None
            time.sleep(0.02)
        else:
            return descriptor
