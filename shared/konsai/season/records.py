"""What a season leaves: counts for each day, for each ring round the centre, and in all."""

import datetime as dt
from collections.abc import Mapping
from typing import Self

from konsai.model.area import Policy
from konsai.model.result import Output
from konsai.season.setups import Setup


class Counts(Output):
    """Money is in the tariff's minor units."""

    needs: int = 0
    requests: int = 0
    accepted: int = 0
    """By van, by bus or by both."""
    rejected: int = 0
    parcels: int = 0
    """Of the accepted."""
    moved: int = 0
    """Of the accepted, those at another time than was asked for."""
    rides: int = 0
    """Legs in a van, of passengers and of parcels."""
    bus_legs: int = 0
    passenger_legs: int = 0
    lost_s: int = 0
    """On all the passengers' legs."""
    vehicle_distance_m: int = 0
    cost: int = 0
    takings: int = 0
    riders: int = 0
    """The people who have asked for a trip so far."""
    riders_kept: int = 0

    @classmethod
    def of(cls, sums: Mapping[str, float], **fields: object) -> Self:
        return cls.model_validate({name: round(sum_) for name, sum_ in sums.items()} | fields)


class DayCounts(Counts):
    date: dt.date


class Run(Output):
    """One setup, with one seed, under one set of assumptions."""

    policy: Policy
    vans: int
    apart: bool
    steering: bool
    buses: bool
    seed: int
    varied: dict[str, float]
    """The parameters that differ from the experiment's own."""
    days: list[DayCounts]
    rings: list[Counts]
    """By how far from the centre people live, nearest first."""
    total: Counts

    @property
    def setup(self) -> Setup:
        return Setup(self.vans, self.policy, self.apart, self.steering, self.buses)
