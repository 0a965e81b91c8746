"""What the store raises, so that no service needs Redis's own library."""

from redis.exceptions import ConnectionError as RedisConnectionError
from redis.exceptions import RedisError, ResponseError

StoreError = RedisError
"""Redis did not answer, or did not do what it was asked."""

# Any other reply says "not now": Redis is full, busy, a replica, or wants another password.
_LASTING_REPLIES = ("WRONGTYPE", "invalid bulk length")


class StaleError(Exception):
    """Another worker has written since this one read; nothing was changed."""


class BlobGoneError(Exception):
    """An edit replaced the area since its name was read."""


class LostStoreError(RedisConnectionError):
    """Treated as Redis being down: callers get 503, and messages wait."""

    def __init__(
        self, why: str = "Redis has lost its data, which Kafka still holds: run `konsai restore`"
    ) -> None:
        super().__init__(why)

    def __repr__(self) -> str:
        """The library's own leaves out the text, which here is the remedy."""
        return f"LostStoreError({str(self)!r})"


def is_passing(error: BaseException) -> bool:
    """Whether it is an outage of the store, so that the same call may work later."""
    if isinstance(error, ResponseError):
        return not any(words in str(error) for words in _LASTING_REPLIES)
    return isinstance(error, StoreError)
