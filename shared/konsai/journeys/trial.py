"""Putting journeys to the vans, cheapest first, until one would be accepted."""

import heapq
from collections import Counter
from itertools import accumulate
from typing import NamedTuple

from konsai.journeys.choices import Choice
from konsai.journeys.describing import described
from konsai.journeys.van_legs import van_leg, van_legs
from konsai.journeys.vans import Vans
from konsai.journeys.wishes import Wish
from konsai.model.journey import Journey, Way
from konsai.problem.network import Network
from konsai.problem.terms import OPEN

# Limits on the work, which keep an answer quick when the vans are full.
_MOST_REFUSALS = 80
_MOST_REFUSALS_FOR_A_BUS = 6
_MOST_PAIRINGS = 100_000


class Found(NamedTuple):
    estimate: int
    """The sum of its choices' costs."""
    cost: int
    """By the van's planned times, and the distance that it would really add."""
    journey: Journey


class Trial:
    def __init__(self, network: Network, wishes: list[Wish], vans: Vans) -> None:
        self._network, self._wishes, self._vans = network, wishes, vans
        self._refused: set[int] = set()
        """By `id`, the choices whose van part is refused even by itself."""
        self._refusals_by_bus = Counter[tuple[int, Way, int]]()
        self._refusals = self._pairings = 0
        self.exact = True

    def cheapest(self, lists: list[list[Choice]], below: int) -> Found | None:
        """A choice for each leg. A beginning waits in the queue at the least that it can cost."""
        lists = self._without_dead_ends(lists)
        if not all(lists):
            return None
        least = [*accumulate((each[0].cost for each in reversed(lists)), initial=0)][::-1]
        queue: list[tuple[int, tuple[int, ...]]] = []

        def enqueue(begun: tuple[int, ...], start: int) -> None:
            leg, chosen = len(begun), [each[i] for each, i in zip(lists, begun, strict=False)]
            ready = chosen[-1].first_end + self._wishes[leg].leg.min_stay_s if chosen else -2 * OPEN
            for index in range(start, len(lists[leg])):
                self._pairings += 1
                if (choice := lists[leg][index]).last_start >= ready:
                    cost = sum(each.cost for each in chosen) + choice.cost + least[leg + 1]
                    heapq.heappush(queue, (cost, (*begun, index)))
                    return

        enqueue((), 0)
        while queue and queue[0][0] < below:
            estimate, indexes = heapq.heappop(queue)
            chosen = [each[i] for each, i in zip(lists, indexes, strict=False)]
            ruled_out = [self._is_ruled_out(leg, choice) for leg, choice in enumerate(chosen)]
            if any(ruled_out[:-1]):
                continue
            if not ruled_out[-1]:
                if len(chosen) < len(lists):
                    enqueue(indexes, 0)
                elif found := self._try(chosen, estimate):
                    return found
                elif self._refusals > _MOST_REFUSALS or self._pairings > _MOST_PAIRINGS:
                    self.exact = False
                    return None
            enqueue(indexes[:-1], indexes[-1] + 1)
        return None

    def _without_dead_ends(self, lists: list[list[Choice]]) -> list[list[Choice]]:
        """Drops the choices that no choice for the next leg, or the last, leaves time for."""
        lists = list(lists)
        stays = [wish.leg.min_stay_s for wish in self._wishes]
        for leg in range(1, len(lists)):
            ready = min((c.first_end for c in lists[leg - 1]), default=0) + stays[leg]
            lists[leg] = [c for c in lists[leg] if c.last_start >= ready]
        for leg in range(len(lists) - 1, 0, -1):
            there_by = max((c.last_start for c in lists[leg]), default=0) - stays[leg]
            lists[leg - 1] = [c for c in lists[leg - 1] if c.first_end <= there_by]
        return lists

    def _is_ruled_out(self, leg: int, choice: Choice) -> bool:
        if id(choice) in self._refused:
            return True
        if (
            self._refusals_by_bus
            and self._refusals_by_bus[_bus_of(leg, choice)] >= _MOST_REFUSALS_FOR_A_BUS
        ):
            self.exact = False
            return True
        return False

    def _try(self, chosen: list[Choice], estimate: int) -> Found | None:
        legs = tuple(van_legs(self._network, self._wishes, chosen))
        taken = self._vans.plan(legs) if legs else None
        if taken or not legs:
            return Found(estimate, *described(self._network.area, self._wishes, chosen, taken))
        self._refusals += 1
        for leg, (wish, choice) in enumerate(zip(self._wishes, chosen, strict=True)):
            if choice.way == "bus" or not (wish.is_timed or choice.route):
                continue
            if not self._vans.would_take((van_leg(self._network, wish, choice),)):
                self._refused.add(id(choice))
                self._refusals_by_bus[_bus_of(leg, choice)] += 1
        return None


def _bus_of(leg: int, choice: Choice) -> tuple[int, Way, int]:
    """Tells apart the runs that a van would connect with."""
    if choice.route is None:
        return leg, choice.way, 0
    return leg, choice.way, id(choice.route.rides[0 if choice.way == "van_bus" else -1].run)
