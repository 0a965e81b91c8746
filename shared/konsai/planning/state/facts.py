"""What progress is worked out from: drivers' reports, and the plans as they were issued."""

from typing import Literal, NamedTuple

from konsai.model.report import ReportType
from konsai.problem.visits import VisitAction, VisitRef


class Fact(NamedTuple):
    """A driver's report, as it was sent. Of an `unknown` one only the id was kept."""

    id: str
    type: ReportType | Literal["unknown"]
    time: int
    request: str | None = None
    leg: int | None = None
    action: VisitAction | None = None
    delay_s: int | None = None
    withdraws: str | None = None
    issued: int = 0
    """How many dispatches the vehicle had when the report came. It is not about any later one."""


class Dispatch(NamedTuple):
    """A visit that a plan sent the vehicle to. That it went is assumed, unless facts say no."""

    visit: VisitRef
    stop: str
    service: int
    origin: str
    leaves_at: int
    time: int
    recalled_at: int | None = None
    """When a new plan replaced this one. It counts only if the vehicle had left by then."""
    called_off: bool = False
    """The vehicle was on its way to this pickup when it was told not to make it."""
    firm: bool = False
    """It is followed as it stands, even before `leaves_at`, unless a report says otherwise."""
    head_start: int = 0
    """How much sooner it leaves than the stated drive needs, as a reserve."""

    def stood_at(self, time: int) -> bool:
        """Whether it was still the plan at that time."""
        return self.recalled_at is None or self.recalled_at >= time
