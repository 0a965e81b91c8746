"""What the dispatcher answers: decisions, routes, fares and totals."""

import datetime as dt
from typing import Any, Literal, Self

from pydantic import BaseModel

from konsai.model.request import Leg

Status = Literal["accepted", "rejected", "cancelled"]
LegState = Literal["planned", "aboard", "done", "cancelled", "no_show", "unserved", "undelivered"]
Action = Literal["pickup", "dropoff", "skipped", "break", "standby"]
Reason = Literal[
    "unreachable",
    "too_large",
    "window_too_short",
    "outside_hours",
    "too_late",
    "fully_booked",
    "search_limit",
    "too_early",
]
RefusalCause = Literal[
    "break",
    "shift",
    "closed",
    "holiday",
    "stop_closed",
    "notice",
    "cutoff",
    "not_open",
    "pin",
    "picked_up",
    "cancelled",
]


class Output(BaseModel):
    """A model that users read. Fields that do not apply are left out of its JSON."""

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)


class Promise(Output):
    earliest: dt.datetime
    latest: dt.datetime


class MissedConnection(Output):
    """The next trip is the first that the rider can still catch that day, going the same way."""

    trip: str
    next_trip: str | None = None
    next_departs: dt.datetime | None = None


class LegProgress(Output):
    """`missed_deadline` and `squeezed` are true or left out."""

    state: LegState
    late_s: int = 0
    missed_deadline: bool | None = None
    """The drop-off is after its `latest`."""
    squeezed: bool | None = None
    """The passenger has too little time between the leg before and this one."""
    missed_connection: MissedConnection | None = None


class Offer(Output):
    """A request's legs at times that would be accepted."""

    legs: list[Leg]
    extra_m: int | None = None
    """The vehicle distance that booking it would add."""


class RefusedChange(Output):
    reason: Reason
    message: str
    alternatives: list[Offer]
    cause: RefusalCause | None = None
    leg: int | None = None


class Decision(Output):
    request: str
    status: Status
    exact: bool
    elapsed_ms: float
    vehicle: str | None = None
    promised: list[Promise] | None = None
    legs: list[LegProgress] | None = None
    quote: int | None = None
    collect: list[int] | None = None
    """Under a published fare, what the driver collects at each leg's pickup."""
    reason: Reason | None = None
    message: str | None = None
    alternatives: list[Offer] | None = None
    cause: RefusalCause | None = None
    """What lies behind the reason, where one thing does."""
    leg: int | None = None
    """The leg that the reason is about, where it is about one."""
    changes: int | None = None
    """How many times the booking has been changed."""
    refused_change: RefusedChange | None = None
    """Why a change from a file or the intake topic left the booking as it was."""

    @property
    def edition(self) -> str:
        """Differs after each change or cancellation, and not after replanning."""
        cancelled = sum(leg.state == "cancelled" for leg in self.legs or ())
        return f"{self.changes or 0}.{cancelled}"

    def despite(self, refused: "Decision") -> Self:
        """This decision, which stands, with the word on a change that was refused."""
        why = RefusedChange(**{name: getattr(refused, name) for name in RefusedChange.model_fields})
        return self.model_copy(update={"refused_change": why})


class Visit(Output):
    """`reported` is the driver's last word on the visit, if any."""

    action: Action
    stop: str
    time: dt.datetime
    request: str | None = None
    leg: int | None = None
    reported: Literal["departed", "served"] | None = None
    leave_at: dt.datetime | None = None


class Route(Output):
    vehicle: str
    date: dt.date
    visits: list[Visit]
    distance_m: int = 0
    rider_distance_m: int = 0
    broken_down: bool | None = None


class Fare(Output):
    request: str
    share: int
    alone: int
    fare: int
    signal: int
    method: Literal["exact", "sampled"]
    error: int
    list_price: int | None = None
    """Under a published fare, the quote of the legs that are made, before any discount."""


class Summary(Output):
    requests: int
    accepted: int
    rejected: int
    cancelled: int
    vehicle_distance_m: int
    rider_distance_m: int


class Punctuality(Output):
    """How a simulation with uneven times went. A limit passed by a minute or less is kept."""

    spread: float
    slowness: float
    legs: int
    """Those that were carried."""
    missed: int
    """Those of them that missed at least one of the next three limits."""
    late_pickups: int
    late_arrivals: int
    long_rides: int
    worst_s: int
    """The most by which any limit was passed."""
    unserved: int
    """Legs that were accepted, and later given up."""


class Result(Output):
    decisions: list[Decision]
    routes: list[Route]
    fares: list[Fare] | None = None
    summary: Summary
    punctuality: Punctuality | None = None

    @classmethod
    def of(cls, decisions: list[Decision], routes: list[Route]) -> "Result":
        """The result, with its totals."""
        statuses = [decision.status for decision in decisions]
        summary = Summary(
            requests=len(decisions),
            accepted=statuses.count("accepted"),
            rejected=statuses.count("rejected"),
            cancelled=statuses.count("cancelled"),
            vehicle_distance_m=sum(route.distance_m for route in routes),
            rider_distance_m=sum(route.rider_distance_m for route in routes),
        )
        return cls(decisions=decisions, routes=routes, summary=summary)


class Availability(Output):
    times: list[Offer]
    quote: int | None
    exact: bool
