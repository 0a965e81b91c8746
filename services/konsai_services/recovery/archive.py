"""The backup file: one line of JSON that describes it, and then its body.

In version 2 the body is gzip, and holds the store's items: each is a length and then frames of its
shape, key and values. In version 1 it is a Valkey snapshot.
"""

import contextlib
import gzip
import hashlib
import os
import tempfile
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO, Literal

from pydantic import BaseModel, ValidationError

from konsai.messaging import frames
from konsai.messaging.store.snapshot import Item
from konsai.model.errors import InputError, Problem

SNAPSHOT_VERSION, VERSION = 1, 2
PARTIAL_FILES = ".konsai-*.partial"
_LONGEST_HEADER = 4096
# The header is written last, into room that is left for it.
_HEADER_ROOM = 256
_LENGTH_BYTES = 8


class _Label(BaseModel):
    """The part of the header that every version shares."""

    format: Literal["konsai-backup"]
    version: int


class Header(_Label):
    """`size` and `sha256` are the body's."""

    created_at: datetime
    size: int
    sha256: str


class ArchiveWriter:
    def __init__(self, output: BinaryIO) -> None:
        self._output = output
        self.begin()

    def begin(self) -> None:
        """Drops whatever has been added."""
        self._output.seek(_HEADER_ROOM)
        self._output.truncate()

    def add(self, items: Sequence[Item]) -> None:
        # gzip reads members that follow each other as one stream.
        with gzip.GzipFile("", "wb", compresslevel=3, fileobj=self._output, mtime=0) as body:
            for shape, key, values in items:
                packed = frames.pack([shape.encode(), key.encode(), *values])
                body.write(len(packed).to_bytes(_LENGTH_BYTES, "little"))
                body.write(packed)

    def finish(self) -> None:
        self._output.seek(_HEADER_ROOM)
        size, digest = _measure(self._output)
        now = datetime.now(UTC).replace(microsecond=0)
        header = Header(
            format="konsai-backup", version=VERSION, created_at=now, size=size, sha256=digest
        )
        self._output.seek(0)
        self._output.write(header.model_dump_json().encode().ljust(_HEADER_ROOM - 1) + b"\n")
        self._output.flush()
        os.fsync(self._output.fileno())


@contextlib.contextmanager
def writing(file: Path) -> Iterator[ArchiveWriter]:
    """The file appears once it is finished, readable by its owner alone: it holds contacts."""
    prefix, suffix = PARTIAL_FILES.split("*")
    descriptor, name = tempfile.mkstemp(dir=file.parent, prefix=prefix, suffix=suffix)
    try:
        with os.fdopen(descriptor, "w+b") as output:
            yield ArchiveWriter(output)
        Path(name).replace(file)
        sync_folder(file.parent)
    finally:
        Path(name).unlink(missing_ok=True)


def sync_folder(folder: Path) -> None:
    """So that a power cut cannot undo a rename in it."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


class Archive:
    """Raises InputError unless the file is exactly what was backed up."""

    def __init__(self, file: Path) -> None:
        self.file = file
        with file.open("rb") as source:
            self.header = self._header(source.readline(_LONGEST_HEADER))
            self._body_at = source.tell()
            size, digest = _measure(source)
        if size != self.header.size:
            raise self.fault(f"is damaged: it holds {size:,} bytes of {self.header.size:,}")
        if digest != self.header.sha256:
            raise self.fault("is damaged: its checksum does not match")

    @contextlib.contextmanager
    def body(self) -> Iterator[BinaryIO]:
        with self.file.open("rb") as source:
            source.seek(self._body_at)
            yield source

    def items(self) -> Iterator[Item]:
        """One key may come as several items."""
        try:
            with self.body() as source, gzip.GzipFile(fileobj=source) as body:
                while length := body.read(_LENGTH_BYTES):
                    packed = body.read(int.from_bytes(length, "little"))
                    shape, key, *values = (word or b"" for word in frames.unpack(packed))
                    yield Item(shape.decode(), key.decode(), values)
        except (gzip.BadGzipFile, EOFError, ValueError) as error:
            raise self.fault(f"cannot be read: {error}") from error

    def fault(self, message: str) -> InputError:
        return InputError(Problem(message, file=str(self.file)))

    def _header(self, line: bytes) -> Header:
        try:
            version = _Label.model_validate_json(line).version
            if version in (SNAPSHOT_VERSION, VERSION):
                return Header.model_validate_json(line)
        except ValidationError:
            raise self.fault("is not a Konsai backup, or its first line is damaged") from None
        raise self.fault(f"has format version {version}, which needs a later release of Konsai")


def _measure(source: BinaryIO) -> tuple[int, str]:
    """The size and checksum of the rest of a file."""
    start, digest = source.tell(), hashlib.sha256()
    while chunk := source.read(1 << 20):
        digest.update(chunk)
    return source.tell() - start, digest.hexdigest()
