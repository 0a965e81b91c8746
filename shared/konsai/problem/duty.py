"""One vehicle's shift and breaks on one date."""

from collections.abc import Mapping
from datetime import date
from functools import cached_property
from zoneinfo import ZoneInfo

from konsai import _kernel as kernel
from konsai.model.area import Area
from konsai.model.times import clock_epoch
from konsai.model.vehicle import Vehicle


class Duty:
    """Made by `Network.duty`. Times are epoch seconds."""

    def __init__(
        self,
        area: Area,
        roads: kernel.Roads,
        vehicle: Vehicle,
        capacity: list[int],
        day: date,
        zone: ZoneInfo,
        scarcity: int = 0,
    ) -> None:
        self._area, self._roads, self._scarcity = area, roads, scarcity
        self.vehicle, self.capacity = vehicle, capacity
        self.start = clock_epoch(day, vehicle.shift.start, zone)
        self.end = clock_epoch(day, vehicle.shift.end, zone)
        self.break_windows = [
            (clock_epoch(day, rest.earliest, zone), clock_epoch(day, rest.latest, zone))
            for rest in vehicle.breaks
        ]

    @cached_property
    def kind(self) -> str:
        """Equal for vehicles that could stand in for each other."""
        return self.vehicle.model_dump_json(exclude={"id", "name", "days", "off"})

    @cached_property
    def idle_tour(self) -> kernel.Tour:
        """The whole day, with no request."""
        return kernel.Tour(self.shift(self.vehicle.start, self.start), self.breaks())

    def breaks_over_by(self, time: int) -> int:
        """How many of the breaks, counted from the first, it is too late to start."""
        missed = (i + 1 for i, (_, latest) in enumerate(self.break_windows) if latest < time)
        return max(missed, default=0)

    def shift(
        self, stop: str, free_at: int, overtime: int = 0, used: bool = False, owed: int = 0
    ) -> kernel.Shift:
        index = self._area.stop_index
        return kernel.Shift(
            self._roads,
            self.start,
            self._area.step_s,
            index[stop],
            free_at,
            index[self.vehicle.end],
            self.end + overtime,
            self.capacity,
            used,
            owed,
            self._scarcity,
        )

    def head_starts(self, tour: kernel.Tour, plan: list[tuple[int, int]]) -> dict[int, int]:
        """By visit, the seconds by which to leave for it sooner than the drive needs."""
        if not self._area.travel_spread:
            return {}
        home = self._area.stop_index[self.vehicle.start] if self._area.idle == "return" else None
        return dict(tour.head_starts(plan, home))

    def breaks(self, taken: int = 0, put_off: Mapping[int, int] = {}) -> list[kernel.Job]:
        """The breaks after the first `taken`, as one job or none. `put_off` has later limits."""
        if taken >= len(self.break_windows):
            return []
        visits = []
        for i, rest in enumerate(self.vehicle.breaks[taken:], taken):
            earliest, latest = self.break_windows[i]
            stop = self._area.stop_index[rest.stop]
            visits.append((stop, earliest, put_off.get(i, latest), rest.duration_s, 0))
        no_load = [0] * len(self.capacity)
        return [kernel.Job(taken, visits, no_load, breaks=True)]
