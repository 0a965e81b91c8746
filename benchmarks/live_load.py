"""Bookings at a fixed rate over many areas, for benchmarks.live."""

import asyncio
import datetime as dt
import json
import math
import random
import time
from collections import defaultdict
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import uvloop

from benchmarks.live_callers import Callers
from benchmarks.live_usage import processor_seconds
from konsai.messaging.store import keys
from tests.integration.caller import village
from tests.integration.deployments import OPERATOR_KEY, Deployment
from tests.integration.waiting import until

# What the example village books in a day.
A_DAY = 25
_PARCEL_SHARE = 0.25
_LONGEST_WAIT_S = 30
_STOPS = [stop["id"] for stop in village()["stops"]]


@dataclass
class Phase:
    """Times run from when a booking was due to be sent until its answer was read."""

    rate: float
    sent: int = 0
    answered: int = 0
    decisions_s: list[float] = field(default_factory=list)
    refusals_s: list[float] = field(default_factory=list)
    processor_s: dict[str, float] = field(default_factory=dict)

    @property
    def seconds(self) -> float:
        return self.sent / self.rate

    def joined(self, later: "Phase") -> "Phase":
        """The answers of two phases at one rate."""
        return Phase(
            self.rate,
            self.sent + later.sent,
            self.answered + later.answered,
            self.decisions_s + later.decisions_s,
            self.refusals_s + later.refusals_s,
        )

    def decided_within(self, limit_s: float) -> int:
        return sum(taken_s <= limit_s for taken_s in self.decisions_s)

    def decision_ms(self, percent: int) -> float:
        """A percentile over all that were sent: one that got no decision took for ever."""
        undecided = [math.inf] * (self.sent - len(self.decisions_s))
        return percentile_ms(self.decisions_s + undecided, percent)


def percentile_ms(times_s: list[float], percent: int) -> float:
    return 1000 * sorted(times_s)[math.ceil(len(times_s) * percent / 100) - 1]


class Load:
    """Each area's dates fill one after another, from the day after tomorrow."""

    def __init__(self, deployment: Deployment, areas: int) -> None:
        self._deployment = deployment
        self._areas = [deployment.operator.open_area(village(f"area-{n}")) for n in range(areas)]
        self._first_date = dt.date.today() + dt.timedelta(days=2)
        # A refused booking is not counted, so that dates get as full under overload as without.
        self._taken = [0] * areas
        self._accepted: dict[tuple[str, str], set[str]] = defaultdict(set)
        self._refused: list[tuple[str, str]] = []
        self.sent = self.decided = 0

    def run(self, rate: float, seconds: float, p99_limit_s: float | None = None) -> Phase:
        """A slow answer never slows the callers. Stops early once `p99_limit_s` is out of reach."""
        self._await_earlier_decisions()
        phase, before = Phase(rate), processor_seconds(self._deployment)
        uvloop.run(self._send_all(phase, round(rate * seconds), p99_limit_s))
        after = processor_seconds(self._deployment)
        phase.processor_s = {name: after[name] - before[name] for name in after}
        self.decided += len(phase.decisions_s)
        return phase

    def missing(self, most_days: int) -> int:
        """In a sample of days, the accepted requests that are not picked up exactly once."""
        missing = 0
        for area, date in _sample(list(self._accepted), most_days):
            routes = self._deployment.operator.day(area, date)["routes"]
            pickups = [v["request"] for r in routes for v in r["visits"] if v["action"] == "pickup"]
            missing += sum(pickups.count(request) != 1 for request in self._accepted[area, date])
        return missing

    def refused_but_stored(self, most: int) -> int:
        """In a sample of refused bookings, those that the service knows all the same."""
        return sum(
            self._deployment.operator.get(f"/areas/{area}/requests/{request}").status_code != 404
            for area, request in _sample(self._refused, most)
        )

    def _await_earlier_decisions(self) -> None:
        """A queue that one phase left must not count against the next."""
        with self._deployment.redis() as redis:
            claims = [keys.CLAIMS.of(area) for area in self._areas]
            until(lambda: not redis.exists(*claims), "the last phase's decisions")

    async def _send_all(self, phase: Phase, count: int, p99_limit_s: float | None) -> None:
        callers, start = Callers(self._deployment.url, OPERATOR_KEY), time.perf_counter()
        for n in range(count):
            due = start + n / phase.rate
            await asyncio.sleep(due - time.perf_counter())
            self._send(callers, phase, due)
            checks = p99_limit_s is not None and n % 50 == 0
            if checks and phase.answered - phase.decided_within(p99_limit_s) > count / 100:
                break
        give_up_at = time.perf_counter() + _LONGEST_WAIT_S
        while phase.answered < phase.sent and time.perf_counter() < give_up_at:  # noqa: ASYNC110
            await asyncio.sleep(0.01)
        callers.close()

    def _send(self, callers: Callers, phase: Phase, due: float) -> None:
        index = self.sent % len(self._areas)
        # Areas are at different points of their days, as real ones would be.
        date = self._first_date + dt.timedelta(days=(self._taken[index] + index) // A_DAY)
        request = _request(self.sent, date)
        path = f"/v1/areas/{self._areas[index]}/requests"
        on_answer = partial(self._record, phase, due, index, request["id"])
        callers.send(callers.encode_post(path, json.dumps(request).encode()), on_answer)
        self._taken[index] += 1
        self.sent += 1
        phase.sent += 1

    def _record(
        self, phase: Phase, due: float, index: int, request: str, status: int, body: bytes
    ) -> None:
        taken_s = time.perf_counter() - due
        phase.answered += 1
        if status == 201:
            phase.decisions_s.append(taken_s)
            decision = json.loads(body)
            if decision["status"] == "accepted":
                self._accepted[self._areas[index], decision["date"]].add(request)
        elif status == 503:
            phase.refusals_s.append(taken_s)
            self._taken[index] -= 1
            self._refused.append((self._areas[index], request))


def _sample(items: list[tuple[str, str]], most: int) -> list[tuple[str, str]]:
    return random.Random(0).sample(items, min(most, len(items)))


def _request(number: int, date: dt.date) -> dict[str, Any]:
    """A passenger with 30 minutes to be picked up in, or a parcel with four hours to arrive."""
    chance = random.Random(number)
    origin, destination = chance.sample(_STOPS, 2)
    opens = dt.datetime.combine(date, dt.time(8)) + dt.timedelta(minutes=chance.randrange(480))
    leg: dict[str, Any] = {"from": origin, "to": destination}
    if parcel := chance.random() < _PARCEL_SHARE:
        closes = opens + dt.timedelta(hours=4)
        leg |= {
            "pickup": {"earliest": opens.isoformat()},
            "dropoff": {"latest": closes.isoformat()},
        }
    else:
        leg["pickup"] = {
            "earliest": opens.isoformat(),
            "latest": (opens + dt.timedelta(minutes=30)).isoformat(),
        }
    return {"id": f"r{number}", "kind": "parcel" if parcel else "passenger", "legs": [leg]}
