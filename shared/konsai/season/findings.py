"""What the runs show: means and differences with intervals over seeds, and whether they hold."""

import datetime as dt
from collections.abc import Iterable, Sequence
from statistics import fmean, stdev
from typing import Literal, Self

from scipy.special import stdtrit

from konsai.model.result import Output
from konsai.season.behaviour import Behaviour
from konsai.season.experiment import Contrast, Topic
from konsai.season.measures import MEASURES
from konsai.season.records import Counts, Run
from konsai.season.setups import Setup

Direction = Literal["higher", "lower", "unclear"]


class Estimate(Output):
    """A mean over seeds, with its 95% interval by Student's t. One seed gives no interval."""

    mean: float
    low: float | None = None
    high: float | None = None

    @classmethod
    def of(cls, values: Iterable[float | None]) -> Self | None:
        known = [value for value in values if value is not None]
        if len(known) < 2:
            return cls(mean=round(known[0], 4)) if known else None
        mean = fmean(known)
        margin = float(stdtrit(len(known) - 1, 0.975)) * stdev(known) / len(known) ** 0.5
        return cls(mean=round(mean, 4), low=round(mean - margin, 4), high=round(mean + margin, 4))

    @property
    def direction(self) -> Direction:
        """Of a difference: unclear unless its whole interval lies on one side of 0."""
        if self.low is None or self.high is None or self.low <= 0 <= self.high:
            return "unclear"
        return "higher" if self.low > 0 else "lower"


Estimates = dict[str, Estimate]
"""By the names in `MEASURES`. One that nothing was counted for is left out."""


class Figures(Output):
    total: Estimates
    rings: list[Estimates]


class SetupFigures(Figures):
    setup: str


class Variation(Figures):
    varied: dict[str, float]


class Comparison(Figures):
    """One setup less another, seed by seed."""

    topic: Topic
    title: str
    setup: str
    against: str
    variations: list[Variation]
    holds: dict[str, Literal["always", "unclear_in_some", "reversed_in_some"]]
    """For each clear difference, how it fares under the variations, if there are any."""


class Ring(Output):
    name: str
    up_to_m: int


class Findings(Output):
    area: str
    currency: str
    people: int
    first_date: dt.date
    last_date: dt.date
    seeds: list[int]
    effort: int
    behaviour: Behaviour
    places: dict[str, list[str]]
    rings: list[Ring]
    left_out: list[str]
    setups: list[SetupFigures]
    comparisons: list[Comparison]
    runs: list[Run]


def runs_of(runs: Iterable[Run], setup: Setup, varied: dict[str, float]) -> list[Run]:
    return [run for run in runs if run.setup == setup and run.varied == varied]


def figures_of(runs: Sequence[Run], setup: Setup) -> SetupFigures:
    return SetupFigures(setup=setup.name, **dict(_figures(runs_of(runs, setup, {}))))


def compare(
    runs: Sequence[Run], contrast: Contrast, assumptions: Sequence[dict[str, float]]
) -> Comparison:
    """The first of the assumptions is the experiment's own."""
    own, *others = (
        _figures(runs_of(runs, contrast.setup, varied), runs_of(runs, contrast.against, varied))
        for varied in assumptions
    )
    holds = {}
    for name, estimate in own.total.items():
        if others and estimate.direction != "unclear":
            seen = {o.total[name].direction if name in o.total else "unclear" for o in others}
            seen.discard(estimate.direction)
            verdict = "unclear_in_some" if seen == {"unclear"} else "reversed_in_some"
            holds[name] = verdict if seen else "always"
    return Comparison(
        topic=contrast.topic,
        title=contrast.title,
        setup=contrast.setup.name,
        against=contrast.against.name,
        variations=[
            Variation(varied=varied, **dict(figures))
            for varied, figures in zip(assumptions[1:], others, strict=True)
        ],
        holds=holds,
        **dict(own),
    )


def _figures(runs: Sequence[Run], less: Sequence[Run] = ()) -> Figures:
    days = len(runs[0].days)
    total = _estimates([run.total for run in runs], [run.total for run in less], days)
    rings = [
        _estimates([run.rings[ring] for run in runs], [run.rings[ring] for run in less], days)
        for ring in range(len(runs[0].rings))
    ]
    return Figures(total=total, rings=rings)


def _estimates(counts: Sequence[Counts], less: Sequence[Counts], days: int) -> Estimates:
    found = {}
    for name, measure in MEASURES.items():
        values = [measure.of(each, days) for each in counts]
        if less:
            pairs = zip(values, (measure.of(each, days) for each in less), strict=True)
            values = [a - b for a, b in pairs if a is not None and b is not None]
        if estimate := Estimate.of(values):
            found[name] = estimate
    return found
