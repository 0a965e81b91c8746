"""The requests that one vehicle serves on one date: all that fares are computed from."""

import datetime as dt
from typing import Literal

from pydantic import BaseModel, field_validator

from konsai.model.request import Request
from konsai.model.result import Route

Cause = Literal["booking", "cancellation", "no_show", "move", "report", "area_change", "day_end"]


class Member(BaseModel):
    """`legs` are the indexes of the request's legs that this vehicle serves."""

    request: Request
    legs: list[int]
    alone: int
    quote: int
    list_price: int | None = None
    """Under a published fare, the quote of those legs."""

    @field_validator("request")
    @classmethod
    def _only_what_fares_need(cls, request: Request) -> Request:
        """A request may be 64 KiB of names with nothing to carry, and a coalition has thousands."""
        load = request.load
        if load and len(load) > 1 and 0 in load.values():
            # An empty load would mean the default one.
            load = {name: amount for name, amount in load.items() if amount} or {min(load): 0}
        if load is request.load and request.contact is None and request.note is None:
            return request
        return request.model_copy(update={"load": load, "contact": None, "note": None})


class Coalition(BaseModel):
    """`final` once the vehicle's day has ended. The route gives the order and the distance."""

    vehicle: str
    date: dt.date
    version: int
    cause: Cause
    final: bool
    members: list[Member]
    route: Route
