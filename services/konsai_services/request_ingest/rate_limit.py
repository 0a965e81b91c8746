"""A token bucket for each key."""

import time
from collections.abc import Callable

from konsai_services.runtime.recently_used import RecentlyUsed

_KEYS_TRACKED = 10_000


class RateLimit:
    """A key may spend one second's worth of calls at once."""

    def __init__(self, per_second: float, now: Callable[[], float] = time.monotonic) -> None:
        self.per_second, self._now = per_second, now
        self._burst = max(per_second, 1)
        self._buckets: RecentlyUsed[str, tuple[float, float]] = RecentlyUsed(_KEYS_TRACKED)

    def wait_s(self, key_id: str) -> float:
        """Takes one call and returns 0, or says how long until there is one to take."""
        now = self._now()
        tokens, since = self._buckets.get(key_id) or (self._burst, now)
        tokens = min(self._burst, tokens + (now - since) * self.per_second)
        if tokens < 1:
            return (1 - tokens) / self.per_second
        self._buckets.put(key_id, (tokens - 1, now))
        return 0
