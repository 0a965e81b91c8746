"""The ways in which one need could be met, and the time that each loses its rider."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from konsai.model.request import Leg
from konsai.problem.network import Network
from konsai.season.behaviour import Behaviour
from konsai.season.needs import Way


class Stage(NamedTuple):
    """How one leg is made. `departs` and `arrives` are set where that end is by bus."""

    way: Way
    van_leg: Leg | None
    buses: int = 0
    departs: int | None = None
    arrives: int | None = None


class Option(NamedTuple):
    stages: tuple[Stage, ...]
    moved_s: int = 0

    @property
    def van_legs(self) -> list[Leg]:
        return [stage.van_leg for stage in self.stages if stage.van_leg]

    def losses_s(
        self, network: Network, behaviour: Behaviour, van_times: Sequence[int]
    ) -> Iterator[float]:
        """For each leg, the time beyond a direct drive at just the time wanted.

        `van_times` are those of the van legs' pickups and drop-offs, in order.
        """
        times = iter(van_times)
        for way, van_leg, buses, departs, arrives in self.stages:
            pickup, dropoff = (next(times), next(times)) if van_leg else (0, 0)
            taken = (way.arrive_by or arrives or dropoff) - (way.leave_from or departs or pickup)
            changes = buses + bool(van_leg) - 1
            yield (
                max(0, taken - network.seconds(way.origin, way.destination))
                + changes * behaviour.change_min * 60
                + abs(self.moved_s) * behaviour.shift_weight
            )
