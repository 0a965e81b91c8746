"""Each person's will to ask, which follows how they were served."""

from konsai.season.behaviour import Behaviour
from konsai.season.needs import Need, Person


class Wills:
    """Of one kind of request: a parcel that came on time says nothing of the rides."""

    def __init__(self, behaviour: Behaviour) -> None:
        self._behaviour = behaviour
        self._of_askers: dict[Person, float] = {}

    def of(self, person: Person) -> float:
        return self._of_askers.get(person, self._behaviour.will)

    def asks(self, need: Need) -> bool:
        return need.reluctance < self.of(need.person)

    def learn(self, person: Person, lost_s: float | None) -> None:
        """`lost_s` is the time lost on the average leg, or None after a rejection."""
        behaviour, will = self._behaviour, self.of(person)
        score = 0 if lost_s is None else max(0, 1 - lost_s / 60 / behaviour.patience_min)
        pace = behaviour.gain if score > will else behaviour.loss
        self._of_askers[person] = will + pace * (score - will)

    def pass_a_day(self) -> None:
        start, forgetting = self._behaviour.will, self._behaviour.forgetting
        for person, will in self._of_askers.items():
            self._of_askers[person] = will + forgetting * (start - will)

    def kept(self) -> dict[Person, bool]:
        """For each who has asked, whether they are at least as willing as they were at first."""
        return {person: will >= self._behaviour.will for person, will in self._of_askers.items()}
