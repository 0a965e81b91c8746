"""What a driver reports from the road."""

from typing import Literal, Self

from pydantic import Field, model_validator

from konsai.model.base import Id, Input, fault
from konsai.model.limits import DAY_S, MAX_LEGS
from konsai.model.times import Moment

ReportType = Literal[
    "departed", "served", "no_show", "undelivered", "delayed", "broke_down", "resumed", "withdrawn"
]


class Report(Input):
    """`request`, `leg` and `action` name a visit; a break or a standby needs its action alone.

    `report` is the id of the report that a `withdrawn` one takes back.
    """

    id: Id
    type: ReportType
    time: Moment
    request: Id | None = None
    leg: int | None = Field(None, strict=True, ge=0, lt=MAX_LEGS)
    action: Literal["pickup", "dropoff", "break", "standby"] | None = None
    delay_s: int | None = Field(None, strict=True, ge=0, le=DAY_S)
    report: Id | None = None

    @property
    def is_about_a_visit(self) -> bool:
        return self.type not in ("broke_down", "resumed", "withdrawn")

    @property
    def request_named(self) -> str | None:
        """The request that it is about. Any other `request` that it carries means nothing."""
        of_a_request = self.type in ("no_show", "undelivered") or (
            self.is_about_a_visit and self.action not in ("break", "standby")
        )
        return self.request if of_a_request else None

    @model_validator(mode="after")
    def _has_what_its_type_needs(self) -> Self:
        if self.type == "delayed" and self.delay_s is None:
            raise fault("a delay needs delay_s", "delay_s")
        needs_request = self.type in ("no_show", "undelivered") or (
            self.type == "served" and self.action not in ("break", "standby")
        )
        if needs_request and self.request is None:
            raise fault(f"a report of type {self.type} needs the request", "request")
        if self.type == "withdrawn" and self.report in (None, self.id):
            raise fault("must be the id of the other report that is taken back", "report")
        if self.type != "withdrawn" and self.report is not None:
            raise fault("is only for a report of type withdrawn", "report")
        return self


class ReportLine(Input):
    """A line of a requests file that carries a driver's report."""

    report: Report
    vehicle: Id
    placed_at: Moment
