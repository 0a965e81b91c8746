"""What the services announce. An event is an item of the Result with these fields beside it."""

import datetime as dt
from typing import Literal

from pydantic import Field

from konsai.messaging import ids
from konsai.model.coalition import Cause, Coalition
from konsai.model.result import Decision, Fare, Output, Route


class Event(Output):
    """`version` is the format's. Of two events about one thing, the higher `revision` is newer."""

    version: Literal[1] = 1
    event_id: str = Field(default_factory=ids.event_id)
    area: str
    date: dt.date
    revision: int

    def encode(self) -> bytes:
        return self.model_dump_json(by_alias=True, exclude_none=True).encode()


class DecisionMade(Decision, Event):
    owner: str | None = None


class PlanChanged(Route, Event):
    pass


class CoalitionChanged(Event):
    coalition: Coalition
    owners: dict[str, str]


class Amounts(Output):
    share: int
    fare: int


class VehicleFare(Fare):
    """`previous` is absent from a request's first fare."""

    vehicle: str
    coalition_version: int
    cause: Cause
    final: bool
    previous: Amounts | None = None


class FareChanged(VehicleFare, Event):
    owner: str | None = None
