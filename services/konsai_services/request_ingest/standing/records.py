"""What the store holds of a standing booking. Neither record names anybody."""

import datetime as dt
from typing import Literal

from pydantic import BaseModel

from konsai.messaging.digest import request_digest
from konsai.model.area import Area
from konsai.model.result import Output
from konsai.model.rider import Needs
from konsai.model.standing import Standing

# The goal of a date that the pattern no longer has.
DROPPED = "dropped"
# The reason where an app already has a request with a date's id.
ID_TAKEN = "id_taken"
_ANY_DATE = dt.date(2001, 1, 17)


class Pattern(BaseModel):
    """`needs` are the rider's when it was saved, for a restore that lacks the riders.

    `notes` is a random name for the contact and note, which changes when they do.
    """

    format: Literal[1] = 1
    standing: Standing
    version: str
    needs: Needs = Needs()
    notes: str | None = None

    def encode(self) -> bytes:
        # What the request leaves out must stay left out, for the rider's record to fill in.
        whole = self.model_copy(update={"format": self.format})
        return whole.model_dump_json(exclude_unset=True, by_alias=True).encode()

    def goal(self, area: Area) -> str:
        """Changes with what each date's request should be, and not with which dates there are."""
        request = self.needs.fill(self.standing.request_on(area, _ANY_DATE), area)
        return f"{request_digest(request)}{self.notes or ''}"


class Setback(Output):
    """`rejected`: the date has no ride. `unchanged`: it has the old one, as the new was refused."""

    kind: Literal["rejected", "unchanged"]
    reason: str
    cause: str | None = None
    message: str | None = None


class Done(BaseModel):
    """What has been done for one date. It is written before each step too, in case of a crash."""

    # The goal that it was last brought to, or None while a step is under way.
    goal: str | None = None
    # The goal that it is first being booked for, until the decision is noted here.
    asked: str | None = None
    # The digest of the request as the pattern left it. Another means that someone has edited it.
    made: str | None = None
    # It is cancelled because of the pattern, and so may come back with it.
    dropped: bool = False
    # It was booked while the store lacked the rider's record.
    lacks_rider: bool = False
    setback: Setback | None = None


class Ledger(BaseModel):
    format: Literal[1] = 1
    dates: dict[dt.date, Done] = {}

    @classmethod
    def decode(cls, raw: bytes | None) -> "Ledger":
        return cls.model_validate_json(raw) if raw else cls()

    def encode(self) -> bytes | None:
        whole = self.model_dump_json(exclude_none=True).encode()
        return whole if self.dates else None
