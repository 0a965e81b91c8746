"""What an app writes to the intake topic."""

from typing import Literal, Self

from pydantic import Field, model_validator

from konsai.model.base import Id, Input, fault
from konsai.model.limits import MAX_LEGS
from konsai.model.request import Request
from konsai.model.times import Moment


class Intake(Input):
    """`placed_at` gives it its time on the manual clock. One with no `owner` is the office's."""

    version: Literal[1]
    area: Id
    owner: Id | None = None
    request: Request | None = None
    change: Request | None = None
    edition: Id | None = None
    cancel: Id | None = None
    from_leg: int = Field(0, strict=True, ge=0, lt=MAX_LEGS)
    placed_at: Moment | None = None

    @model_validator(mode="after")
    def _asks_one_thing(self) -> Self:
        if sum(asked is not None for asked in (self.request, self.change, self.cancel)) != 1:
            raise fault("give either request or cancel, or else change")
        if self.edition is not None and self.change is None:
            raise fault("is only for a change", "edition")
        if self.from_leg and self.cancel is None:
            raise fault("is only for a cancellation", "from_leg")
        return self
