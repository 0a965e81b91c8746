"""Asking a Redis server about itself."""

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry


def serving_pid(url: str) -> int | None:
    """The process that answers at `url` with its data loaded."""
    try:
        with redis.Redis.from_url(url, socket_timeout=2, retry=Retry(NoBackoff(), 0)) as client:
            client.ping()
            return int(client.info("server")["process_id"])
    except redis.RedisError:
        return None
