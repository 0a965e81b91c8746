"""A vehicle, its shift and its breaks."""

from collections.abc import Mapping
from typing import Literal, Self, get_args

from pydantic import Field, model_validator

from konsai.model.base import Amounts, Id, Input, fault
from konsai.model.limits import DAY_S, MAX_BREAKS
from konsai.model.times import Clock, Date, clock_seconds

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEK: tuple[Weekday, ...] = get_args(Weekday)


class Shift(Input):
    start: Clock
    end: Clock

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        length = clock_seconds(self.end) - clock_seconds(self.start)
        if length <= 0:
            raise fault("is not after the start; past midnight, write 25:00 for 01:00", "end")
        if length > DAY_S:
            raise fault("a shift lasts at most 24 hours", "end")
        return self


class Break(Input):
    stop: Id
    earliest: Clock
    latest: Clock
    duration_s: int = Field(strict=True, ge=1, le=DAY_S)

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if clock_seconds(self.latest) < clock_seconds(self.earliest):
            raise fault("the window ends before it starts", "latest")
        return self


class Vehicle(Input):
    id: Id
    start: Id
    end: Id
    shift: Shift
    capacity: Amounts
    days: list[Weekday] = Field(list(WEEK))
    off: list[Date] = Field([])
    breaks: list[Break] = Field([], max_length=MAX_BREAKS)
    name: Id | None = None

    def holds(self, load: Mapping[str, int]) -> bool:
        return all(amount <= self.capacity.get(kind, 0) for kind, amount in load.items())

    @model_validator(mode="after")
    def _breaks_fit_the_shift_in_order(self) -> Self:
        free = clock_seconds(self.shift.start)
        for i, rest in enumerate(self.breaks):
            start = max(free, clock_seconds(rest.earliest))
            free = start + rest.duration_s
            if start > clock_seconds(rest.latest) or free > clock_seconds(self.shift.end):
                raise fault("does not fit in the shift, after the breaks before it", "breaks", i)
        return self
