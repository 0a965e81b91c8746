"""An area outgrows a message, so it waits in the store under its command's id."""

from konsai.messaging.store import keys
from konsai.messaging.store.client import Client, timeout_for
from konsai.model.limits import DAY_S, MAX_AREA_BYTES

_KEPT_S = 7 * DAY_S


class Uploads:
    def __init__(self, client: Client) -> None:
        self._client = client

    async def put(self, command: str, compressed: bytes) -> None:
        call = ("SET", keys.UPLOAD.of(command), compressed, "EX", _KEPT_S)
        await self._client.exchange([call], timeout_for(len(compressed)))

    async def get(self, command: str) -> bytes | None:
        key, timeout_s = keys.UPLOAD.of(command), timeout_for(MAX_AREA_BYTES)
        compressed: bytes | None = await self._client.call("GET", key, timeout_s=timeout_s)
        return compressed

    async def withdraw(self, command: str) -> None:
        await self._client.call("UNLINK", keys.UPLOAD.of(command))
