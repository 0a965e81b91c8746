"""Hints between processes, which are lost if nobody listens: the store has the truth."""

from collections.abc import AsyncGenerator

from konsai.messaging.store.client import TIMEOUT_S, Client, in_time
from konsai.messaging.store.keys import PREFIX

# Carries an area's id.
FEED_GREW = f"{PREFIX}feed-grew"
# Carries how busy an engine is.
LOAD = f"{PREFIX}load"
_IDLE_S = 2


def replies_to(listener: str) -> str:
    """The channel that carries the replies to one process's commands."""
    return f"{PREFIX}replies:{listener}"


class Notices:
    def __init__(self, client: Client) -> None:
        self._client = client

    async def send(self, channel: str, data: bytes) -> None:
        await self._client.call("PUBLISH", channel, data)

    async def listen(self, *channels: str) -> AsyncGenerator[tuple[str, bytes | None], None]:
        """Each notice with its channel, after a None that says the channel is being heard."""
        async with self._client.pubsub() as subscription:
            await in_time(subscription.subscribe(*channels))
            while True:
                notice = await subscription.get_message(timeout=_IDLE_S)
                if notice is None:
                    # A connection that died in silence shows itself only by not answering.
                    await in_time(subscription.ping())
                    notice = await subscription.get_message(timeout=TIMEOUT_S)
                if notice is None:
                    raise ConnectionError("the subscription has gone silent")
                if notice["type"] == "subscribe":
                    yield notice["channel"].decode(), None
                elif notice["type"] == "message":
                    yield notice["channel"].decode(), notice["data"]
