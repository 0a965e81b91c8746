"""Seeded people, and what they need on each date.

Every draw depends on the seed, the date and the person alone. So two ways of running the service
meet the same people with the same needs, and differ only by what they do: common random numbers.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from random import Random

import numpy as np

from konsai.model.limits import DAY_S
from konsai.model.request import Request
from konsai.problem.network import Network
from konsai.season.behaviour import Behaviour
from konsai.season.dates import hours_on
from konsai.season.needs import Need, Person, Way
from konsai.season.places import Places

_STAYS_MIN = {"clinic": (45, 120), "station": (180, 360), "shop": (30, 90), "visit": (60, 180)}
_AT_A_FIXED_TIME = ("clinic", "station")
# How far through the day's possible times most people want to arrive.
_BUSIEST = 0.2
_ROUND_S = 600
_BOARDING_S = 300
_PARCELS_SENT = 0.3
_HOUR_S = 3600


class Population:
    def __init__(
        self, network: Network, places: Places, size: int, behaviour: Behaviour, seed: int
    ) -> None:
        self._network, self._places, self._behaviour, self._seed = network, places, behaviour, seed
        vehicles, chance = network.area.vehicles, Random(f"people {seed}")
        carried = {kind for v in vehicles for kind, room in v.capacity.items() if room}
        homes = list(places.homes)
        # Some hamlets are several times the size of others, and some people travel far more.
        sizes = np.cumsum([chance.expovariate(1) for _ in homes]).tolist()
        self.people, activity = list[Person](), list[float]()
        for number in range(size):
            (home,) = chance.choices(homes, cum_weights=sizes)
            wheelchair = chance.random() < behaviour.wheelchairs and "wheelchair" in carried
            takes_buses = chance.random() < behaviour.bus_users and not wheelchair
            self.people.append(Person(number, home, places.ring_of(home), wheelchair, takes_buses))
            activity.append(chance.gammavariate(2, 0.5))
        weekly = behaviour.trips * ("seat" in carried), behaviour.parcels * ("parcel" in carried)
        self._chances = np.outer(activity, weekly) / 7

    def needs_on(self, day: date) -> list[Need]:
        """In the order in which they would be booked."""
        draws = np.random.default_rng([self._seed, day.toordinal()]).random(self._chances.shape)
        hours, needs = hours_on(self._network.area, day), []
        for number, is_parcel in np.argwhere(draws < self._chances).tolist():
            chance = Random(f"{self._seed} {day} {number} {is_parcel}")
            make = self._parcel if is_parcel else self._trip
            needs.append(make(self.people[number], chance, *hours))
        return sorted(needs, key=lambda need: need.placed_at)

    def first_requests(self, day: date) -> Iterator[Request]:
        """What is asked on a date by people who have not yet been served well or badly."""
        window_s, zone = round(self._behaviour.window_min * 60), self._network.area.zone
        for need in self.needs_on(day):
            if need.reluctance < self._behaviour.will:
                yield need.as_asked(window_s, zone)

    def _trip(self, person: Person, chance: Random, opens: int, closes: int) -> Need:
        behaviour, home = self._behaviour, person.home
        reluctance, heeds = chance.random(), chance.random() < behaviour.heed
        weights = [getattr(behaviour, purpose) for purpose in _STAYS_MIN]
        (purpose,) = chance.choices(list(_STAYS_MIN), weights)
        there = self._elsewhere(home, self._places.destinations.get(purpose, ()), chance)
        # Nobody asks for a time at which even an idle van could not come.
        first = opens + self._tour_s(home, there)
        last = max(first, closes - self._tour_s(home, there))
        stay = min(_rounded(60 * chance.uniform(*_STAYS_MIN[purpose])), _rounded(last - first))
        spare = chance.triangular(0, 1, _BUSIEST) * (last - first - stay)
        arrives = _rounded(first + spare + _ROUND_S - 1)
        ways = [Way(home, there, None, arrives), Way(there, home, arrives + stay, None)]
        goes_back, only_way = chance.random() < behaviour.round_trips, chance.choice(ways)
        ways = ways if goes_back and stay else [only_way]
        sets_out = ways[0].leave_from or arrives - self._network.seconds(home, there)
        placed_at = self._placed_at(chance, sets_out, opens)
        may_move = purpose not in _AT_A_FIXED_TIME
        return Need(person, "passenger", tuple(ways), placed_at, reluctance, may_move, heeds)

    def _parcel(self, person: Person, chance: Random, opens: int, closes: int) -> Need:
        reluctance = chance.random()
        ends = self._elsewhere(person.home, self._places.destinations["shop"], chance), person.home
        origin, destination = ends[::-1] if chance.random() < _PARCELS_SENT else ends
        midday = _rounded((opens + closes) / 2)
        ready, due = chance.choice([(opens, max(opens, midday)), (midday, closes)])
        way = Way(origin, destination, ready, due)
        return Need(person, "parcel", (way,), self._placed_at(chance, ready, opens), reluctance)

    def _elsewhere(self, home: str, choices: Sequence[str], chance: Random) -> str:
        """One of the choices, or any other stop for whoever has none but their own."""
        others = [stop for stop in choices if stop != home]
        return chance.choice(others or [stop for stop in self._places.homes if stop != home])

    def _tour_s(self, home: str, there: str) -> int:
        """From the vans' base by way of a home to a place, with the rider's window."""
        base, seconds = self._network.area.vehicles[0].start, self._network.seconds
        window_s = round(self._behaviour.window_min * 60)
        return seconds(base, home) + seconds(home, there) + window_s + _BOARDING_S

    def _placed_at(self, chance: Random, sets_out: int, opens: int) -> int:
        same_day, when = chance.random() < self._behaviour.same_day, chance.random()
        if same_day:
            return sets_out - round((1 + 2 * when) * _HOUR_S)
        return opens - DAY_S + round(8 * when * _HOUR_S)


def _rounded(seconds: float) -> int:
    return int(seconds // _ROUND_S * _ROUND_S)
