"""A way to make a request's legs by van, by bus or by both."""

import datetime as dt
from typing import Any, Literal

from pydantic import ConfigDict, Field

from konsai.model.request import Request
from konsai.model.result import Output

Way = Literal["van", "bus", "van_bus", "bus_van"]
"""How one leg is made. A train counts as a bus."""

WAYS: tuple[Way, ...] = ("van", "bus", "van_bus", "bus_van")


class Part(Output):
    """One ride. A van's times are those that it would be planned at now."""

    model_config = ConfigDict(validate_by_name=True)

    mode: Literal["van", "bus"]
    origin: str = Field(alias="from")
    destination: str = Field(alias="to")
    departs: dt.datetime
    arrives: dt.datetime
    leg: int
    """The leg of the request that was asked about."""
    trip: str | None = None
    line: str | None = None
    headsign: str | None = None


class Journey(Output):
    parts: list[Part]
    request: Request | None
    """The van parts, ready to book."""
    quote: int
    """For the van parts. Bus fares are not known."""
    extra_m: int


class Journeys(Output):
    journeys: list[Journey]
    exact: bool
    """False if the search gave up on something that might have been better."""

    def to_json(self) -> dict[str, Any]:
        written = super().to_json()
        for journey in written["journeys"]:
            journey.setdefault("request", None)
        return written
