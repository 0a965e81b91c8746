"""What is to be compared, within what limits, and the runs that this takes."""

from collections.abc import Iterator
from typing import Annotated, Literal, NamedTuple, Self, get_args

from pydantic import Field, model_validator

from konsai.model.area import Area
from konsai.model.base import Id, Input, fault
from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_VEHICLES
from konsai.model.times import Date
from konsai.planning.options import Budget, Options
from konsai.problem.network import Network
from konsai.season.behaviour import Behaviour
from konsai.season.dates import first_date, service_dates
from konsai.season.places import Place, places_of
from konsai.season.playing import Trial, Village
from konsai.season.setups import Setup

Topic = Literal["policy", "loading", "steering", "buses", "fleet"]
TOPICS: tuple[Topic, ...] = get_args(Topic)

MAX_PEOPLE = 10_000
MAX_DAYS = 1_830
MAX_SEEDS = 100
MAX_NEEDS_A_DAY = 2_000
MAX_DAYS_IN_ALL = 100_000
MAX_NEEDS_IN_ALL = 10_000_000

Vans = Annotated[int, Field(ge=1, lt=MAX_VEHICLES)]


class Experiment(Input):
    people: int = Field(300, ge=1, le=MAX_PEOPLE)
    days: int = Field(60, ge=1, le=MAX_DAYS)
    vans: list[Vans] | None = Field(None, min_length=1, max_length=20)
    """Without it, the area's own number and, to compare fleets, one more."""
    seed: int = Field(0, ge=0, lt=2**31)
    seeds: int = Field(3, ge=1, le=MAX_SEEDS)
    start: Date | None = None
    effort: int = Field(50, ge=0, le=100_000)
    compare: list[Topic] = Field(list(TOPICS))
    behaviour: Behaviour = Behaviour()
    vary: list[dict[str, float]] = Field([], max_length=50)
    """Each is other values for some of the behaviour's parameters."""
    place: dict[Place, list[Id]] = Field({})

    @model_validator(mode="after")
    def _can_be_played(self) -> Self:
        try:
            behaviours = [self.behaviour.changed(varied) for varied in self.assumptions]
        except InputError as error:
            problem = error.problems[0]
            raise fault(problem.message, "vary", *filter(None, [problem.field])) from None
        if (needs := max(map(self.needs_a_day, behaviours))) > MAX_NEEDS_A_DAY:
            message = f"would have {needs:,.0f} needs a day; the limit is {MAX_NEEDS_A_DAY:,}"
            raise fault(message, "people")
        return self

    @property
    def assumptions(self) -> list[dict[str, float]]:
        """The experiment's own first, which changes nothing."""
        distinct = {tuple(sorted(varied.items())): varied for varied in ({}, *self.vary)}
        return list(distinct.values())

    def needs_a_day(self, behaviour: Behaviour) -> float:
        return self.people * (behaviour.trips + behaviour.parcels) / 7


class Contrast(NamedTuple):
    topic: Topic
    title: str
    setup: Setup
    against: Setup


class Plan(NamedTuple):
    village: Village
    contrasts: list[Contrast]
    trials: list[Trial]
    left_out: list[str]
    """Why some comparisons that were asked for cannot be made."""


def plan_of(area: Area, experiment: Experiment) -> Plan:
    """Raises InputError. A field that is the experiment's, and not the area's, has its name."""
    carried = {kind for v in area.vehicles for kind, room in v.capacity.items() if room}
    if not carried & {"seat", "parcel"}:
        message = "a season needs a van with a capacity for 'seat' or 'parcel'"
        raise InputError(Problem(message, "vehicles"))
    places = places_of(Network(area), experiment.place)
    dates = service_dates(area, experiment.start or first_date(area), experiment.days)
    # With the dispatcher's whole budget a season takes far longer, for much the same totals.
    options = Options(effort=experiment.effort, budget=Budget().hurried, explains=False)
    village = Village(area, places, dates, experiment.people, experiment.behaviour, options)
    trips = area.timetable.trips if area.timetable else []
    impossible: dict[Topic, str] = {}
    if not carried >= {"seat", "parcel"}:
        impossible["loading"] = "the vans do not carry both passengers and parcels"
    if not any(trip.runs_on(on) for trip in trips for on in dates):
        impossible["buses"] = "no bus runs on these dates" if trips else "the area has no timetable"
    topics = set(experiment.compare) - impossible.keys()
    own = min(len(area.vehicles), MAX_VEHICLES - 2)
    sizes = list(dict.fromkeys(experiment.vans or [own, own + 1][: 1 + ("fleet" in topics)]))
    contrasts = [c for c in _contrasts(sizes) if c.topic in topics]
    compared = (setup for c in contrasts for setup in (c.against, c.setup))
    setups = dict.fromkeys([*map(Setup, sizes), *compared])
    trials = [
        Trial(setup, seed, varied)
        for varied in experiment.assumptions
        for setup in sorted(setups, key=lambda setup: sizes.index(setup.vans))
        for seed in range(experiment.seed, experiment.seed + experiment.seeds)
    ]
    _check_size(experiment, trials)
    left_out = [f"{t}: {why}" for t, why in impossible.items() if t in experiment.compare]
    return Plan(village, contrasts, trials, left_out)


def _contrasts(sizes: list[int]) -> Iterator[Contrast]:
    """The policies meet at every size of fleet, and all else at the first."""
    base = Setup(sizes[0])
    for size in sizes:
        title = f"SO against FCFS, with {size} van{'' if size == 1 else 's'}"
        yield Contrast("policy", title, Setup(size), Setup(size, "fcfs"))
    yield Contrast("loading", "Mixed loading against apart", base, base._replace(apart=True))
    yield Contrast("steering", "Steering against none", base._replace(steering=True), base)
    yield Contrast("buses", "Buses against none", base._replace(buses=True), base)
    for size in sizes[1:]:
        title = f"{size} van{'' if size == 1 else 's'} against {base.vans}"
        yield Contrast("fleet", title, Setup(size), base)


def _check_size(experiment: Experiment, trials: list[Trial]) -> None:
    each_day = sum(experiment.needs_a_day(experiment.behaviour.changed(t.varied)) for t in trials)
    for noun, amount, most in (
        ("days", len(trials) * experiment.days, MAX_DAYS_IN_ALL),
        ("needs", each_day * experiment.days, MAX_NEEDS_IN_ALL),
    ):
        if amount > most:
            message = (
                f"{len(trials):,} runs would play {amount:,.0f} {noun} in all, and the limit is "
                f"{most:,}; ask for fewer days, seeds, people or comparisons"
            )
            raise InputError(Problem(message, "days"))
