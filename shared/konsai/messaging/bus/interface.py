"""What a service needs from Kafka or Redis Streams: ordered, at-least-once delivery."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Sequence
from typing import NamedTuple, Protocol, TypeVar

log = logging.getLogger(__name__)
T = TypeVar("T")

MAX_BATCH = 64
_LONGEST_PAUSE_S = 1.0


class Message(NamedTuple):
    """A value of None is a tombstone. `partition_key` places the message where `key` must not."""

    topic: str
    key: bytes
    value: bytes | None
    partition_key: bytes | None = None


class BusUnavailableError(Exception):
    """The broker did not confirm the messages; some may still arrive."""


Handler = Callable[[Sequence[Message]], Awaitable[None]]
Owns = Callable[[str], bool]
OnAssigned = Callable[[Owns], Awaitable[None]]


class Bus(Protocol):
    @property
    def keeps_state(self) -> bool:
        """Whether the compacted topics exist, so that the store is copied to them."""

    async def start(self) -> None:
        """Connect and create missing topics, or raise BusUnavailableError."""

    async def stop(self) -> None: ...

    async def ready(self) -> bool:
        """Whether the broker answers now."""

    async def publish(self, messages: Sequence[Message]) -> None:
        """Return once the broker holds them all, in order within a partition.

        Raises BusUnavailableError within a few seconds otherwise.
        """

    async def consume(
        self, topic: str, group: str, handler: Handler, on_assigned: OnAssigned | None = None
    ) -> None:
        """Hand over what is waiting, one batch at a time, until cancelled.

        A batch is acknowledged only after its handler returns, and retried in place if it raises.
        `on_assigned` runs whenever this worker's partitions change, never beside the handler, and
        is told which areas are now the worker's.
        """


async def until_done(attempt: Callable[[], Awaitable[T]], what: str) -> T:
    """Retry until it works, so that an outage delays messages and never skips them."""
    pause_s = 0.05
    while True:
        try:
            return await attempt()
        except Exception as error:
            log.warning("%s failed; retrying", what, extra={"error": repr(error)})
        await asyncio.sleep(pause_s)
        pause_s = min(2 * pause_s, _LONGEST_PAUSE_S)
