"""The pace of the roads that best explains some timed drives, when some reports were tapped late.

A drive's time is log-normal round its stated time times a factor. A late tap at its end adds to
that, and one at its start takes away. The two can be told apart because a slow road costs more on a
long drive than on a short one, and a late tap does not. How often taps are late, and by how much,
is fitted along with the roads.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize, minimize_scalar
from scipy.special import ndtr

from konsai.figures.road_times.drives import QUICKEST, TimedDrive

Floats = NDArray[np.float64]
End = tuple[str, Literal["approach_s", "exit_s"]]
"""A stop, and the drives to it or those from it."""

# A late tap's error is spread evenly between two neighbours of these, in seconds.
_EDGES = np.array([-1200, -600, -300, -150, -45, 45, 150, 300, 600, 1200, 3600], dtype=float)
_ON_TIME = 4
"""The band round zero. It stands for taps that are on time."""
_TAP_JITTER_S = 8
# The density given to a time that nothing explains, so that it has no pull.
_STRAY = 1e-7
_LEAST_KEPT = 0.01
# Late taps are assumed only if they make the drives this much more likely, as a logarithm.
_LATE_TAPS_EVIDENCE = 8
# As if some more drives were known to be tapped on time: this part as many, up to this number.
# Without them, the bands of small errors take in the slowest true drives, and roads seem too quick.
_PRIOR_PART, _PRIOR_MOST = 0.03, 25
# Some drivers tap `served` only once the rider is in or out. The bands are too wide for that.
_HABITS_S = (30, 45, 60, 75, 90, 120)
_SHARE_ROUNDS = 25
_FIRST_SPREAD = 0.15
_FACTORS, _SPREADS = (0.1, 10), (0.005, 1)


@dataclass(frozen=True)
class Pace:
    factor: float
    spread: float
    added_s: Mapping[End, float]
    taps: Floats = field(default_factory=lambda: np.eye(len(_EDGES) - 1)[_ON_TIME])
    """The share of the drives in each band of error."""
    habit_s: int = 0
    """What the drivers' way of tapping adds to every drive."""

    @property
    def mistimed(self) -> float:
        """The part of the drives that a late tap has lengthened or shortened."""
        return 1 if self.habit_s else 1 - float(self.taps[_ON_TIME])


