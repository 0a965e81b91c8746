"""A request to carry a passenger or a parcel, and its change or cancellation."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from konsai.model.base import Amounts, Id, Input, Text, fault
from konsai.model.errors import InputError, Problem
from konsai.model.limits import DAY_S, MAX_LEGS, MAX_RATE
from konsai.model.times import Date, Moment

Kind = Literal["passenger", "parcel"]
Seconds = Annotated[int, Field(strict=True, ge=0, le=1000 * DAY_S)]
Rate = Annotated[float, Field(strict=True, ge=-MAX_RATE, le=MAX_RATE)]


class Window(Input):
    earliest: Moment | None = None
    latest: Moment | None = None


class Connection(Input):
    """A trip of the timetable to meet at the pickup, or to catch at the drop-off."""

    trip: Id
    at: Literal["pickup", "dropoff"]
    date: Date | None = None
    """For a request that states no time."""


class Leg(Input):
    origin: Id = Field(alias="from")
    destination: Id = Field(alias="to")
    pickup: Window | None = None
    dropoff: Window | None = None
    board_s: Seconds = 60
    alight_s: Seconds = 60
    max_ride_s: Seconds | None = None
    min_stay_s: Seconds = 0
    connects: Connection | None = None

    @model_validator(mode="after")
    def _goes_somewhere(self) -> Self:
        if self.origin == self.destination:
            raise fault(f"the leg starts and ends at the same stop, {self.origin!r}", "to")
        return self

    def stated_times(self) -> list[datetime]:
        windows = [window for window in (self.pickup, self.dropoff) if window]
        return [time for w in windows for time in (w.earliest, w.latest) if time]


class Costs(Input):
    ride: Rate = 1
    wait: Rate = 1
    stay: Rate = 0
    satiation_s: Seconds | None = None
    discount: float = Field(1, strict=True, gt=0, le=1)


class Request(Input):
    id: Id
    kind: Kind
    legs: list[Leg] = Field(min_length=1, max_length=MAX_LEGS)
    placed_at: Moment | None = None
    load: Amounts | None = None
    costs: Costs = Costs()
    contact: Text | None = None
    note: Text | None = None
    rider: Id | None = None
    party: Amounts | None = None
    """People by fare category."""
    vehicle: Id | None = None
    """An operator's pin: the only vehicle that it may be planned on."""

    @model_validator(mode="after")
    def _has_a_time(self) -> Self:
        if not (self.legs[0].stated_times() or self.legs[0].connects):
            raise fault("the first leg needs at least one pickup or dropoff time", "legs", 0)
        return self

    @property
    def amounts(self) -> dict[str, int]:
        """The load, or its default for the kind."""
        return self.load or {"parcel" if self.kind == "parcel" else "seat": 1}

    @property
    def first_time(self) -> datetime:
        """The time that decides the request's service date."""
        if stated := self.legs[0].stated_times():
            return stated[0]
        raise InputError(Problem("needs a time here, to give its connection a date", "legs[0]"))


class Cancellation(Input):
    """A line of a requests file that cancels an earlier one."""

    cancel: Id
    placed_at: Moment
    from_leg: int = Field(0, strict=True, ge=0, lt=MAX_LEGS)
    """The legs before this one are kept."""


class Change(Input):
    """A line of a requests file that replaces an earlier request with the same id."""

    change: Request
    placed_at: Moment | None = None

    @property
    def request(self) -> Request:
        """The new request. Its time may be written inside it, or beside it."""
        if self.placed_at is None:
            return self.change
        return self.change.model_copy(update={"placed_at": self.placed_at})
