"""What a person wants on one day, and the request that asks for it."""

from collections.abc import Sequence
from typing import NamedTuple
from zoneinfo import ZoneInfo

from konsai.model.request import Kind, Leg, Request, Window
from konsai.model.times import moment_at


class Person(NamedTuple):
    number: int
    home: str
    ring: int
    wheelchair: bool
    takes_buses: bool


class Way(NamedTuple):
    """One leg of a need. Times are in epoch seconds."""

    origin: str
    destination: str
    leave_from: int | None
    arrive_by: int | None

    def moved(self, seconds: int) -> "Way":
        leave_from, arrive_by = (t and t + seconds for t in (self.leave_from, self.arrive_by))
        return self._replace(leave_from=leave_from, arrive_by=arrive_by)

    def leg(self, window_s: int, zone: ZoneInfo) -> Leg:
        """With both times, as for a parcel, it may go at any time between them."""

        def window(earliest: int | None, latest: int | None) -> Window:
            ends = {"earliest": earliest, "latest": latest}
            return Window(**{end: moment_at(time, zone) for end, time in ends.items() if time})

        fields: dict[str, object] = {"from": self.origin, "to": self.destination}
        if self.leave_from and self.arrive_by:
            fields["pickup"] = window(self.leave_from, None)
            fields["dropoff"] = window(None, self.arrive_by)
        elif self.leave_from:
            fields["pickup"] = window(self.leave_from, self.leave_from + window_s)
        elif self.arrive_by:
            fields["dropoff"] = window(self.arrive_by - window_s, self.arrive_by)
        return Leg.model_validate(fields)


class Need(NamedTuple):
    person: Person
    kind: Kind
    ways: tuple[Way, ...]
    placed_at: int
    reluctance: float
    """From 0 to 1. The person asks only if their will is greater."""
    may_move: bool = False
    heeds_steering: bool = False

    @property
    def id(self) -> str:
        return f"{'trip' if self.kind == 'passenger' else 'parcel'}-{self.person.number}"

    def request(self, legs: Sequence[Leg], zone: ZoneInfo) -> Request:
        in_a_chair = self.kind == "passenger" and self.person.wheelchair
        return Request(
            id=self.id,
            kind=self.kind,
            legs=list(legs),
            placed_at=moment_at(self.placed_at, zone),
            load={"wheelchair": 1} if in_a_chair else None,
        )

    def as_asked(self, window_s: int, zone: ZoneInfo) -> Request:
        return self.request([way.leg(window_s, zone) for way in self.ways], zone)