class Sample:
    def __init__(self, drives: Sequence[TimedDrive]) -> None:
        self.drives = drives
        columns = np.array([(d.stated_s, d.door_s, d.taken_s) for d in drives], dtype=float)
        self._stated, self._door, self._taken = columns.T

    def fit(self, added_s: Mapping[End, float]) -> Pace:
        """The likeliest factor, spread and late taps, with the slow stops as given."""
        added = self._added(added_s)
        middle = float(np.median((self._taken - self._door - added) / self._stated))
        first = Pace(float(np.clip(middle, *_FACTORS)), _FIRST_SPREAD, added_s)
        pace = self._with_any_late_taps(first, added)
        habits = (self._climb(replace(first, habit_s=each), added) for each in _HABITS_S)
        habitual = max(habits, key=lambda each: self._score(each, added))
        return self._if_likelier(self._with_any_late_taps(habitual, added), pace, added)

    def factor_at(self, pace: Pace) -> float:
        """The likeliest factor of these drives, if all else is as in `pace`."""
        added = self._added(pace.added_s)
        factors = pace.factor * np.geomspace(0.5, 2, 15)
        best = max(factors, key=lambda f: self._score(replace(pace, factor=f), added))
        found = minimize_scalar(
            lambda factor: -self._score(replace(pace, factor=factor), added),
            bounds=(best / 1.11, best * 1.11),
            options={"xatol": 0.002},
        )
        return float(found.x)

    def added_at(self, pace: Pace, end: End, tried: Sequence[int]) -> tuple[int, float]:
        """The likeliest time of an end that all these drives have, and the evidence for it."""
        others = self._added({**pace.added_s, end: 0})
        scores = {seconds: self._score(pace, others + seconds) for seconds in (0, *tried)}
        best = max(scores, key=scores.__getitem__)
        return best, scores[best] - scores[0]

    def excess_s(self, pace: Pace, end: End) -> Floats:
        """How much longer each drive took than it would if this end were not slow."""
        others = self._added({**pace.added_s, end: 0})
        usual = pace.factor * self._stated + others + self._door + pace.habit_s
        return np.asarray(self._taken - usual)

    def _with_any_late_taps(self, start: Pace, added: Floats) -> Pace:
        any_taps = (start.taps + 1 / len(start.taps)) / 2
        late = self._climb(replace(start, spread=_FIRST_SPREAD, taps=any_taps), added)
        return self._if_likelier(late, self._climb(start, added), added)

    def _if_likelier(self, late: Pace, simpler: Pace, added: Floats) -> Pace:
        gain = self._score(late, added) - self._score(simpler, added)
        return late if gain > _LATE_TAPS_EVIDENCE else simpler

    def _climb(self, start: Pace, added: Floats) -> Pace:
        pace, prior = start, min(_PRIOR_PART * len(self.drives), _PRIOR_MOST)

        def unlikeliness(point: Floats) -> float:
            nonlocal pace
            pace = replace(start, factor=math.exp(point[0]), spread=math.exp(point[1]))
            (densities, kept), taps = self._chances(pace, added), start.taps
            # Expectation-maximisation. A share that starts at zero stays there.
            for _ in range(_SHARE_ROUNDS if start.taps[_ON_TIME] < 1 else 0):
                drives = taps * (1 / (densities @ taps) @ densities)
                drives[_ON_TIME] += prior
                taps = drives / (1 / (kept @ taps) @ kept + prior)
                taps /= taps.sum()
            pace = replace(pace, taps=taps)
            return -_log_likelihood(densities, kept, taps) - prior * math.log(taps[_ON_TIME])

        origin = np.log([start.factor, start.spread])
        simplex = origin + np.array([[0, 0], [-0.08, 0], [0, -0.5]])
        found = minimize(
            unlikeliness,
            origin,
            method="Nelder-Mead",
            bounds=np.log([_FACTORS, _SPREADS]),
            options={"initial_simplex": simplex, "xatol": 0.004, "fatol": 0.05},
        )
        unlikeliness(found.x)
        return pace

    def _score(self, pace: Pace, added: Floats) -> float:
        return _log_likelihood(*self._chances(pace, added), pace.taps)

    def _chances(self, pace: Pace, added: Floats) -> tuple[Floats, Floats]:
        """For each drive and band of error: its time's density, and its chance of being timed.

        A late start can make a drive look impossibly quick, and such a one is never timed.
        """
        drive = pace.factor * self._stated + added
        mean = drive + self._door + pace.habit_s
        width = np.hypot(pace.spread * np.hypot(drive, self._door), _TAP_JITTER_S) / mean
        centre = np.log(mean) - width**2 / 2

        def below(true_s: Floats) -> Floats:
            deviations = (np.log(np.maximum(true_s, 1e-3)) - centre[:, None]) / width[:, None]
            return np.asarray(ndtr(deviations))

        densities = -np.diff(below(self._taken[:, None] - _EDGES), axis=1) / np.diff(_EDGES)
        peak = 1 / (self._taken * width * math.sqrt(2 * math.pi))
        densities[:, _ON_TIME] = peak * np.exp(-(((np.log(self._taken) - centre) / width) ** 2) / 2)
        quickest = QUICKEST * (self._stated + self._door)[:, None]
        # A band's chance is the slope across it of the mean excess of the true time over the least.
        least = quickest - _EDGES
        beyond = mean[:, None] * (1 - below(least * np.exp(-(width[:, None] ** 2))))
        kept = np.diff(beyond - least * (1 - below(least)), axis=1) / np.diff(_EDGES)
        kept[:, _ON_TIME] = 1 - below(quickest)[:, 0]
        kept = np.maximum(kept, _LEAST_KEPT)
        return densities + _STRAY, kept

    def _added(self, added_s: Mapping[End, float]) -> Floats:
        return np.array(
            [sum(added_s.get(end, 0) for end in ends_of(d)) for d in self.drives], float
        )


def _log_likelihood(densities: Floats, kept: Floats, taps: Floats) -> float:
    return float(np.log((densities @ taps) / (kept @ taps)).sum())


def ends_of(drive: TimedDrive) -> list[End]:
    ends: list[End] = []
    if drive.origin is not None:
        ends.append((drive.origin, "exit_s"))
    if drive.destination is not None:
        ends.append((drive.destination, "approach_s"))
    return ends
