"""Asking a Redis server about itself."""

import contextlib

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from konsai.messaging.store import notices
from konsai.messaging.store.client import Client


def serving_pid(url: str) -> int | None:
    """The process that answers at `url` with its data loaded."""
    try:
        with redis.Redis.from_url(url, socket_timeout=2, retry=Retry(NoBackoff(), 0)) as client:
            client.ping()
            return int(client.info("server")["process_id"])
    except redis.RedisError:
        return None


async def rewrite_files(client: Client) -> None:
    """The append-only file has every write since it was last rewritten, erased or not."""
    # It refuses while a rewrite is under way.
    with contextlib.suppress(redis.ResponseError):
        await client.call("BGREWRITEAOF")


async def has_services(client: Client) -> bool:
    """Whether a request-ingest, or any service on Redis Streams, is connected to this database."""
    try:
        own, everyone = await client.exchange([("CLIENT", "INFO"), ("CLIENT", "LIST")])
    except redis.ResponseError:
        # A managed server may hide its clients. Channels are shared by all its databases.
        _, listeners = await client.call("PUBSUB", "NUMSUB", notices.FEED_GREW)
        return bool(listeners)
    database = _described(own)[b"db"]
    return any(
        other[b"db"] == database and (other[b"sub"] != b"0" or other[b"cmd"] == b"xread")
        for other in map(_described, everyone.splitlines())
    )


def _described(client_line: bytes) -> dict[bytes, bytes]:
    return dict(pair.partition(b"=")[::2] for pair in client_line.split())
