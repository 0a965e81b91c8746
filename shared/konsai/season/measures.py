"""The figures by which runs are compared."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from konsai.season.records import Counts


class Measure(NamedTuple):
    title: str
    unit: Literal["%", "km", "min", "money", ""]
    more_is_better: bool
    parts: Callable[[Counts, int], tuple[float, float]]
    """What is divided by what, given the counts and the number of days."""

    def of(self, counts: Counts, days: int) -> float | None:
        amount, among = self.parts(counts, days)
        return amount / among if among else None


MEASURES = {
    "riders_kept": Measure("Riders kept", "%", True, lambda c, _: (100 * c.riders_kept, c.riders)),
    "rejected": Measure("Rejected", "%", False, lambda c, _: (100 * c.rejected, c.requests)),
    "served_a_day": Measure("Served a day", "", True, lambda c, days: (c.accepted, days)),
    "minutes_lost": Measure(
        "Time lost a leg", "min", False, lambda c, _: (c.lost_s / 60, c.passenger_legs)
    ),
    "km_a_day": Measure(
        "Distance a day", "km", False, lambda c, days: (c.vehicle_distance_m / 1000, days)
    ),
    "km_each_served": Measure(
        "Distance for each served",
        "km",
        False,
        lambda c, _: (c.vehicle_distance_m / 1000, c.accepted),
    ),
    "cost_a_ride": Measure("Cost a ride", "money", False, lambda c, _: (c.cost, c.rides)),
    "subsidy_a_day": Measure(
        "Subsidy a day", "money", False, lambda c, days: (c.cost - c.takings, days)
    ),
}
