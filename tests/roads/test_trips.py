"""The router against a plain search that knows nothing of states, sides or packed costs."""

import heapq
import math
import random
from itertools import product

import numpy as np
import pytest

from konsai.model.road_lines import Line, RoadLines, Use, in_space
from konsai.roads.costs import seconds_and_metres
from konsai.roads.nearest import RoadFinder, Spot
from konsai.roads.router import Kerb, Router
from konsai.roads.trips import Trips
from konsai.roads.turns import TURNING_ROUND_S


def random_roads(rng):
    corners = [(rng.uniform(0, 0.02), rng.uniform(0, 0.02)) for _ in range(8)]
    lines = []
    for _ in range(13):
        a, b, kmh = rng.randrange(8), rng.randrange(8), rng.choice([15, 30, 50])
        bend = (rng.uniform(0, 0.02), rng.uniform(0, 0.02))
        use = rng.choice([Use.THROUGH] * 4 + [Use.ENDS_ONLY])
        lines.append(
            Line([corners[a], bend, corners[b]], a, b, kmh, rng.choice([0, kmh, kmh]), use)
        )
    bans = []
    for _ in range(12):
        run = [rng.randrange(26)]
        for _ in range(rng.choice([1, 1, 2, 3])):
            run.append(rng.choice(arcs_after(lines, run[-1]) or [0]))
        bans.append(tuple(run))
    return lines, bans


def speed(lines, arc):
    return lines[arc // 2].against if arc % 2 else lines[arc // 2].along


def arcs_after(lines, arc):
    ends = [end for line in lines for end in (line.start, line.end)]
    return [
        other for other, tail in enumerate(ends) if tail == ends[arc ^ 1] and speed(lines, other)
    ]


def plain_seconds(lines, bans, metres, start, goal, blocked):
    def place(spot, arc):
        return metres[arc // 2] - spot.offset_m if arc % 2 else spot.offset_m

    def drive(arc, here, there):
        hit = any(b.line == arc // 2 and here <= place(b, arc) <= there for b in blocked)
        return math.inf if hit or there < here else (there - here) * 3.6 / speed(lines, arc)

    def public(arc):
        return lines[arc // 2].use == Use.THROUGH

    best, seen = math.inf, set()
    first = [arc for arc in (2 * start.line, 2 * start.line + 1) if speed(lines, arc)]
    queue = [(0, (arc,), place(start, arc), public(arc)) for arc in first]
    while queue:
        spent, run, here, was_public = heapq.heappop(queue)
        arc = run[-1]
        if spent >= best or (run, here, was_public) in seen:
            continue
        seen.add((run, here, was_public))
        if arc // 2 == goal.line:
            best = min(best, spent + drive(arc, here, place(goal, arc)))
        onward = [other for other in arcs_after(lines, arc) if (arc, other) not in bans]
        leads_on = any(other != arc ^ 1 and public(other) for other in onward)
        for other in onward:
            longer, turns_round = (*run, other), other == arc ^ 1
            banned = any(longer[-len(ban) :] == ban for ban in bans)
            private_middle = was_public and not public(arc) and public(other)
            if not (banned or private_middle or (turns_round and leads_on)):
                total = spent + drive(arc, here, metres[arc // 2]) + turns_round * TURNING_ROUND_S
                heapq.heappush(queue, (total, longer[-3:], 0, was_public or public(other)))
    return best


@pytest.mark.parametrize("seed", range(25))
def test_every_time_is_that_of_the_fastest_lawful_way(seed):
    rng = random.Random(seed)
    lines, bans = random_roads(rng)
    network = RoadLines.unpacked(RoadLines.of(lines, bans).packed())
    on = [0, 0, *rng.choices(range(13), k=3), rng.randrange(2), rng.randrange(13)]
    spots = [Spot(0, line, rng.random() * network.metres[line]) for line in on]
    stops, blocked = spots[:5], spots[5:]
    trips = Trips(Router(network), [Kerb(spot, None) for spot in stops], blocked)
    costs = trips.costs_from(range(5))
    seconds, metres = seconds_and_metres(costs)
    assert list(trips.costs_to(2)) == list(costs[:, 2])
    for a, b in product(range(5), repeat=2):
        if a == b:
            continue
        plain = plain_seconds(lines, bans, network.metres, stops[a], stops[b], blocked)
        [trace] = trips.traces_from(a, [b])
        if math.isinf(plain):
            assert np.isnan(seconds[a, b]) and trace is None
        else:
            assert seconds[a, b] == pytest.approx(plain + 0.5, abs=0.52)
            drawn = np.linalg.norm(np.diff(in_space(trace), axis=0), axis=1).sum()
            assert drawn == pytest.approx(metres[a, b], abs=2)


def test_the_nearest_road_is_the_one_that_trying_them_all_finds():
    rng = random.Random(0)
    network = RoadLines.of(random_roads(rng)[0])
    places = [(rng.uniform(-0.01, 0.03), rng.uniform(-0.01, 0.03)) for _ in range(40)]
    shares = np.linspace(0, 1, 2000)[:, None]
    pieces = [(3 * line + i, 3 * line + i + 1) for line in range(13) for i in (0, 1)]
    every_metre = np.vstack(
        [network.points[a] * (1 - shares) + network.points[b] * shares for a, b in pieces]
    )
    found = RoadFinder(network, np.ones(13, bool)).nearest(places)
    for spot, point in zip(found, in_space(places), strict=True):
        assert spot.gap_m == pytest.approx(np.linalg.norm(every_metre - point, axis=1).min(), abs=1)
