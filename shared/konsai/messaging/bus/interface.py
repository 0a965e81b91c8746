"""What a service needs from Kafka or Redis Streams: ordered, at-least-once delivery."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Iterable, Sequence
from typing import NamedTuple, Protocol, TypeVar

from konsai.messaging.bus.troubles import Trouble

T = TypeVar("T")

MAX_BATCH = 64
MAX_MESSAGE_BYTES = 8 * 1024 * 1024
_FIRST_PAUSE_S = 0.05
_LONGEST_PAUSE_S = 1.0
# An attempt that lasts this long before it fails, as listening does, has been working.
_WORKED_S = 30


class Message(NamedTuple):
    """A value of None is a tombstone. `partition_key` places the message where `key` must not."""

    topic: str
    key: bytes
    value: bytes | None
    partition_key: bytes | None = None


class Lag(NamedTuple):
    """What a group has not acknowledged on one partition, and how long its oldest has waited."""

    messages: int
    oldest_s: float


class BusUnavailableError(Exception):
    """The broker did not confirm the messages; some may still arrive. Trying again may work."""


class MessageRefusedError(Exception):
    """`message` can never be sent, however often it is tried."""

    def __init__(self, message: Message, reason: str) -> None:
        super().__init__(f"{message.topic} cannot take a message: {reason}")
        self.message = message


# A handler that returns a future has taken its batch, and is done when the future is.
Handler = Callable[[Sequence[Message]], Awaitable[asyncio.Future[None] | None]]
SkippingHandler = Callable[[Sequence[Message]], Awaitable[None]]
Owns = Callable[[str], bool]
OnAssigned = Callable[[Owns], Awaitable[None]]


class Bus(Protocol):
    @property
    def keeps_state(self) -> bool:
        """Whether the compacted topics exist, so that the store is copied to them."""

    async def start(self) -> None:
        """Connect, create missing topics and check the others, or raise BusUnavailableError."""

    async def stop(self) -> None: ...

    async def ready(self) -> bool:
        """Whether the broker answers now, and every reader here has its partitions."""

    async def publish(self, messages: Sequence[Message]) -> None:
        """Return once the broker holds them all, in order within a partition.

        Otherwise raises BusUnavailableError within a few seconds, or MessageRefusedError. If one
        of them is over MAX_MESSAGE_BYTES, none is sent.
        """

    async def consume(
        self, topic: str, group: str, handler: Handler, on_assigned: OnAssigned | None = None
    ) -> None:
        """Hand over every message, a batch at a time, until cancelled.

        A batch is acknowledged once it and all before it are done, and is retried in place if the
        handler raises. `on_assigned` runs whenever this worker's partitions change, never during
        a call of the handler, and is told which areas are now the worker's. Futures that are
        still open by then have been cancelled.
        """

    async def follow(
        self, topic: str, group: str, handler: SkippingHandler, on_assigned: OnAssigned
    ) -> None:
        """As `consume`, for a reader that can make up for a skipped message.

        Its handler may take any time, so it must itself put an end to whatever it waits for.
        """

    async def keep_compacting(self) -> None:
        """Until cancelled, see to it that erased values leave the compacted topics in time."""

    async def lag(self, topic: str, group: str) -> dict[int, Lag]:
        """By partition, for those on which anything waits. Raises BusUnavailableError."""

    def partition_of(self, topic: str, area: str) -> int: ...

    def stalls(self) -> dict[str, float]:
        """For each topic under `consume`, the seconds since its waiting work last moved on."""


def check_size(messages: Iterable[Message]) -> None:
    """Raises MessageRefusedError for the first that no bus would take."""
    for message in messages:
        size = len(message.key) + len(message.value or b"")
        if size > MAX_MESSAGE_BYTES:
            limit = f"{MAX_MESSAGE_BYTES >> 20} MiB"
            raise MessageRefusedError(message, f"its {size:,} bytes are over the limit of {limit}")


async def until_done(attempt: Callable[[], Awaitable[T]], what: str) -> T:
    """Retry until it works, so that an outage delays messages and never skips them."""
    pause_s = _FIRST_PAUSE_S
    with Trouble(what) as trouble:
        while True:
            began = time.monotonic()
            try:
                outcome = await attempt()
            except Exception as error:
                took_s = time.monotonic() - began
                pause_s = _FIRST_PAUSE_S if took_s > _WORKED_S else pause_s
                # One failure is no outage, and an attempt that outlasts the last may be working.
                is_first = pause_s == _FIRST_PAUSE_S
                trouble.failed(error, for_s=0 if is_first else took_s + 2 * _LONGEST_PAUSE_S)
            else:
                trouble.over()
                return outcome
            await asyncio.sleep(pause_s)
            pause_s = min(2 * pause_s, _LONGEST_PAUSE_S)
