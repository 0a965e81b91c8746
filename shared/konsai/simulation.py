"""Plays a file's worth of requests, changes, cancellations and reports through the dispatcher."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from konsai.dispatcher import Dispatcher
from konsai.model.area import Area, Policy
from konsai.model.errors import InputError, NothingToCancelError, Problem, UnknownRequestError
from konsai.model.report import ReportLine
from konsai.model.request import Cancellation, Change, Request
from konsai.model.resolve import resolve_time
from konsai.model.result import Decision, Punctuality, Result
from konsai.planning.commands import as_received
from konsai.planning.options import DEFAULT_EFFORT
from konsai.uneven import GRACE_S, DrivenLeg, UnevenDrivers

Line = Request | Change | Cancellation | ReportLine


def simulate(
    area: Area,
    lines: Iterable[Line],
    *,
    policy: Policy | None = None,
    effort: int = DEFAULT_EFFORT,
    seed: int = 0,
    fares: bool = True,
    progress: Callable[[int, int], None] | None = None,
    spread: float | None = None,
    slowness: float | None = None,
) -> Result:
    """Handle the lines in order of `placed_at`, and play every date to its end.

    A request without `placed_at` counts as booked ahead. In an InputError, `line` is the position
    in `lines`, from 1. `progress(done, total)` is called after each line.

    With a `spread` or a `slowness`, the vans are driven with uneven times, drawn from the `seed`,
    and the result has their `punctuality`. Drives then take `slowness` times their stated time,
    and vary by `spread`. The one that is left out is the area's `travel_factor` or `travel_spread`.
    """
    if policy not in (None, "so", "fcfs"):
        raise InputError(Problem(f"{policy!r} is neither 'so' nor 'fcfs'", "policy"))
    area = area.model_copy(update={"policy": policy}) if policy else area
    dispatcher, drivers = Dispatcher(area, effort=effort, seed=seed), None
    roads = _true_roads(area, spread, slowness)
    if roads:
        drivers = UnevenDrivers(dispatcher, roads.spread, slowness=roads.slowness, seed=seed)
    player = Player(area, dispatcher, drivers)
    player.play_to_the_end(lines, progress)
    result, refused = dispatcher.result(fares=fares), player.refused_changes
    result.decisions = [
        d.despite(refused[d.request]) if d.request in refused else d for d in result.decisions
    ]
    if roads and drivers:
        result.punctuality = _punctuality(roads, drivers.legs, result)
    return result


class _TrueRoads(NamedTuple):
    spread: float
    slowness: float


def _true_roads(area: Area, spread: float | None, slowness: float | None) -> _TrueRoads | None:
    if spread is None and slowness is None:
        return None
    for name, value, least, most in (("spread", spread, 0, 1), ("slowness", slowness, 0.1, 10)):
        if value is not None and not least <= value <= most:
            raise InputError(Problem(f"must be from {least} to {most}", name))
    return _TrueRoads(
        area.travel_spread if spread is None else spread,
        area.travel_factor if slowness is None else slowness,
    )


def _punctuality(roads: _TrueRoads, legs: list[DrivenLeg], result: Result) -> Punctuality:
    passed = [(leg.late_pickup_s, leg.late_arrival_s, leg.long_ride_s) for leg in legs]
    return Punctuality(
        spread=roads.spread,
        slowness=roads.slowness,
        legs=len(legs),
        missed=sum(leg.missed for leg in legs),
        late_pickups=sum(leg.late_pickup_s > GRACE_S for leg in legs),
        late_arrivals=sum(leg.late_arrival_s > GRACE_S for leg in legs),
        long_rides=sum(leg.long_ride_s > GRACE_S for leg in legs),
        worst_s=max(map(max, passed), default=0),
        unserved=sum(leg.state == "unserved" for d in result.decisions for leg in d.legs or ()),
    )


class Player:
    """Gives lines to a dispatcher. Between them, any `drivers` drive its vehicles."""

    def __init__(self, area: Area, dispatcher: Dispatcher, drivers: UnevenDrivers | None) -> None:
        self._area, self._dispatcher, self._drivers = area, dispatcher, drivers
        self._overtaken: set[str] = set()
        self._rejected: set[str] = set()
        self.refused_changes: dict[str, Decision] = {}
        """For each request whose last change was refused."""

    def play_to_the_end(
        self, lines: Iterable[Line], progress: Callable[[int, int], None] | None = None
    ) -> None:
        numbered, timed = list(enumerate(lines, 1)), []
        number = 0
        try:
            for number, line in numbered:
                placed_at = (line.request if isinstance(line, Change) else line).placed_at
                at = placed_at and resolve_time(self._area, placed_at, "placed_at")
                timed.append((at.timestamp() if at else 0, number, at))
            for done, (_, number, at) in enumerate(sorted(timed), 1):
                if self._drivers and at:
                    self._drivers.drive_until(at)
                self._play(numbered[number - 1][1])
                if progress:
                    progress(done, len(timed))
        except InputError as error:
            problems = (replace(problem, line=number) for problem in error.problems)
            raise InputError(*problems) from None
        if self._drivers:
            self._drivers.drive_until()
        self._dispatcher.advance()

    def _play(self, line: Line) -> None:
        match line:
            case ReportLine():
                self._report(line)
            case Cancellation():
                self._cancel(line)
            case Change():
                self._change(line.request)
            case Request():
                decision = self._dispatcher.book(line, cancelled=line.id in self._overtaken)
                if decision.status == "rejected":
                    self._rejected.add(line.id)

    def _report(self, line: ReportLine) -> None:
        if self._drivers and line.report.type in ("departed", "served"):
            message = "with uneven times the simulation makes its own departed and served reports"
            raise InputError(Problem(message, "report.type"))
        self._dispatcher.advance(line.placed_at)
        # Whoever writes a file cannot know which of its requests will be rejected.
        if line.report.request not in self._rejected:
            received = resolve_time(self._area, line.placed_at, "placed_at")
            self._dispatcher.report(line.vehicle, as_received(self._area, line.report, received))

    def _cancel(self, line: Cancellation) -> None:
        try:
            with suppress(NothingToCancelError):
                self._dispatcher.cancel(line.cancel, line.placed_at, from_leg=line.from_leg)
        except UnknownRequestError:
            if line.from_leg:
                raise _not_yet_placed(line.cancel, "cancel") from None
            self._overtaken.add(line.cancel)

    def _change(self, request: Request) -> None:
        try:
            decision = self._dispatcher.change(request)
        except UnknownRequestError:
            raise _not_yet_placed(request.id, "change.id") from None
        if decision.status == "rejected":
            self.refused_changes[request.id] = decision
        else:
            self.refused_changes.pop(request.id, None)
            self._rejected.discard(request.id)


def _not_yet_placed(request: str, field: str) -> InputError:
    return InputError(Problem(f"no request {request!r} has been placed by this time", field))
