"""Finds the stops that always take longer to reach or to leave than the other roads explain."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from konsai.figures.road_times.drives import TimedDrive
from konsai.figures.road_times.fitting import End, Pace, Sample, ends_of

_LEAST_DRIVES = 8
_TRIED_S = (*range(15, 300, 15), *range(300, 600, 30), *range(600, 1801, 60))
_LEAST_SLOW_S = 60
# Slow "always" means on at least this part of its drives.
_ALWAYS = 0.7
# How much more likely its being slow must make a stop's drives, as a logarithm. It is high because
# hundreds of stops may be tried. One that the area already counts as slow needs less to stay so.
_EVIDENCE, _EVIDENCE_TO_STAY = 8, 2
_MOST_ROUNDS = 5


def fit_with_slow_stops(drives: Sequence[TimedDrive], known: Mapping[End, float]) -> Pace:
    """`known` are the area's own slow stops. One with too few drives to judge stays as it is."""
    by_end: defaultdict[End, list[TimedDrive]] = defaultdict(list)
    for drive in drives:
        for end in ends_of(drive):
            by_end[end].append(drive)
    samples = {end: Sample(own) for end, own in by_end.items() if len(own) >= _LEAST_DRIVES}
    everything = Sample(drives)
    pace = everything.fit(known)
    # A busy slow stop makes all roads look slow, so the stops and the roads are fitted in turn.
    for _ in range(_MOST_ROUNDS):
        added_s = _slow_ends(samples, pace, known)
        if added_s == pace.added_s:
            break
        pace = everything.fit(added_s)
    return pace


def _slow_ends(
    samples: Mapping[End, Sample], pace: Pace, known: Mapping[End, float]
) -> dict[End, float]:
    def judged(end: End) -> tuple[float, int]:
        """The evidence and the seconds, or zeros."""
        sample = samples[end]
        if np.mean(sample.excess_s(pace, end) > 0) < _ALWAYS:
            return 0, 0
        seconds, evidence = sample.added_at(pace, end, _TRIED_S)
        needed = _EVIDENCE_TO_STAY if end in known else _EVIDENCE
        return (evidence, seconds) if seconds >= _LEAST_SLOW_S and evidence > needed else (0, 0)

    # The clearest first, so that a stop is not blamed for the one that its drives come from.
    for end in sorted(samples, key=judged, reverse=True):
        pace = replace(pace, added_s={**pace.added_s, end: judged(end)[1]})
    return {end: seconds for end, seconds in pace.added_s.items() if seconds}
