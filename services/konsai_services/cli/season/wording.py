"""A season's figures as text, for the terminal and the page alike."""

from typing import Literal

from konsai.formats.currencies import decimals_of
from konsai.model.area import Area
from konsai.season.findings import Estimate, Findings
from konsai.season.measures import MEASURES
from konsai_services.cli.terminal import counted

Verdict = Literal["better", "worse", "unclear"]

HOLDS = {
    "always": "holds in all",
    "unclear_in_some": "unclear in some",
    "reversed_in_some": "reversed in some",
}


class Wording:
    """`measure` is a name in `MEASURES`."""

    def __init__(self, area: Area, findings: Findings) -> None:
        self._findings, self._money_decimals = findings, decimals_of(findings.currency)
        self._stops = {stop.id: stop.name or stop.id for stop in area.stops}

    @property
    def scope(self) -> str:
        found = self._findings
        people = f"{found.people:,} {'person' if found.people == 1 else 'people'}"
        days = f"{counted(len(found.runs[0].days), 'day')} of service from {found.first_date}"
        return f"{people}, {days}, {counted(len(found.seeds), 'seed')}"

    @property
    def rings(self) -> list[str]:
        return [f"{r.name.title()}, to {r.up_to_m / 1000:.1f} km" for r in self._findings.rings]

    @property
    def places(self) -> dict[str, str]:
        places = self._findings.places.items()
        return {place: ", ".join(self._stops[stop] for stop in stops) for place, stops in places}

    def heading(self, measure: str) -> str:
        title, unit, *_ = MEASURES[measure]
        unit_text = self._findings.currency if unit == "money" else unit
        return f"{title}, {unit_text}" if unit_text else title

    def number(self, measure: str, value: float, *, signed: bool = False) -> str:
        decimals = 1
        if MEASURES[measure].unit == "money":
            decimals, value = self._money_decimals, value / 10**self._money_decimals
        return f"{value:{'+' if signed else ''}z,.{decimals}f}"

    def estimate(self, measure: str, estimate: Estimate | None, *, signed: bool = False) -> str:
        if estimate is None:
            return "none"
        mean = self.number(measure, estimate.mean, signed=signed)
        if estimate.high is None:
            return mean
        return f"{mean} ± {self.number(measure, estimate.high - estimate.mean)}"

    @staticmethod
    def verdict(measure: str, difference: Estimate | None) -> Verdict:
        if difference is None or difference.direction == "unclear":
            return "unclear"
        is_better = (difference.direction == "higher") == MEASURES[measure].more_is_better
        return "better" if is_better else "worse"

    @staticmethod
    def varied(changes: dict[str, float]) -> str:
        return ", ".join(f"{name}={value:g}" for name, value in changes.items())
