"""Ids for commands and events. They must be unique, but are no secret."""

import os
import random
import time

# Seeded by the system once: asking it for each id would be a system call, and a thread switch.
_chance = random.Random()
os.register_at_fork(after_in_child=_chance.seed)


def event_id() -> str:
    return f"{_chance.getrandbits(128):032x}"


def command_id(issued_ns: int | None = None) -> str:
    """They sort by the time of issue."""
    return f"{issued_ns or time.time_ns():016x}{_chance.getrandbits(48):012x}"
