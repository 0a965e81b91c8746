"""An area outgrows a message, so it waits in the store under its command's id."""

from konsai.messaging.store import keys
from konsai.messaging.store.client import Client
from konsai.model.limits import DAY_S

_KEPT_S = 7 * DAY_S


class Uploads:
    def __init__(self, client: Client) -> None:
        self._client = client

    async def put(self, command: str, compressed: bytes) -> None:
        await self._client.set(keys.UPLOAD.of(command), compressed, ex=_KEPT_S)

    async def get(self, command: str) -> bytes | None:
        return await self._client.get(keys.UPLOAD.of(command))

    async def withdraw(self, command: str) -> None:
        await self._client.delete(keys.UPLOAD.of(command))
