"""A feed's files, in a zip or a folder, unpacked within limits."""

import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath

from konsai.formats.tables.text_file import MIB, decode_text, read_text
from konsai.model.errors import InputError, Problem

LARGEST_FILE = 64 * MIB
LARGEST_FEED = 512 * MIB
MOST_LINES = 1_500_000

_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError)
_SUFFIXES = (".txt", ".geojson")
_MARKS_OF_A_FEED = ("stops.txt", "stop_times.txt", "agency.txt", "locations.geojson")
# A zip may lie about a file's size, and Python unpacks each piece that it reads whole.
_PIECE = 4096


class Archive:
    """`names` are the feed's files, in lower case: at the top, or in the folder that was zipped."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        self.path, self._encoding = path, encoding
        with self._faults_named():
            sizes = self._sizes()
        self._members = self._feed_among(list(sizes))
        self._size_of = {name: sizes[member] for name, member in self._members.items()}
        self.names = sorted(self._members)
        if sum(self._size_of.values()) > LARGEST_FEED:
            raise self.refusal(f"unpacks to more than the limit of {LARGEST_FEED // MIB} MiB")

    def refusal(self, message: str, name: str = "") -> InputError:
        return InputError(Problem(message, file=str(self.path / name)))

    def text(self, name: str) -> str:
        if self._size_of[name] > LARGEST_FILE:
            raise self.refusal(f"is larger than the limit of {LARGEST_FILE // MIB} MiB", name)
        if self.path.is_dir():
            text = read_text(self.path / self._members[name], LARGEST_FILE, self._encoding)
        else:
            text = decode_text(self._unpacked(name), str(self.path / name), self._encoding)
        if text.count("\n") > MOST_LINES:
            raise self.refusal(f"has more than the limit of {MOST_LINES:,} lines", name)
        return text

    def _unpacked(self, name: str) -> bytes:
        with self._faults_named(), zipfile.ZipFile(self.path) as zip_:
            member = zip_.getinfo(self._members[name])
            # One piece of bzip2 can unpack to gigabytes.
            if member.compress_type == zipfile.ZIP_BZIP2:
                raise self.refusal("is packed with bzip2; unpack the feed and give its folder")
            with zip_.open(member) as file:
                return b"".join(iter(partial(file.read, _PIECE), b""))

    def _sizes(self) -> dict[str, int]:
        if self.path.is_dir():
            paths = filter(Path.is_file, [*self.path.glob("*"), *self.path.glob("*/*")])
            return {path.relative_to(self.path).as_posix(): path.stat().st_size for path in paths}
        with zipfile.ZipFile(self.path) as zip_:
            return {member.filename: member.file_size for member in zip_.infolist()}

    def _feed_among(self, members: list[str]) -> dict[str, str]:
        paths = {member: PurePosixPath(member.replace("\\", "/").lower()) for member in members}
        folders: set[PurePosixPath] = set()
        for mark in _MARKS_OF_A_FEED:
            folders = folders or {path.parent for path in paths.values() if path.name == mark}
        if not folders:
            raise self.refusal("has no stops.txt, so it is not a GTFS feed")
        if len(folders) > 1 and PurePosixPath() not in folders:
            raise self.refusal("holds several feeds; give each on its own")
        folder = min(folders, key=lambda path: len(path.parts))
        return {
            path.name: member
            for member, path in paths.items()
            if path.parent == folder and path.suffix in _SUFFIXES and path.name[0] != "."
        }

    @contextmanager
    def _faults_named(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except OSError as error:
            raise self.refusal(f"cannot be read: {error.strerror or error}") from None
        except _ZIP_FAULTS as error:
            raise self.refusal(f"is not a folder or a zip that can be read: {error}") from None
