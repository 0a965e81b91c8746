"""How much waits on each topic, for the metrics and for /readyz."""

import asyncio
import math
import time

from konsai.messaging import topics
from konsai.messaging.bus.interface import BusUnavailableError, Lag
from konsai_services.runtime import metrics
from konsai_services.runtime.context import Context

# The probes need no key, so calling them must not cost the broker much.
_FRESH_S = 0.5


class Backlog:
    """A worker measures its own topic. request-ingest measures all, since a worker may be down."""

    def __init__(self, context: Context) -> None:
        self._context = context
        groups = {f"konsai.{service}" for service in context.services}
        watches_all = topics.GROUP_OF[topics.INTAKE] in groups
        self._topics = [t for t, group in topics.GROUP_OF.items() if watches_all or group in groups]
        self._lags: dict[str, Lag] = {}
        self._measured_at = -math.inf
        self._turn = asyncio.Lock()

    async def measure(self) -> dict[str, Lag]:
        """Updates the metrics too. A topic that cannot be measured now is left out."""
        async with self._turn:
            if time.monotonic() - self._measured_at > _FRESH_S:
                lags = zip(
                    self._topics, await asyncio.gather(*map(self._of, self._topics)), strict=True
                )
                self._lags = {topic: lag for topic, lag in lags if lag}
                self._measured_at = time.monotonic()
        return self._lags

    async def _of(self, topic: str) -> Lag | None:
        try:
            parts = (await self._context.bus.lag(topic, topics.GROUP_OF[topic])).values()
        except BusUnavailableError:
            lag = None
        else:
            lag = Lag(sum(p.messages for p in parts), max((p.oldest_s for p in parts), default=0))
        metrics.LAG.labels(topic).set(lag.messages if lag else math.nan)
        metrics.OLDEST_WAITING.labels(topic).set(lag.oldest_s if lag else math.nan)
        return lag
