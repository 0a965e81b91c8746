"""The figures of a van, a date or a period. They name no rider."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, Self

from pydantic import BaseModel, computed_field


class Counts(BaseModel):
    """Every field adds up over vans and dates. What is only planned does not count."""

    passengers: int = 0
    """People times legs done."""
    parcels: int = 0
    vehicle_distance_m: int = 0
    loaded_distance_m: int = 0
    """The part of it with a passenger or a parcel aboard."""
    takings: int = 0
    cost: int = 0
    rejected: int = 0
    """Trips that a caller did not get, however often they asked."""
    rejected_requests: int = 0
    """Every request that was rejected, repeated tries included."""
    cancelled: int = 0
    """Bookings with a cancelled leg."""
    no_shows: int = 0
    reported_pickups: int = 0
    on_time_pickups: int = 0

    @computed_field  # type: ignore[prop-decorator]
    @property
    def on_time(self) -> float | None:
        """The part of the reported pickups that kept their promise; null if there were none."""
        return self.on_time_pickups / self.reported_pickups if self.reported_pickups else None

    @classmethod
    def sum_of(cls, parts: Iterable["Counts"], **labels: Any) -> Self:
        rows = [vars(part) for part in parts]
        return cls(**{name: sum(row[name] for row in rows) for name in _ADDED}, **labels)


_ADDED = tuple(Counts.model_fields)


class DayCounts(BaseModel):
    """One date, as it is stored. Rejected requests had no van, and are in `unassigned`."""

    vehicles: dict[str, Counts] = {}
    unassigned: Counts = Counts()
    fares_pending: bool = False
    """Some takings go by quotes or older fares, as the newest are still being worked out."""

    @property
    def parts(self) -> list[Counts]:
        return [*self.vehicles.values(), self.unassigned]

    def with_erased(self, encoded: bytes | None) -> "DayCounts":
        """A date that is booked after its erasure is stored again, and both parts count."""
        if encoded is None:
            return self
        other = DayCounts.model_validate_json(encoded)
        vehicles = {
            name: Counts.sum_of(day.vehicles[name] for day in (self, other) if name in day.vehicles)
            for name in self.vehicles | other.vehicles
        }
        return DayCounts(
            vehicles=vehicles,
            unassigned=Counts.sum_of([self.unassigned, other.unassigned]),
            fares_pending=self.fares_pending or other.fares_pending,
        )

    def encode(self) -> bytes:
        return self.model_dump_json(exclude_defaults=True, round_trip=True).encode()


class DateFigures(Counts):
    date: dt.date


class MonthFigures(Counts):
    month: str
    """As 2030-04."""


class VehicleFigures(Counts):
    vehicle: str


class Statistics(BaseModel):
    """`days` has the dates that had a request or a report, and `months` adds those up."""

    currency: str
    total: Counts
    days: list[DateFigures]
    months: list[MonthFigures]
    vehicles: list[VehicleFigures]
    fares_pending: bool


def statistics_of(days: Mapping[dt.date, DayCounts], currency: str) -> Statistics:
    dates = [DateFigures.sum_of(days[date].parts, date=date) for date in sorted(days)]
    by_month, by_vehicle = defaultdict(list), defaultdict(list)
    for figures in dates:
        by_month[figures.date.isoformat()[:7]].append(figures)
        for vehicle, counts in days[figures.date].vehicles.items():
            by_vehicle[vehicle].append(counts)
    return Statistics(
        currency=currency,
        total=Counts.sum_of(dates),
        days=dates,
        months=[MonthFigures.sum_of(parts, month=month) for month, parts in by_month.items()],
        vehicles=[VehicleFigures.sum_of(by_vehicle[v], vehicle=v) for v in sorted(by_vehicle)],
        fares_pending=any(day.fares_pending for day in days.values()),
    )
