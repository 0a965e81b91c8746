"""Every timetable of one vehicle, listed by trying every order at every step. No kernel here."""

import math
from dataclasses import dataclass
from itertools import count, product
from statistics import NormalDist
from typing import NamedTuple

OPEN = 1 << 50
_MOST_TRIES = 6_000


class TooManyPlansError(Exception):
    """Listing them would be slow."""


class Visit(NamedTuple):
    """The lag runs from the visit before: at least that to a pickup, at most that to a drop-off."""

    stop: object
    earliest: int
    latest: int
    service: int
    lag: int


class Rates(NamedTuple):
    ride: float = 1
    wait: float = 1
    stay: float = 0
    discount: float = 1
    waits_from: int | None = None
    waits_until: int | None = None
    satiation: tuple = (0,) * 8
    cap: float | None = None


class Reserve(NamedTuple):
    rate: float
    rare_rate: float
    due: int
    lag: int
    most: int = OPEN
    ride: int = 0
    deviation: int = 0
    used_up: bool = False


class Job(NamedTuple):
    first: int
    visits: tuple
    load: tuple
    breaks: bool = False
    passenger: bool = False
    pinned: bool = False
    done: tuple = ()
    rates: Rates = Rates()
    reserves: tuple = ()

    @property
    def coming(self):
        return range(self.first + len(self.done), self.first + len(self.visits))

    def boards(self, index):
        return 0 if self.breaks else -1 if index % 2 else 1


@dataclass(frozen=True)
class Van:
    """`paths` has (seconds, metres) by pair of stops, where there is a way."""

    paths: dict
    start: int
    step: int
    stop: object
    free_at: int
    end_stop: object
    end: int
    capacity: tuple

    def seconds(self, origin, destination):
        return self.paths.get((origin, destination), (math.inf,))[0]

    def steps(self, time):
        return (time - self.start) / self.step


def fastest_paths(stops, links):
    """Floyd and Warshall's method, on one-way links of (from, to, seconds, metres)."""
    paths = {(stop, stop): (0, 0) for stop in stops}
    for origin, destination, *road in links:
        paths[origin, destination] = min(paths.get((origin, destination), (math.inf,)), tuple(road))
    for via, a, b in product(stops, repeat=3):
        if (a, via) in paths and (via, b) in paths:
            through = tuple(x + y for x, y in zip(paths[a, via], paths[via, b], strict=True))
            paths[a, b] = min(paths.get((a, b), through), through)
    return paths


def timetables(van, jobs):
    """Each plan as [(visit id, time)], once however the visits of one step are ordered."""
    times, plan, seen = [list(job.done) for job in jobs], [], set()

    tries = count()

    def in_reach(stop, free_at, door):
        """Whether a slow drive from here would keep the limit of every visit to come."""
        for job, made in zip(jobs, times, strict=True):
            for visit, reserve in list(zip(job.visits, job.reserves, strict=False))[len(made) :]:
                drive = min(van.seconds(stop, visit.stop), OPEN)
                overrun = min(reserve.most, int(reserve.rate * max(drive, door)))
                if not reserve.used_up and free_at + drive + overrun > reserve.due:
                    return False
        return True

    def extend(stop, free_at):
        if next(tries) > _MOST_TRIES:
            raise TooManyPlansError
        waiting = [
            (j, made) for j, made in zip(jobs, times, strict=True) if len(made) < len(j.visits)
        ]
        if not waiting and frozenset(plan) not in seen:
            seen.add(frozenset(plan))
            if all(_within_cap(van, job, plan) for job in jobs):
                yield list(plan)
        choices = [_next_times(van, job, made, stop, free_at, plan) for job, made in waiting]
        if not all(choices):
            return
        for (job, made), choice in zip(waiting, choices, strict=True):
            visit = job.visits[len(made)]
            for time in choice:
                plan.append((job.first + len(made), time))
                made.append(time)
                ends, door = time + visit.service, 0 if job.breaks else visit.service
                if _has_room(van, jobs, times, job.breaks) and in_reach(visit.stop, ends, door):
                    yield from extend(visit.stop, ends)
                plan.pop()
                made.pop()

    if _has_room(van, jobs, times, resting=False) and in_reach(van.stop, van.free_at, 0):
        yield from extend(van.stop, van.free_at)


def _next_times(van, job, made, stop, free_at, plan):
    visit = job.visits[len(made)]
    earliest = max(visit.earliest, van.start, free_at + van.seconds(stop, visit.stop))
    latest = min(visit.latest, van.end - visit.service - van.seconds(visit.stop, van.end_stop))
    if plan and stop != visit.stop:
        earliest = max(earliest, plan[-1][1] + van.step)
    if made and job.boards(len(made)) < 0:
        latest = min(latest, made[-1] + visit.lag)
    elif made:
        earliest = max(earliest, made[-1] + visit.lag)
    if job.reserves and job.boards(len(made)) < 0 and not job.reserves[len(made)].used_up:
        reserve = job.reserves[len(made)]
        latest = min(latest, made[-1] + reserve.lag - reserve.ride)
    if job.reserves and job.boards(len(made)) > 0 and not job.reserves[len(made) + 1].used_up:
        reserve = job.reserves[len(made) + 1]
        drive = min(van.seconds(visit.stop, job.visits[len(made) + 1].stop), OPEN)
        overrun = min(reserve.most, int(reserve.rare_rate * max(drive, visit.service)))
        latest = min(latest, reserve.due - visit.service - drive - overrun)
    if earliest > latest:
        return ()
    return range(van.start + math.ceil(van.steps(earliest)) * van.step, latest + 1, van.step)


