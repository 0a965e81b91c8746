"""One vehicle's shift and breaks on one date."""

from collections.abc import Mapping
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

from konsai import _kernel as kernel
from konsai.model.times import clock_epoch
from konsai.model.vehicle import Vehicle

if TYPE_CHECKING:
    from konsai.problem.network import Network


class Duty:
    """A break's visit id is its index in the vehicle's list."""

    def __init__(
        self, network: "Network", vehicle: Vehicle, day: date, zone: ZoneInfo | None = None
    ) -> None:
        zone = zone or network.area.zone
        self.network, self.vehicle = network, vehicle
        self.start = clock_epoch(day, vehicle.shift.start, zone)
        self.end = clock_epoch(day, vehicle.shift.end, zone)
        self.capacity = network.vector(vehicle.capacity)
        self.break_windows = [
            (clock_epoch(day, rest.earliest, zone), clock_epoch(day, rest.latest, zone))
            for rest in vehicle.breaks
        ]

    @cached_property
    def kind(self) -> str:
        """Equal for vehicles that could stand in for each other."""
        return self.vehicle.model_dump_json(exclude={"id", "days", "off"})

    @cached_property
    def idle_tour(self) -> kernel.Tour:
        """The whole day, with no request."""
        return kernel.Tour(self.shift(self.vehicle.start, self.start), self.breaks())

    def shift(
        self, stop: str, free_at: int, overtime: int = 0, used: bool = False, owed: int = 0
    ) -> kernel.Shift:
        index = self.network.index
        return kernel.Shift(
            self.network.roads,
            self.start,
            self.network.area.step_s,
            index[stop],
            free_at,
            index[self.vehicle.end],
            self.end + overtime,
            self.capacity,
            used,
            owed,
        )

    def breaks(self, taken: int = 0, put_off: Mapping[int, int] = {}) -> list[kernel.Job]:
        """The breaks after the first `taken`, as one job or none. `put_off` has later limits."""
        visits = []
        for i, rest in enumerate(self.vehicle.breaks[taken:], taken):
            earliest, latest = self.break_windows[i]
            stop = self.network.index[rest.stop]
            visits.append((stop, earliest, put_off.get(i, latest), rest.duration_s, 0))
        return [kernel.Job(taken, visits, self.network.vector({}), breaks=True)] if visits else []
