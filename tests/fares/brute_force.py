"""Shapley values straight from their definition, for areas whose times are whole steps."""

import math
from fractions import Fraction
from itertools import combinations, pairwise

from konsai.problem.terms import Term, terms_of


def subsets_of(players):
    return [s for size in range(len(players) + 1) for s in combinations(players, size)]


def shapley(players, worth):
    """`worth` has every subset, as a tuple in the players' order."""
    count, values = len(players), []
    for player in players:
        value = Fraction(0)
        for others in subsets_of([other for other in players if other != player]):
            joined = tuple(p for p in players if p in others or p == player)
            gain = Fraction(worth[joined] - worth[others])
            value += gain / (count * math.comb(count - 1, len(others)))
        values.append(value)
    return values


def shares_and_signals(players, lengths):
    """`lengths(subset)` gives the vehicle's least distance and the least total distance."""
    found = {subset: lengths(subset) for subset in subsets_of(players) if subset}
    distance = {(): 0} | {subset: pair[0] for subset, pair in found.items()}
    per_head = {subset: Fraction(-pair[1], len(subset)) for subset, pair in found.items()}
    per_head[()] = sum(per_head[player,] for player in players) / len(players)
    return shapley(players, distance), shapley(players, per_head)


class Enumeration:
    """Tries every order of a subset's visits. A visit is (request or None, its index)."""

    def __init__(self, network, coalition):
        self.network, self.vehicle = network, network.area.vehicles[0]
        self.duty = network.duty(self.vehicle, coalition.date)
        self.requests = {member.request.id: member.request for member in coalition.members}
        self.terms = {name: terms_of(network, request) for name, request in self.requests.items()}
        rests = zip(self.vehicle.breaks, self.duty.break_windows, strict=True)
        self.terms[None] = [
            Term("break", rest.stop, *window, rest.duration_s, 0) for rest, window in rests
        ]
        self.driven = [
            (visit.request, visit.stop, {"pickup": 1, "dropoff": -1, "break": 0}[visit.action])
            for visit in coalition.route.visits
        ]

    def lengths(self, subset):
        orders = [self._halts(order) for order in self._orders([None, *subset], [])]
        if not orders:
            return self.as_driven(subset)
        return tuple(min(self._length(order, riders) for order in orders) for riders in (0, 1))

    def as_driven(self, subset):
        halts = [halt for halt in self.driven if halt[0] in (None, *subset)]
        return self._length(halts, 0), self._length(halts, 1)

    def _halts(self, order):
        return [(n, self.terms[n][i].stop, 0 if n is None else (-1) ** i) for n, i in order]

    def _length(self, halts, riders):
        here, aboard, metres = self.vehicle.start, 0, 0
        for _, stop, boards in [*halts, (None, self.vehicle.end, 0)]:
            metres += self.network.metres(here, stop) * (1 + riders * aboard)
            here, aboard = stop, aboard + boards
        return metres

    def _orders(self, names, order):
        made = {name: sum(visit[0] == name for visit in order) for name in names}
        left = [(name, made[name]) for name in names if made[name] < len(self.terms[name])]
        if not left:
            yield order
        aboard = [self.requests[name] for name in names if name and made[name] % 2]
        for name, index in left:
            if name is None and any(request.kind == "passenger" for request in aboard):
                continue
            if name and index % 2 == 0 and not self._fits([*aboard, self.requests[name]]):
                continue
            if self._can_be_timed([*order, (name, index)]):
                yield from self._orders(names, [*order, (name, index)])

    def _fits(self, requests):
        loads = [self.network.vector(request.amounts) for request in requests]
        return all(
            sum(kind) <= room for room, *kind in zip(self.duty.capacity, *loads, strict=True)
        )

    def _can_be_timed(self, order):
        """Raises each time to the least that the others allow, until none moves."""
        seconds, terms = self.network.seconds, [self.terms[name][i] for name, i in order]
        follows = [
            (i, i + 1, a.service + seconds(a.stop, b.stop))
            for i, (a, b) in enumerate(pairwise(terms))
        ]
        for at, (name, i) in enumerate(order):
            if name and i:
                before, lag = order.index((name, i - 1)), terms[at].lag
                follows.append((at, before, -lag) if i % 2 else (before, at, lag))
        times = [term.earliest for term in terms]
        times[0] = max(times[0], self.duty.start + seconds(self.vehicle.start, terms[0].stop))
        for _ in range(len(order) + 1):
            settled = list(times)
            for first, second, gap in follows:
                times[second] = max(times[second], times[first] + gap)
            if times == settled:
                home = times[-1] + terms[-1].service + seconds(terms[-1].stop, self.vehicle.end)
                on_time = all(time <= term.latest for time, term in zip(times, terms, strict=True))
                return on_time and home <= self.duty.end
        return False
