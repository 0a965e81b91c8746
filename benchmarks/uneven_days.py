"""Plays a day with drivers whose times vary, and counts what was kept and what was changed."""

from collections import Counter
from contextlib import suppress

from benchmarks.days import Demand
from konsai import Area, Cancellation, Dispatcher, NothingToCancelError, Request
from konsai.planning.diagrams.calm import SOON_S
from konsai.problem.visits import FIRST_REQUEST_VISIT
from konsai.uneven import UnevenDrivers


def with_spread(area: Area, spread: float) -> Area:
    return area.model_copy(update={"travel_spread": spread})


def padded(area: Area, pad: float) -> Area:
    """The usual remedy: slower roads, with the ride limits of the true ones."""
    rule = area.max_ride.model_copy(update={"factor": area.max_ride.factor / pad})
    return area.model_copy(update={"travel_factor": pad, "max_ride": rule})


def drive(demand: Demand, area: Area, spread: float, seed: int) -> Counter[str]:
    """The planner is given `area`, and the roads vary by `spread`."""
    dispatcher = Dispatcher(area, seed=seed)
    drivers, churn = UnevenDrivers(dispatcher, spread, seed=seed), _Churn(dispatcher)
    lines = [line for line in demand.lines if isinstance(line, Request | Cancellation)]
    for line in sorted(lines, key=lambda line: line.placed_at):
        while drivers.move(line.placed_at):
            churn.look()
        if isinstance(line, Request):
            dispatcher.book(line)
        else:
            with suppress(NothingToCancelError):
                dispatcher.cancel(line.cancel, line.placed_at)
        churn.look()
    while drivers.move():
        churn.look()
    result = dispatcher.result()
    return churn.counts + Counter(
        requests=result.summary.requests,
        accepted=result.summary.accepted,
        metres=result.summary.vehicle_distance_m,
        unserved=sum(leg.state == "unserved" for d in result.decisions for leg in d.legs or ()),
        legs=len(drivers.legs),
        missed=sum(leg.missed for leg in drivers.legs),
    )


class _Churn:
    """Counts the changes to what was about to happen."""

    def __init__(self, dispatcher: Dispatcher) -> None:
        self._dispatcher, self.counts = dispatcher, Counter[str]()
        self._next: dict[str, tuple[int, str]] = {}
        self._soon: dict[str, str] = {}

    def look(self) -> None:
        for fleet in (day.fleet for day in self._dispatcher.days()):
            coming, soon = {}, {}
            for name, van in fleet.vans.items():
                plan = [visit for visit in van.plan if visit[1] < fleet.now + SOON_S]
                soon |= {van.booking_of(n).id: name for n, _ in plan if n >= FIRST_REQUEST_VISIT}
                if plan:
                    coming[name] = plan[0][0], van.dispatch_to(*plan[0], van.position).stop
            for name, (number, stop) in self._next.items():
                owner = fleet.owner(number) if number >= FIRST_REQUEST_VISIT else None
                to_make = owner and owner.visit(number) in owner.pending
                self.counts["next stops"] += bool(to_make and coming.get(name, (0, ""))[1] != stop)
            moved = (fleet.bookings[request].vehicle != van for request, van in self._soon.items())
            self.counts["moves"] += sum(moved)
            self._next, self._soon = coming, soon
