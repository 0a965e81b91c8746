"""An area's JSON in the store: compressed, named by its content, in chunks that fit a message."""

import zlib
from collections.abc import Mapping
from hashlib import sha256

from konsai.messaging.store import keys
from konsai.messaging.store.client import Client, timeout_for
from konsai.messaging.store.commit import Write
from konsai.messaging.store.errors import BlobGoneError

_CHUNK_BYTES = 512 * 1024


def compress(text: bytes) -> bytes:
    return zlib.compress(text, level=1)


def name_of(compressed: bytes) -> str:
    return f"{sha256(compressed).hexdigest()[:32]}-{-(-len(compressed) // _CHUNK_BYTES)}"


def storing(area: str, compressed: bytes, kind: keys.ByArea = keys.BLOBS) -> list[Write]:
    return [
        Write(kind.of(area), field, compressed[at : at + _CHUNK_BYTES])
        for field, at in zip(
            _fields(name_of(compressed)), range(0, len(compressed), _CHUNK_BYTES), strict=True
        )
    ]


def erasing(area: str, name: str, kind: keys.ByArea = keys.BLOBS) -> list[Write]:
    return [Write(kind.of(area), field, None) for field in _fields(name)]


def is_among(name: str, chunks: Mapping[str, bytes]) -> bool:
    """Whether these fields hold the blob, unharmed."""
    return name_of(b"".join(chunks.get(field, b"") for field in _fields(name))) == name


class Blobs:
    def __init__(self, client: Client) -> None:
        self._client = client

    async def read(self, area: str, name: str, kind: keys.ByArea = keys.BLOBS) -> bytes:
        """The blob, still compressed."""
        fields = _fields(name)
        chunks = await self._client.call(
            "HMGET", kind.of(area), *fields, timeout_s=timeout_for(len(fields) * _CHUNK_BYTES)
        )
        if None in chunks:
            raise BlobGoneError(f"the area {area!r} has no definition {name}")
        return b"".join(filter(None, chunks))


def _fields(name: str) -> list[str]:
    return [f"{name}:{n}" for n in range(int(name.rpartition("-")[2]))]
