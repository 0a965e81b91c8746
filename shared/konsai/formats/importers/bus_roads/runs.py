"""What a timetable shows of the roads."""

from typing import NamedTuple

Position = tuple[float, float]
"""Latitude and longitude."""
Shape = tuple[Position, ...]


class BusRun(NamedTuple):
    """The trips that take one way."""

    places: list[int]
    """Each call's stop, by its index in the area."""
    poles: list[Position]
    seconds: list[float]
    """The mean time from each call to the next."""
    shape: Shape
    """Empty where the feed draws none."""
    trips: int
