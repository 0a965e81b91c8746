"""What can go wrong with a booking so that its rider should be told."""

import datetime as dt
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

from pydantic import Field

from konsai.model.base import Input
from konsai.model.limits import MAX_LEGS

# Lateness must grow by this much to be worth another call.
WORSE_BY_S = 300
_UNDER_WAY = ("planned", "aboard")
# Found in the record of every request that has a trouble, so the others need not be parsed.
_SIGNS = re.compile(
    rb'"late_s":[1-9]|"(?:missed_deadline|squeezed)":true|"(?:unserved|undelivered|no_show)"'
    rb'|"missed_connection":\{'
)


class Trouble(Input):
    """`no_show` is of the leg still planned after one. The last two are a standing date's."""

    kind: Literal[
        "late",
        "deadline",
        "connection",
        "squeezed",
        "unserved",
        "undelivered",
        "no_show",
        "rejected",
        "unchanged",
    ]
    leg: int | None = Field(None, strict=True, ge=0, lt=MAX_LEGS)
    late_s: int | None = Field(None, strict=True, ge=0)
    reason: str | None = Field(None, max_length=200)
    cause: str | None = Field(None, max_length=200)
    message: str | None = Field(None, max_length=2000)
    next_trip: str | None = Field(None, max_length=200)
    next_departs: dt.datetime | None = None

    def is_covered_by(self, told: "Trouble") -> bool:
        """Whether someone who was told of that needs no call about this."""
        same = (self.kind, self.leg, self.reason) == (told.kind, told.leg, told.reason)
        same &= self.next_departs == told.next_departs
        return same and (self.late_s or 0) < (told.late_s or 0) + WORSE_BY_S


def may_be_in_trouble(record: bytes) -> bool:
    return _SIGNS.search(record) is not None


def troubles_in(legs: Sequence[Mapping[str, Any]]) -> Iterator[Trouble]:
    """Of a decision's legs. One that is over is past helping, unless it never got there."""
    for number, leg in enumerate(legs):
        state, late_s = leg["state"], leg.get("late_s", 0)
        if state in ("unserved", "undelivered"):
            yield Trouble(kind=state, leg=number)
        # A rider who has been set down too late is still waiting at the stop.
        if (missed := leg.get("missed_connection")) and state not in ("cancelled", "no_show"):
            following = {name: missed.get(name) for name in ("next_trip", "next_departs")}
            yield Trouble(kind="connection", leg=number, **following)
        if state not in _UNDER_WAY:
            continue
        if leg.get("missed_deadline") and not missed:
            yield Trouble(kind="deadline", leg=number, late_s=late_s)
        elif late_s:
            yield Trouble(kind="late", leg=number, late_s=late_s)
        if state == "planned" and leg.get("squeezed"):
            yield Trouble(kind="squeezed", leg=number)
        if state == "planned" and number and legs[number - 1]["state"] == "no_show":
            yield Trouble(kind="no_show", leg=number)
