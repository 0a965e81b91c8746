"""What is learned from the route log, as users read it and send it back."""

import datetime as dt
from typing import Any

from pydantic import BaseModel, Field

from konsai.model.base import Id, Input
from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_STOPS
from konsai.model.travel import MAX_SLOW_STOP_S


class SlowStop(Input):
    """Both times are 0 for a stop that the area counts as slow, and that no longer is."""

    stop: Id
    approach_s: int = Field(0, strict=True, ge=0, le=MAX_SLOW_STOP_S)
    exit_s: int = Field(0, strict=True, ge=0, le=MAX_SLOW_STOP_S)
    drives: int = 0
    """The timed drives to it and from it."""


class Proposal(Input):
    """Settings to replace the area's own. None of them is relative to those."""

    travel_factor: float = Field(strict=True)
    travel_spread: float = Field(strict=True)
    slow_stops: list[SlowStop] = Field([], max_length=MAX_STOPS)
    mistimed: float = 0
    """The part of the drives that seem to have had a report tapped late."""
    differs: bool = True
    """Whether it is further from the area's settings than chance would put it."""

    def applied_to(self, area: dict[str, Any]) -> dict[str, Any]:
        """An area's JSON with these settings. Stops that are not named stay as they are."""
        stops = {stop["id"]: stop for stop in area["stops"]}
        for i, slow in enumerate(self.slow_stops):
            if slow.stop not in stops:
                raise InputError(Problem(f"unknown stop {slow.stop!r}", f"slow_stops[{i}].stop"))
            times = {"approach_s": slow.approach_s, "exit_s": slow.exit_s}
            others = {name: value for name, value in stops[slow.stop].items() if name not in times}
            stops[slow.stop] = others | {name: value for name, value in times.items() if value}
        roads = {"travel_factor": self.travel_factor, "travel_spread": self.travel_spread}
        return area | roads | {"stops": list(stops.values())}


class Week(BaseModel):
    week: dt.date
    """Its Monday."""
    reported_pickups: int
    on_time_pickups: int
    on_time: float | None
    drives: int
    travel_factor: float | None
    """How many times their stated time its drives took; null if too few were timed."""


class Findings(BaseModel):
    """`weeks` are those with a reported pickup or a timed drive, oldest first."""

    weeks: list[Week]
    drives: int
    """The timed drives that the proposal goes by."""
    drives_needed: int
    """How many more it takes before there is a proposal."""
    proposal: Proposal | None
