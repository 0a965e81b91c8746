"""The ways in which drivers tap their reports. Each turns true reports into those that are sent."""

from collections.abc import Callable, Iterator, Mapping
from random import Random

from konsai.figures.road_times.drives import DayDrives
from konsai.figures.road_times.timing import timed_drives
from konsai.planning.state.facts import Fact
from konsai.planning.state.fleet import Fleet
from konsai.planning.storage.copying import copy_of
from konsai.problem.terms import OPEN

Habit = Callable[[list[Fact], Random], Iterator[Fact]]
_A_THIRD = 1 / 3


def _prompt(reports: list[Fact], _: Random) -> Iterator[Fact]:
    return iter(reports)


def _late(least_s: int, most_s: int, types: tuple[str, ...] = ("departed", "served")) -> Habit:
    def tap(reports: list[Fact], rng: Random) -> Iterator[Fact]:
        for report in reports:
            is_late = report.type in types and rng.random() < _A_THIRD
            yield report._replace(time=report.time + is_late * rng.randint(least_s, most_s))

    return tap


def _in_batches(reports: list[Fact], rng: Random) -> Iterator[Fact]:
    """Runs of two to five reports are tapped together, up to five minutes after the last."""
    while reports:
        size = rng.randint(2, 5) if rng.random() < 1 / 8 else 1
        batch, reports = reports[:size], reports[size:]
        tapped_at = batch[-1].time + (rng.randint(0, 300) if size > 1 else 0)
        yield from (report._replace(time=tapped_at + 2 * i) for i, report in enumerate(batch))


def _after_the_door(reports: list[Fact], _: Random) -> Iterator[Fact]:
    """Every `served` is tapped once the rider is in or out, and not on arriving."""
    next_at = [*(report.time for report in reports[1:]), OPEN]
    for report, latest in zip(reports, next_at, strict=False):
        yield report._replace(time=min(report.time + 60 * (report.type == "served"), latest))


def _served_only(habit: Habit) -> Habit:
    return lambda reports, rng: habit([r for r in reports if r.type != "departed"], rng)


HABITS: Mapping[str, Habit] = {
    "On time": _prompt,
    "A third 1 to 10 min late": _late(60, 600),
    "A third 0 to 3 min late": _late(0, 180),
    "A third of `served` 1 to 10 min late": _late(60, 600, ("served",)),
    "A third in batches": _in_batches,
    "Every `served` a minute late": _after_the_door,
    "Only `served`": _served_only(_prompt),
    "Only `served`, a third 1 to 10 min late": _served_only(_late(60, 600)),
}


def drives_as_tapped(fleet: Fleet, habit: Habit, rng: Random) -> DayDrives:
    """What a truthfully reported day would teach if its drivers had had this habit."""
    fleet = copy_of(fleet)
    for van in fleet.vans.values():
        reports, van.history._facts = list(van.history.facts.values()), {}
        for report in habit(reports, rng):
            van.history.add_fact(report)
    # The copy works out anew, from these reports alone, where each van has been.
    return timed_drives(copy_of(fleet))
