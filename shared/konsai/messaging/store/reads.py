"""Questions about the store's hashes, for asking several in one trip with `Store.together`."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from konsai.messaging.store.keys import StoreKey

T = TypeVar("T")


class Read(NamedTuple, Generic[T]):
    call: tuple[str, ...]
    convert: Callable[[Any], T]
    may_be_large: bool = False


def field(key: StoreKey, name: str) -> Read[bytes | None]:
    return Read(("HGET", key, name), _as_it_is)


def fields(key: StoreKey, wanted: Sequence[str]) -> Read[list[bytes | None]]:
    """At least one."""
    return Read(("HMGET", key, *wanted), _as_it_is)


def whole(key: StoreKey) -> Read[dict[str, bytes]]:
    return Read(("HGETALL", key), by_name, may_be_large=True)


def names(key: StoreKey) -> Read[list[str]]:
    return Read(("HKEYS", key), lambda reply: [name.decode() for name in reply])


def count(key: StoreKey) -> Read[int]:
    return Read(("HLEN", key), int)


def by_name(reply: list[bytes]) -> dict[str, bytes]:
    """A hash, from its names and values in turn."""
    return dict(zip(map(bytes.decode, reply[::2]), reply[1::2], strict=True))


def _as_it_is(reply: Any) -> Any:
    return reply
