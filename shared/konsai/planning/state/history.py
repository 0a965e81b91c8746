"""All that one vehicle was told to do on a date, and all that its driver has said."""

from collections.abc import Collection, Iterable, Mapping, Sequence, Set

from konsai.planning.state.facts import Dispatch, Fact
from konsai.problem.duty import Duty
from konsai.problem.visits import VisitRef


class History:
    """Nothing is ever taken out of it. `duty` is None if the vehicle does not work that day."""

    def __init__(self, vehicle: str, duty: Duty | None) -> None:
        self.vehicle, self.duty = vehicle, duty
        self.home = duty.vehicle.start if duty else ""
        """Where it set out from, which an area edit cannot change once it has."""
        self.capacity = dict(duty.vehicle.capacity) if duty else {}
        """The most of each kind that it has held on this date, since an edit may lower it."""
        self._facts: dict[str, Fact] = {}
        self._dispatches: list[Dispatch] = []
        self._requests: set[str] = set()
        self.standbys = 0
        """How many it has been sent to."""

    @property
    def facts(self) -> Mapping[str, Fact]:
        """By id. Their order means nothing."""
        return self._facts

    @property
    def dispatches(self) -> Sequence[Dispatch]:
        """In the order issued."""
        return self._dispatches

    @property
    def requests(self) -> Set[str]:
        """The bookings that its facts and dispatches name."""
        return self._requests

    def add_fact(self, fact: Fact) -> None:
        self._facts[fact.id] = fact
        if fact.request is not None:
            self._requests.add(fact.request)

    def issue(self, dispatches: Iterable[Dispatch]) -> None:
        for dispatch in dispatches:
            self._dispatches.append(dispatch)
            if dispatch.visit.request is not None:
                self._requests.add(dispatch.visit.request)
            elif dispatch.visit.action == "standby":
                self.standbys = max(self.standbys, dispatch.visit.leg)

    def recall_all_but(self, followed: Collection[int | None], now: int) -> bool:
        """Takes back the dispatches that the vehicle has not followed. True if there were any."""
        recalled = False
        for index, dispatch in enumerate(self._dispatches):
            if dispatch.recalled_at is None and index not in followed:
                self._dispatches[index] = dispatch._replace(recalled_at=now, firm=False)
                recalled = True
        return recalled

    def name_legs(self, request: str, legs: Mapping[str, int]) -> None:
        """Writes into its reports on a request the legs that they were taken to mean, by id."""
        for name, fact in self._facts.items():
            if fact.request == request and fact.leg is None and name in legs:
                self._facts[name] = fact._replace(leg=legs[name])

    def names_leg_from(self, request: str, first: int) -> bool:
        named: list[Fact | VisitRef] = [
            *self._facts.values(),
            *(dispatch.visit for dispatch in self._dispatches),
        ]
        return any(each.request == request and (each.leg or 0) >= first for each in named)

    def rename(self, request: str, first_leg: int, former: str) -> None:
        """From now on, what it has of these legs is about the booking as it was before a change."""
        facts, dispatches = list(self._facts.values()), self._dispatches
        self._facts, self._dispatches, self._requests = {}, [], set()
        for fact in facts:
            moves = fact.request == request and (fact.leg or 0) >= first_leg
            self.add_fact(fact._replace(request=former) if moves else fact)
        for dispatch in dispatches:
            visit = dispatch.visit
            moves = visit.request == request and visit.leg >= first_leg
            self.issue(
                [dispatch._replace(visit=visit._replace(request=former)) if moves else dispatch]
            )

    def call_off(self, index: int) -> None:
        self._dispatches[index] = self._dispatches[index]._replace(called_off=True)
