"""Where the page's plots put their marks. Positions are in hundredths of a plot's size."""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from konsai.season.findings import Estimate, Findings
from konsai.season.measures import MEASURES
from konsai.season.records import Counts, Run

_MOST_POINTS = 30
# A week to a point, so that weekdays with more buses or vans do not make a saw of the line.
_WEEK = 7
_TICKS = 4
# The wide intervals of a few seeds are cut off, so that they do not flatten the lines.
_HEADROOM = 1.3


class Bar(NamedTuple):
    """An estimate on an axis that holds 0."""

    mean: float
    low: float
    high: float
    zero: float


class Curve(NamedTuple):
    """As the `points` of SVG shapes."""

    setup: str
    line: str
    band: str


class Trend(NamedTuple):
    measure: str
    curves: list[Curve]
    ticks: list[tuple[float, float]]
    """Each value, and its place from the top."""
    first: date
    last: date


def bars(estimates: Sequence[Estimate | None]) -> list[Bar | None]:
    """On one axis, so that they can be compared."""
    ends = [0.0, *(end for each in estimates if each for end in _ends(each))]
    least, span = min(ends), max(ends) - min(ends)

    def at(value: float) -> float:
        return round(4 + 92 * (value - least) / span, 1) if span else 50

    return [Bar(*map(at, (each.mean, *_ends(each), 0))) if each else None for each in estimates]


def trend(findings: Findings, measure: str, setups: Sequence[str]) -> Trend:
    """A measure through the season, under the experiment's own assumptions."""
    days = len(findings.runs[0].days)
    stride = _WEEK * math.ceil(days / _WEEK / _MOST_POINTS) if days >= 3 * _WEEK else 1
    spans = [(first, min(days, first + stride)) for first in range(0, days, stride)]
    series = {}
    for setup in setups:
        runs = [run for run in findings.runs if run.setup.name == setup and not run.varied]
        points = (
            (
                100 * (first + end) / 2 / days,
                Estimate.of(_over(run, measure, first, end) for run in runs),
            )
            for first, end in spans
        )
        series[setup] = [(x, estimate) for x, estimate in points if estimate]
    estimates = (estimate for points in series.values() for _, estimate in points)
    highest = max((min(_ends(e)[1], _HEADROOM * e.mean) for e in estimates), default=0)
    ticks = _ticks(min(highest, 100) if MEASURES[measure].unit == "%" else highest)

    def down(value: float) -> float:
        return round(100 - 100 * min(max(value / ticks[-1], 0), 1), 1)

    def written(points: Iterable[tuple[float, float]]) -> str:
        return " ".join(f"{x:.1f},{down(value)}" for x, value in points)

    curves = []
    for setup, known in series.items():
        # A line needs two ends, even in a season of one day.
        known = [(x, known[0][1]) for x in (0.0, 100.0)] if len(known) == 1 else known
        lows, highs = ([(x, _ends(each)[end]) for x, each in known] for end in (0, 1))
        line = written((x, each.mean) for x, each in known)
        curves.append(Curve(setup, line, written([*lows, *reversed(highs)])))
    marks = [(tick, down(tick)) for tick in ticks]
    return Trend(measure, curves, marks, findings.first_date, findings.last_date)


def _over(run: Run, measure: str, first: int, end: int) -> float | None:
    days = run.days[first:end]
    sums = {name: sum(getattr(day, name) for day in days) for name in Counts.model_fields}
    return MEASURES[measure].of(Counts.of(sums), len(days))


def _ticks(most: float) -> list[float]:
    """Round numbers from 0 that reach it."""
    least_step = max(most, _TICKS) / _TICKS
    power = 10.0 ** math.floor(math.log10(least_step))
    step = next(power * m for m in (1, 2, 2.5, 5, 10) if power * m >= least_step)
    return [step * i for i in range(math.ceil(max(most, _TICKS) / step) + 1)]


def _ends(estimate: Estimate) -> tuple[float, float]:
    if estimate.low is None or estimate.high is None:
        return estimate.mean, estimate.mean
    return estimate.low, estimate.high