def _has_room(van, jobs, times, resting):
    aboard = [job for job, made in zip(jobs, times, strict=True) if job.boards(len(made)) < 0]
    if resting and any(job.passenger for job in aboard):
        return False
    return all(sum(job.load[k] for job in aboard) <= most for k, most in enumerate(van.capacity))


def _within_cap(van, job, plan):
    return job.rates.cap is None or own_cost(van, job, plan) <= job.rates.cap + 1e-4


def _steps(van, job, plan):
    planned = dict(plan)
    return [math.floor(van.steps(t)) for t in (*job.done, *(planned[v] for v in job.coming))]


def own_cost(van, job, plan):
    """Added up step by step."""
    if job.breaks:
        return 0
    rates, steps = job.rates, _steps(van, job, plan)
    spells = [(rates.ride, *steps[i : i + 2]) for i in range(0, len(steps), 2)]
    if rates.waits_from is not None:
        spells.append((rates.wait, math.ceil(van.steps(rates.waits_from)), steps[0]))
    if rates.waits_until is not None:
        spells.append((rates.wait, steps[1], math.floor(van.steps(rates.waits_until))))
    for i in range(2, len(steps), 2):
        sated = min(steps[i], steps[i - 1] + math.ceil(rates.satiation[i // 2] / van.step))
        spells += [(rates.stay, steps[i - 1], sated), (rates.wait, sated, steps[i])]
    return sum(rate * rates.discount ** max(k, 0) for rate, a, b in spells for k in range(a, b))


class Measures(NamedTuple):
    metres: int
    rider_metres: int
    own: float
    steps_aboard: int


def measures(van, jobs, plan):
    """Distances are from where the vehicle is; costs and time aboard are of whole jobs."""
    calls = {visit: (job, visit - job.first) for job in jobs for visit in job.coming}
    here, metres, rider_metres = van.stop, 0, 0
    riders = sum(job.boards(len(job.done)) < 0 for job in jobs)
    for job, index in (calls[visit] for visit, _ in plan):
        hop = van.paths[here, job.visits[index].stop][1]
        metres, rider_metres = metres + hop, rider_metres + riders * hop
        here, riders = job.visits[index].stop, riders + job.boards(index)
    aboard = -sum(j.boards(i) * step for j in jobs for i, step in enumerate(_steps(van, j, plan)))
    own = sum(own_cost(van, job, plan) for job in jobs)
    return Measures(metres + van.paths[here, van.end_stop][1], rider_metres, own, aboard)


def ties(van, jobs, plan):
    """What tells equal plans apart: riders kept at their own stops, parcels' times, the risk."""
    calls = {visit: (job, visit - job.first) for job in jobs for visit in job.coming}
    aboard = {
        job.first: job.visits[len(job.done)]
        for job in jobs
        if job.passenger and job.boards(len(job.done)) < 0
    }

    def could_alight(stop, time):
        return sum(own.stop == stop and own.earliest <= time for own in aboard.values())

    here, kept = van.stop, could_alight(van.stop, van.free_at)
    driven_on = sat = parcels = risk = 0
    for number, time in plan:
        job, index = calls[number]
        visit, boards = job.visits[index], job.boards(index)
        driven_on += kept * (visit.stop != here)
        alights = aboard.pop(job.first, None)
        here, kept = visit.stop, could_alight(visit.stop, time)
        sat += kept if visit.service and not alights else 0
        if job.passenger and boards > 0:
            aboard[job.first] = job.visits[index + 1]
        parcels += time if boards < 0 and not job.passenger else 0
        risk += _risk(job.reserves[index], time) if job.reserves else 0
    return 32 * driven_on + sat, parcels, risk


def _risk(reserve, time):
    """In thousandths, with the time in hand rounded down to a sixteenth of a deviation."""
    if not reserve.deviation or reserve.due >= OPEN:
        return 0
    in_hand = 16 * (reserve.due - time) // reserve.deviation / 16
    return round(1000 * NormalDist().cdf(-in_hand))


def beats(a, b):
    """Whether one cost is lower than another, part by part, by more than rounding."""
    return next((x < y for x, y in zip(a, b, strict=True) if abs(x - y) > 1e-4), False)


def least(costs):
    best = None
    for cost in costs:
        best = cost if best is None or beats(cost, best) else best
    return best
