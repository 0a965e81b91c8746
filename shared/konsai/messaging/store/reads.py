"""Questions about the store's hashes, for asking several in one trip with `Store.together`."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from konsai.messaging.store.keys import StoreKey

T = TypeVar("T")


class Read(NamedTuple, Generic[T]):
    call: tuple[str, ...]
    convert: Callable[[Any], T]


def field(key: StoreKey, name: str) -> Read[bytes | None]:
    return Read(("HGET", key, name), _as_it_is)


def fields(key: StoreKey, wanted: Sequence[str]) -> Read[list[bytes | None]]:
    """At least one."""
    return Read(("HMGET", key, *wanted), _as_it_is)


def whole(key: StoreKey) -> Read[dict[str, bytes]]:
    return Read(("HGETALL", key), by_name)


def names(key: StoreKey) -> Read[list[str]]:
    return Read(("HKEYS", key), lambda reply: [name.decode() for name in reply])


def count(key: StoreKey) -> Read[int]:
    return Read(("HLEN", key), int)


def by_name(reply: dict[bytes, bytes] | list[bytes]) -> dict[str, bytes]:
    """A hash, whether Redis gave it as pairs or as names and values in turn."""
    pairs = reply.items() if isinstance(reply, dict) else zip(reply[::2], reply[1::2], strict=True)
    return {name.decode(): value for name, value in pairs}


def _as_it_is(reply: Any) -> Any:
    return reply
