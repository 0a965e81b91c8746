"""An area's JSON in the store: compressed, named by its content, in chunks that fit a message."""

import zlib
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


def storing(area: str, compressed: bytes) -> list[Write]:
    return [
        Write(keys.BLOBS.of(area), field, compressed[at : at + _CHUNK_BYTES])
        for field, at in zip(
            _fields(name_of(compressed)), range(0, len(compressed), _CHUNK_BYTES), strict=True
        )
    ]


def erasing(area: str, name: str) -> list[Write]:
    return [Write(keys.BLOBS.of(area), field, None) for field in _fields(name)]


class Blobs:
    def __init__(self, client: Client) -> None:
        self._client = client

    async def read(self, area: str, name: str) -> bytes:
        """The blob, still compressed."""
        fields = _fields(name)
        chunks = await self._client.call(
            "HMGET", keys.BLOBS.of(area), *fields, timeout_s=timeout_for(len(fields) * _CHUNK_BYTES)
        )
        if None in chunks:
            raise BlobGoneError(f"the area {area!r} has no definition {name}")
        return b"".join(filter(None, chunks))


def _fields(name: str) -> list[str]:
    return [f"{name}:{n}" for n in range(int(name.rpartition("-")[2]))]
