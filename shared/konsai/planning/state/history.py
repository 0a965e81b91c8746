"""All that one vehicle was told to do on a date, and all that its driver has said."""

from collections.abc import Collection, Iterable, Mapping, Sequence, Set

from konsai.planning.state.facts import Dispatch, Fact
from konsai.problem.duty import Duty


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

    def recall_all_but(self, followed: Collection[int | None], now: int) -> bool:
        """Takes back the dispatches that the vehicle has not followed. True if there were any."""
        recalled = False
        for index, dispatch in enumerate(self._dispatches):
            if dispatch.recalled_at is None and index not in followed:
                self._dispatches[index] = dispatch._replace(recalled_at=now, firm=False)
                recalled = True
        return recalled

    def call_off(self, index: int) -> None:
        self._dispatches[index] = self._dispatches[index]._replace(called_off=True)
