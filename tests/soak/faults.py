"""Killing and pausing the parts of a deployment at random, several at a time."""

import contextlib
import os
import random
import signal
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

_MOST_AT_ONCE = 6
_SPREAD_S = 2.0
_LONGEST_DOWN_S = 1.5
# Longer than the session timeout and than the store's patience, so that some pauses pass both.
_LONGEST_PAUSE_S = 6.0


class Faults:
    """Does only what a supervisor would: it starts again what it killed, and nothing else."""

    def __init__(self, parts, seed):
        """Each part has `pid`, `kill()` and `start()`."""
        self._parts, self._chance = parts, random.Random(seed)
        self.counts = Counter()

    def burst(self, most):
        """Up to `most` overlapping faults, each of another part. Returns once all are over."""
        chance = self._chance
        names = chance.sample(sorted(self._parts), min(most, chance.randint(1, _MOST_AT_ONCE) + 1))
        plans = [
            (name, chance.choice((_kill, _pause)), chance.uniform(0, _SPREAD_S), chance.random())
            for name in names
        ]
        with ThreadPoolExecutor(len(plans)) as threads:
            list(threads.map(self._strike, plans))
        struck = [(name, fault.__name__.lstrip("_")) for name, fault, _, _ in plans]
        self.counts.update(struck)
        return struck

    def _strike(self, plan):
        name, fault, after_s, length = plan
        time.sleep(after_s)
        fault(self._parts[name], length)


def _kill(part, length):
    part.kill()
    time.sleep(length * _LONGEST_DOWN_S)
    part.start()


def _pause(part, length):
    pid = part.pid
    os.kill(pid, signal.SIGSTOP)
    try:
        time.sleep(length * _LONGEST_PAUSE_S)
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGCONT)
