"""Plays a file's worth of requests, changes, cancellations and reports through the dispatcher."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from konsai.dispatcher import Dispatcher
from konsai.model.area import Area, Policy
from konsai.model.errors import InputError, NothingToCancelError, Problem, UnknownRequestError
from konsai.model.report import ReportLine
from konsai.model.request import Cancellation, Change, Request
from konsai.model.resolve import resolve_time
from konsai.model.result import Decision, Result
from konsai.planning.commands import as_received
from konsai.planning.options import DEFAULT_EFFORT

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
) -> Result:
    """Handle the lines in order of `placed_at`, and play every date to its end.

    A request without `placed_at` counts as booked ahead. In an InputError, `line` is the position
    in `lines`, from 1. `progress(done, total)` is called after each line.
    """
    if policy not in (None, "so", "fcfs"):
        raise InputError(Problem(f"{policy!r} is neither 'so' nor 'fcfs'", "policy"))
    area = area.model_copy(update={"policy": policy}) if policy else area
    dispatcher = Dispatcher(area, effort=effort, seed=seed)
    player = _Player(area, dispatcher)
    numbered, timed = list(enumerate(lines, 1)), []
    number = 0
    try:
        for number, line in numbered:
            placed_at = (line.request if isinstance(line, Change) else line).placed_at
            at = placed_at and resolve_time(area, placed_at, "placed_at")
            timed.append((at.timestamp() if at else 0, number))
        for done, (_, number) in enumerate(sorted(timed), 1):
            player.play(numbered[number - 1][1])
            if progress:
                progress(done, len(timed))
    except InputError as error:
        raise InputError(*(replace(problem, line=number) for problem in error.problems)) from None
    dispatcher.advance()
    result, refused = dispatcher.result(fares=fares), player.refused_changes
    result.decisions = [
        d.despite(refused[d.request]) if d.request in refused else d for d in result.decisions
    ]
    return result


class _Player:
    def __init__(self, area: Area, dispatcher: Dispatcher) -> None:
        self._area, self._dispatcher = area, dispatcher
        self._overtaken: set[str] = set()
        self._rejected: set[str] = set()
        self.refused_changes: dict[str, Decision] = {}
        """For each request whose last change was refused."""

    def play(self, line: Line) -> None:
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
