"""Plays one season. Only the wills and the counts outlive a day."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from statistics import fmean
from typing import NamedTuple

from konsai.model.area import Area
from konsai.model.tariff import Tariff
from konsai.planning.day import Day
from konsai.planning.options import Options
from konsai.planning.state.commitments import Commitment
from konsai.problem.money import cost_of, price_of
from konsai.problem.network import Network
from konsai.problem.price_list import discounted
from konsai.season.behaviour import Behaviour
from konsai.season.needs import Need
from konsai.season.office import Office
from konsai.season.options import Option
from konsai.season.places import RINGS, Places
from konsai.season.population import Population
from konsai.season.records import Counts, DayCounts, Run
from konsai.season.setups import Setup
from konsai.season.wills import Wills

_Sums = defaultdict[str, float]


class Village(NamedTuple):
    """What all the runs of an experiment share."""

    area: Area
    places: Places
    dates: list[date]
    people: int
    behaviour: Behaviour
    options: Options


class Trial(NamedTuple):
    setup: Setup
    seed: int
    varied: dict[str, float]


def play(village: Village, trial: Trial, after_a_day: Callable[[], None] = lambda: None) -> Run:
    season = _Season(village, trial)
    days = []
    for on in village.dates:
        days.append(season.play_day(on))
        after_a_day()
    rings = season.rings()
    return Run(
        **trial.setup._asdict(),
        seed=trial.seed,
        varied=trial.varied,
        days=days,
        rings=[Counts.of(ring) for ring in rings],
        total=Counts.of(_added(rings) | {"cost": sum(day.cost for day in days)}),
    )


class _Season:
    def __init__(self, village: Village, trial: Trial) -> None:
        self._setup, self._behaviour = trial.setup, village.behaviour.changed(trial.varied)
        self._population = Population(
            Network(village.area), village.places, village.people, self._behaviour, trial.seed
        )
        self._network = Network(trial.setup.applied_to(village.area))
        self._options = replace(village.options, seed=trial.seed)
        self._wills = {kind: Wills(self._behaviour) for kind in ("passenger", "parcel")}
        self._rings, self._cost = _empty_rings(), 0

    def play_day(self, on: date) -> DayCounts:
        office = Office(self._network, on, self._setup, self._behaviour, self._options)
        today, served = _empty_rings(), list[tuple[Need, Option]]()
        for need in self._population.needs_on(on):
            sums, wills = today[need.person.ring], self._wills[need.kind]
            sums["needs"] += 1
            if not wills.asks(need):
                continue
            sums["requests"] += 1
            if option := office.serve(need):
                served.append((need, option))
            else:
                sums["rejected"] += 1
                wills.learn(need.person, None)
        metres = self._drive(office.day, served, today)
        on_duty_s = sum(duty.end - duty.start for duty in office.day.fleet.duties.values())
        hours_m = round(on_duty_s / 3600 * self._behaviour.hour_km * 1000)
        cost = cost_of(self._network.area.tariff, metres + hours_m)
        for wills in self._wills.values():
            wills.pass_a_day()
        self._cost += cost
        self._rings = [_added(pair) for pair in zip(self._rings, today, strict=True)]
        return DayCounts.of(_added([*today, *self._riders()]), date=on, cost=cost)

    def rings(self) -> list[_Sums]:
        """The vans' whole cost is shared as their distance is."""
        rings = [_added(pair) for pair in zip(self._rings, self._riders(), strict=True)]
        if metres := sum(ring["vehicle_distance_m"] for ring in rings):
            for ring in rings:
                ring["cost"] = self._cost * ring["vehicle_distance_m"] / metres
        return rings

    def _drive(self, day: Day, served: Sequence[tuple[Need, Option]], today: list[_Sums]) -> int:
        """The vans keep to their plans. Says how far they go."""
        routes, tariff = day.routes(), self._network.area.tariff
        metres, times = sum(route.distance_m for route in routes), defaultdict(list)
        for visit in (visit for route in routes for visit in route.visits if visit.request):
            times[visit.request].append(int(visit.time.timestamp()))
        commitments = {name: booking.commitment for name, booking in day.fleet.bookings.items()}
        # Shapley values would take longer than all the rest, so shares go by the cost alone.
        weight = sum(commitment.alone + 1 for commitment in commitments.values())
        for need, option in served:
            sums, lost_s = today[need.person.ring], 0.0
            if need.kind == "passenger":
                lost_s = fmean(option.losses_s(day.fleet.network, self._behaviour, times[need.id]))
                sums["passenger_legs"] += len(option.stages)
                sums["lost_s"] += lost_s * len(option.stages)
            self._wills[need.kind].learn(need.person, lost_s)
            sums["accepted"] += 1
            sums["parcels"] += need.kind == "parcel"
            sums["moved"] += option.moved_s != 0
            sums["rides"] += len(option.van_legs)
            sums["bus_legs"] += sum(stage.buses > 0 for stage in option.stages)
            if commitment := commitments.get(need.id):
                share_m = metres * (commitment.alone + 1) / weight
                sums["vehicle_distance_m"] += share_m
                sums["takings"] += _fare(tariff, commitment, cost_of(tariff, round(share_m)))
        return metres

    def _riders(self) -> list[_Sums]:
        rings = _empty_rings()
        for person, is_kept in self._wills["passenger"].kept().items():
            rings[person.ring]["riders"] += 1
            rings[person.ring]["riders_kept"] += is_kept
        return rings


def _fare(tariff: Tariff, commitment: Commitment, share: int) -> int:
    if tariff.list:
        return discounted(tariff.list, commitment.quote, share=share, alone=commitment.alone)
    return min(commitment.quote, price_of(tariff, share))


def _empty_rings() -> list[_Sums]:
    return [defaultdict(float) for _ in RINGS]


def _added(parts: Iterable[_Sums]) -> _Sums:
    total: _Sums = defaultdict(float)
    for part in parts:
        for name, amount in part.items():
            total[name] += amount
    return total
