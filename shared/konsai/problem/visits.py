"""A visit as a value: which request, which leg, and what is done there."""

from typing import Literal, NamedTuple

from konsai.model.limits import MAX_BREAKS

VisitAction = Literal["pickup", "dropoff", "break", "standby"]

FIRST_REQUEST_VISIT = MAX_BREAKS
"""The kernel knows a visit by a number. A vehicle's breaks have those below this one."""


class VisitRef(NamedTuple):
    """A break has no request, and its `leg` is its place among the vehicle's breaks."""

    request: str | None
    leg: int
    action: VisitAction

    @property
    def pickup(self) -> "VisitRef":
        return self if self.action == "pickup" else VisitRef(self.request, self.leg, "pickup")

    @property
    def dropoff(self) -> "VisitRef":
        return self if self.action == "dropoff" else VisitRef(self.request, self.leg, "dropoff")

    @property
    def position(self) -> int:
        """Its place among its request's visits."""
        return 2 * self.leg + (self.action == "dropoff")


STANDBY = VisitRef(None, 0, "standby")


def break_visit(index: int) -> VisitRef:
    return VisitRef(None, index, "break")


def visits_of(request: str, legs: int) -> tuple[VisitRef, ...]:
    """In the order in which they are made."""
    pickups = (VisitRef(request, leg, "pickup") for leg in range(legs))
    return tuple(visit for pickup in pickups for visit in (pickup, pickup.dropoff))
