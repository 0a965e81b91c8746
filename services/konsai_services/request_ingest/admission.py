"""How much more each area can be asked, given what its engine last said of itself."""

import asyncio
import contextlib
import math
from collections import Counter
from collections.abc import Iterator
from typing import Literal

from konsai.messaging.engine_load import AreaLoad, EngineLoad
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.runtime import metrics
from konsai_services.runtime.settings import Settings

# An engine reports at least twice a second. Its silence is counted in ticks and not by the clock:
# a process that is too busy to listen must not take the engine for down, and admit more.
_TICK_S = 0.5
_SILENT_AFTER_TICKS = 6
# A burst may queue for this part of the time that its callers wait. The rest is for a bad guess.
_BURST_SHARE = 0.6
_RETRY_WHEN_DOWN_S = 5


class Admission:
    """The limits are on the store's count of undecided bookings, which all processes share."""

    def __init__(self, settings: Settings) -> None:
        self._ticks, self._backlog = 0, settings.backlog
        self._flood_wait_s = settings.queue_wait_s
        self._burst_wait_s = max(_BURST_SHARE * settings.decision_wait_s, settings.queue_wait_s)
        self._heard: dict[str, tuple[int, AreaLoad | None]] = {}
        self._last_heard_at = -math.inf
        self._questions: Counter[str] = Counter()
        # An engine that no command can reach is as good as down.
        self.broker_down = False

    async def keep_ticking(self) -> None:
        while True:
            await asyncio.sleep(_TICK_S)
            self.tick()

    def tick(self) -> None:
        self._ticks += 1

    def hear(self, load: EngineLoad) -> None:
        now = self._last_heard_at = self._ticks
        self._heard.update((area, (now, its_load)) for area, its_load in load.areas.items())
        self._heard.update((area, (now, None)) for area in load.stuck)

    @property
    def hears_an_engine(self) -> bool:
        return self._ticks - self._last_heard_at <= _SILENT_AFTER_TICKS

    def is_stuck(self, area: str) -> bool:
        """Whether its engine runs, and an error keeps it from serving the area."""
        heard_at, load = self._heard.get(area, (-math.inf, None))
        return load is None and self._ticks - heard_at <= _SILENT_AFTER_TICKS

    def room(self, area: str) -> int:
        """How many undecided bookings the area may have."""
        load = self._load(area)
        if load is None:
            return self._backlog
        if (load.waiting + 1) * load.pace_s > self._burst_wait_s:
            return 0
        wait_s = self._flood_wait_s if load.saturated else self._burst_wait_s
        return min(max(int(wait_s / load.pace_s), 1), self._backlog)

    def shared_room(self, area: str) -> int:
        """For the intake topic and for questions, which leave half to callers who are booking."""
        return math.ceil(self.room(area) / 2)

    def clears_in_s(self, area: str) -> float:
        """About how long the area's queue will take."""
        load = self._load(area)
        return max(load.waiting, 1) * load.pace_s if load else _RETRY_WHEN_DOWN_S

    @contextlib.contextmanager
    def question(self, area: str) -> Iterator[None]:
        """Counts a call for free times while it is under way, or raises its refusal."""
        load = self._load(area)
        if max(self._questions[area], load.waiting if load else 0) >= self.shared_room(area):
            raise self.refusal(area, "availability")
        self._questions[area] += 1
        try:
            yield
        finally:
            self._questions[area] -= 1

    def refusal(self, area: str, call: Literal["booking", "availability"]) -> ProblemError:
        if self._load(area):
            reason, why = "overloaded", "the area has more to decide than it can in time"
        else:
            reason, why = "backlog_full", "the area is not being served, and its backlog is full"
        metrics.REFUSALS.labels(call, reason).inc()
        retry_s = math.ceil(self.clears_in_s(area))
        detail = f"{why}; nothing was booked, so try again in {retry_s} s"
        return ProblemError(503, detail, {"Retry-After": str(retry_s)}, reason=reason)

    def _load(self, area: str) -> AreaLoad | None:
        """None while the area's engine is down, cannot be reached or cannot serve it."""
        heard_at, load = self._heard.get(area, (-math.inf, None))
        return None if self.broker_down or self._ticks - heard_at > _SILENT_AFTER_TICKS else load
