"""The pinned releases: a folder each, named by its commit and written by `pin.py`."""

import gzip
import json
import tarfile
from pathlib import Path

FOLDER = Path(__file__).parent
RELEASES = sorted(file.parent.name for file in FOLDER.glob("*/surface.json"))
# Released fields that are left out when they do not apply, or when the key may not see them.
_TELLING_BY_ABSENCE = ("broken_down", "reported", "reason", "fare", "fares", "contact", "note")


def read(release, name):
    data = (FOLDER / release / name).read_bytes()
    return json.loads(gzip.decompress(data) if name.endswith(".gz") else data)


def write(release, name, content):
    if name.endswith(".gz"):
        data = gzip.compress(json.dumps(content, separators=(",", ":")).encode(), mtime=0)
    else:
        data = f"{json.dumps(content, indent=1, ensure_ascii=False)}\n".encode()
    (FOLDER / release / name).write_bytes(data)


def pack(release, name, data_folder):
    def without_owner(member):
        return member.replace(uid=0, gid=0, uname="", gname="", deep=False)

    with tarfile.open(FOLDER / release / name, "w:xz") as archive:
        archive.add(data_folder, "data", filter=without_owner)


def unpack(release, name, into):
    """A copy of a data folder, as `into`/data."""
    with tarfile.open(FOLDER / release / name) as archive:
        archive.extractall(into, filter="data")
    return into / "data"


def as_released(today, released):
    """Today's JSON without the fields that were added since, ready to compare with `released`."""
    if isinstance(today, dict) and isinstance(released, dict):
        kept = today.keys() & {*released, *_TELLING_BY_ABSENCE}
        return {key: as_released(today[key], released.get(key)) for key in kept}
    if isinstance(today, list) and isinstance(released, list):
        return [*map(as_released, today, released), *today[len(released) :]]
    return today
